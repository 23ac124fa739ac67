using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>A standard population: strata, and the share that each should have.</summary>
internal sealed class Standard
{
    private static readonly Dictionary<string, double[]> Icss = new(StringComparer.OrdinalIgnoreCase)
    {
        // International Cancer Survival Standards (Corazziari, Quinn and Capocaccia 2004): under 45, 45-54, 55-64, 65-74, 75 and over.
        ["icss1"] = [0.07, 0.12, 0.23, 0.29, 0.29],
        ["icss2"] = [0.28, 0.17, 0.21, 0.20, 0.14],
        ["icss3"] = [0.60, 0.10, 0.10, 0.10, 0.10],
    };

    private readonly double[] weights;
    private readonly bool isIcss;

    private Standard(Expression strata, double[] weights, bool isIcss)
    {
        Strata = strata;
        this.weights = weights;
        this.isIcss = isIcss;
    }

    /// <summary>Gives each row's stratum.</summary>
    public Expression Strata { get; }

    /// <summary>Reads the two options that give a standard; null if neither is given.</summary>
    public static Standard? Parse(string? standardise, IReadOnlyList<double>? weights, CohortOptions cohort)
    {
        if (standardise is null)
        {
            InputException.RefuseIf(
                weights is not null, Code.MissingOption, "⟦StandardWeights⟧ needs ⟦Standardise⟧, to say what the strata are.");
            return null;
        }
        if (Icss.TryGetValue(standardise.Trim(), out double[]? shares))
        {
            InputException.RefuseIf(
                weights is not null,
                Code.ConflictingOptions,
                $"{standardise} has its own weights. For yours, give the strata: ⟦Standardise='cut(age, 45, 55, 65, 75)'⟧.");
            return new(Expression.Parse($"cut({AgeAtTimeZero(cohort)}, 45, 55, 65, 75)", "⟦Standardise⟧"), shares, isIcss: true);
        }
        if (weights is null)
        {
            throw new InputException(
                Code.MissingOption,
                $"⟦Standardise⟧ '{standardise}' needs ⟦StandardWeights⟧, one for each stratum in rising order. " +
                "The built-in standards are icss1, icss2 and icss3.");
        }
        InputException.RefuseIf(
            !StandardPopulation.AreUsable(weights), Code.InvalidOption, "⟦StandardWeights⟧ must be 0 or more, and not all 0.");
        return new(Expression.Parse(standardise, "⟦Standardise⟧"), [.. weights], isIcss: false);
    }

    /// <summary>Assigns rows, none of them missing, to strata. The shares sum to 1. A stratum may be empty.</summary>
    public (int[] Codes, string[] Names, double[] Shares) Assign(Table data)
    {
        var column = Strata.Evaluate(data);

        // Groups from cut() are strata even where nobody falls in them.
        bool everyTextIsAStratum = column.Kind == ColumnKind.Text && (isIcss || column.Texts.Length == weights.Length);
        var levels = new Levels(everyTextIsAStratum
            ? [.. Enumerable.Range(0, column.Texts.Length).Select(code => (double)code)]
            : column.Distinct(Limits.FactorLevels));
        string prefix = Strata.IsColumn ? Strata.Name + "=" : isIcss ? "age " : "";
        string[] names = [.. levels.Values.Select(value => prefix + column.Display(value))];
        InputException.RefuseIf(
            names.Length != weights.Length,
            Code.InvalidOption,
            $"⟦StandardWeights⟧ has {Words.Count(weights.Length, "value")}, but the data have {names.Length} strata of {Strata}: " +
                $"{Words.List(names)}. Give one weight for each.");
        double total = weights.Sum();
        double[] values = column.Values;
        int[] codes = HugePages.Allocate<int>(values.Length);
        for (int row = 0; row < codes.Length; row++)
            codes[row] = levels.IndexOf(values[row]);
        return (codes, names, [.. weights.Select(weight => weight / total)]);
    }

    /// <summary>The ICSS are standards for adults, but their first group has no lower end here. Null if that does not matter.</summary>
    public Note? NoteOnChildren(Cohort cohort)
    {
        int children = isIcss && cohort.Population is { } link ? link.Ages.Count(age => age < 15) : 0;
        return children == 0 ? null : Note.Of(
            Code.Method,
            $"The ICSS standards are for ages from 15, but the youngest stratum also has {Words.Count(children, "row")} below that. " +
            "To compare with published figures, leave them out with ⟦Where⟧.");
    }

    private static string AgeAtTimeZero(CohortOptions cohort)
    {
        if (cohort.Birth is not { } birth)
            return cohort.Age ?? "age";
        string unitsInYear = cohort.Origin is null ? "1" : Words.Exact(cohort.YearLength);
        return $"(({cohort.Origin ?? cohort.Year}) - ({birth})) / {unitsInYear}";
    }
}
