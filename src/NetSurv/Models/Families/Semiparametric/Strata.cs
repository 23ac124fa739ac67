using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>The groups that have baselines of their own. Without variables there is one.</summary>
/// <param name="Variables">The design's factors that define them.</param>
/// <param name="Levels">For each stratum, the position of its level in each of those factors.</param>
internal sealed record Strata(int[] Variables, int[][] Levels)
{
    private const int MostCombinations = 100_000;

    internal int Count => Levels.Length;

    /// <summary>Columns or expressions, separated by commas or plus signs, as a formula of factors.</summary>
    public static Formula Parse(string? text)
    {
        const string option = "⟦Strata⟧";
        FactorAtom AsFactor(string part) => Formula.Parse(part, option, allowOffsets: false).Terms switch
        {
            [[FactorAtom factor]] => factor,
            [[PlainAtom plain]] => FactorAtom.Of(plain.Value),
            _ => throw new InputException(
                Code.Syntax,
                $"Cannot read '{text}' in {option}. List columns or cut() groups, as in 'sex + stage': each combination gets a baseline."),
        };

        var parts = string.IsNullOrWhiteSpace(text) ? [] : Syntax.Split(text, ',').SelectMany(part => Syntax.Split(part, '+'));
        return new(parts.Select(AsFactor), option);
    }

    /// <summary>The combinations that occur in the data.</summary>
    public static Strata Learn(Formula formula, CovariateDesign design, Table data)
    {
        int Position(Atom atom) => Array.FindIndex(design.Variables, variable => variable is FactorVariable
            && variable.Name.Equals(atom.NameIn(data), StringComparison.OrdinalIgnoreCase));

        int[] variables = [.. formula.Terms.Select(term => Position(term[0])).Distinct()];
        if (variables.Length == 0)
            return new([], [[]]);
        var factors = FactorsOf(design, variables);
        double combinations = factors.Aggregate(1.0, (product, factor) => product * factor.Levels.Length);
        Limits.Check((long)Math.Min(combinations, 1e18), MostCombinations, "The number of combinations in ⟦Strata⟧", "Use fewer columns.");
        int[] Decode(int code)
        {
            var levels = new int[factors.Length];
            for (int i = levels.Length - 1; i >= 0; i--)
                (code, levels[i]) = Math.DivRem(code, factors[i].Levels.Length);
            return levels;
        }

        return new(variables, [.. Combinations(factors, data).Distinct().Order().Select(Decode)]);
    }

    public FactorVariable[] Factors(CovariateDesign design) => FactorsOf(design, Variables);

    /// <summary>Each row's stratum; null if there is only one.</summary>
    public int[]? OfRows(CovariateDesign design, Table data)
    {
        if (Count == 1)
            return null;
        var factors = Factors(design);
        int[] codes = [.. Levels.Select(levels =>
            levels.Index().Aggregate(0, (code, at) => code * factors[at.Index].Levels.Length + at.Item))];
        return Array.ConvertAll(Combinations(factors, data), code => Array.BinarySearch(codes, code) is >= 0 and int stratum ? stratum
            : throw new InputException(
                Code.UnknownLevel,
                $"{data.Source.Name} has a combination of {Words.List(factors.Select(f => f.Name))} that the model lacks."));
    }

    /// <summary>Gives the stratum of a person, from the design's columns.</summary>
    public Func<double[], int> Finder(CovariateDesign design)
    {
        var factors = Factors(design);
        int[] starts = [.. Variables.Select(design.Start)], levels = new int[Variables.Length];
        var order = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        return covariates =>
        {
            for (int i = 0; i < levels.Length; i++)
                levels[i] = covariates.AsSpan(starts[i], factors[i].Levels.Length).IndexOf(1);
            return Array.BinarySearch(Levels, levels, order) is >= 0 and int stratum ? stratum : throw new InputException(
                Code.UnknownLevel,
                $"The model has no baseline for {string.Join(", ", factors.Select((factor, i) => factor.ColumnNames[levels[i]]))}: " +
                "nobody in the fitted data was in that stratum.");
        };
    }

    private static FactorVariable[] FactorsOf(CovariateDesign design, int[] variables) =>
        [.. variables.Select(variable => (FactorVariable)design.Variables[variable])];

    /// <summary>Each row's levels as the digits of one number.</summary>
    private static int[] Combinations(FactorVariable[] factors, Table data)
    {
        var codes = new int[data.RowCount];
        foreach (var factor in factors)
        {
            var column = factor.Parse().Evaluate(data);
            var stored = factor.StoredValues(column, data).Index().Where(level => !double.IsNaN(level.Item)).OrderBy(level => level.Item)
                .ToArray();
            var present = new Levels([.. stored.Select(level => level.Item)]);
            for (int row = 0; row < codes.Length; row++)
                codes[row] = codes[row] * factor.Levels.Length + stored[present.IndexOf(column.Values[row])].Index;
        }
        return codes;
    }
}
