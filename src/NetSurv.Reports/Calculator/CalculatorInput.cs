using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Reports.Calculator;

/// <summary>One thing that the calculator asks about a patient, with every value that it offers. None is a patient's own record.</summary>
/// <param name="Values">The values in rising order, under the column's name.</param>
/// <param name="Start">The position of the one that is chosen at first.</param>
/// <param name="Step">The distance between the values of a number that is typed; null for a list to choose from.</param>
internal sealed record CalculatorInput(Column Values, int Start, double? Step)
{
    /// <summary>The most rows of the table of one covariate, over all the columns that it is made from.</summary>
    public const int MostCombinations = 6_000;
    private const int MostSteps = 320;
    private const int MostInAList = 12;

    /// <summary>Each row's value. It serves to find ties between inputs, and is not written.</summary>
    public required double[] Seen { private get; init; }

    public string Name => Values.Name;

    public string Label => Values.Kind == ColumnKind.Date ? $"{Name} (year)" : Name;

    private bool IsScale => Step is not null || Values.Kind == ColumnKind.Date;

    public string Show(double value) => Values.Kind == ColumnKind.Date ? Words.Exact(Dates.FromDays(value).Year) : Values.Display(value);

    /// <summary>
    /// Where this input groups the other, as an age group does age, the level that goes with each of the other's values; else null.
    /// The page keeps such a pair in step.
    /// </summary>
    public int[]? LevelsFor(CalculatorInput fine)
    {
        if (IsScale || Values.Length < 2 || !fine.IsScale)
            return null;
        var levels = new Levels(Values.Values);
        (double Least, double Most)[] ranges = [.. levels.Values.Select(_ => (double.MaxValue, double.MinValue))];
        for (int row = 0; row < Seen.Length; row++)
        {
            int level = levels.IndexOf(Seen[row]);
            double value = fine.Seen[row];
            if (level >= 0 && !double.IsNaN(value))
                ranges[level] = (double.MinNative(ranges[level].Least, value), double.MaxNative(ranges[level].Most, value));
        }
        var rising = ranges.Order().ToList();
        int[] nearest = [.. fine.Values.Values.Select(value =>
            ranges.Index().MinBy(pair => Math.Max(pair.Item.Least - value, value - pair.Item.Most)).Index)];
        bool apart = rising.Zip(rising.Skip(1)).All(pair => pair.First.Most < pair.Second.Least);
        return apart && nearest.Distinct().Count() == ranges.Length ? nearest : null;
    }

    /// <summary>As predict takes it in --at.</summary>
    public string Setting(double value)
    {
        static bool IsPlain(string text) => text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.' or '-');
        string text = Values.Format(value), quote = text.Contains('"') ? "'" : "\"";
        return $"{(IsPlain(Name) ? Name : $"`{Name}`")}={(IsPlain(text) || Values.Kind != ColumnKind.Text ? text : quote + text + quote)}";
    }

    /// <summary>
    /// The columns that the model and the life table need. One made by --let is asked for itself, unless its sources are asked for too.
    /// </summary>
    public static CalculatorInput[] Of(Model model, Cohort rows, Table source, out Func<string, bool> isAskedFor)
    {
        var (rules, design) = (new CohortRules(rows.Options), model.Form.Terms.Covariates);

        // The calculator is for a typical cluster, so it does not ask for one.
        var covariates = design.Variables.Where(variable => variable is not ClusterVariable).Select(variable => variable.Parse());
        Expression[] used = [.. covariates, .. design.OffsetExpressions, .. rules.PopulationInputs()];
        string[] direct = [.. used.SelectMany(input => input.ColumnNames).Distinct(StringComparer.OrdinalIgnoreCase)];
        IReadOnlyList<string> Sources(string name) => rules.RawColumns([Expression.OfColumn(name, "the calculator")]);
        var asked = direct.Where(name => !Has(Sources(name), name)
            && direct.All(other => other == name || !Sources(other).Any(column => Has(Sources(name), column))))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        Func<string, bool> given = asked.Contains;
        isAskedFor = given;

        string[] levelled = [.. design.Variables.OfType<FactorVariable>().Select(factor => factor.Parse())
            .Where(value => value.IsColumn).Select(value => value.Name)];
        return [.. rules.RawColumns(used, given).Select(name =>
        {
            bool replaced = !given(name) && Has(rules.Lets.Select(let => let.Name), name);
            var column = replaced ? source[name].Take([.. Enumerable.Range(0, rows.Count).Select(rows.Data.SourceRow)]) : rows.Data[name];
            int partners = used.Select(input => rules.RawColumns([input], given)).Where(names => Has(names, name))
                .Max(names => names.Count);
            int steps = Math.Min(MostSteps, (int)Math.Pow(MostCombinations, 1.0 / partners) - 1);
            return Offer(column, Has(levelled, name) || Has(rows.Options.Population?.Keys ?? [], name), steps);
        })];
    }

    private static bool Has(IEnumerable<string> names, string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static CalculatorInput Offer(Column column, bool hasLevels, int mostSteps)
    {
        double[] known = column.Scan.HasMissing ? Array.FindAll(column.Values, double.IsFinite) : column.Values;
        CalculatorInput With(double[] values, double typical, double? step = null) =>
            new(column.WithValues(values), values.Index().MinBy(pair => Math.Abs(pair.Item - typical)).Index, step)
            {
                Seen = column.Values,
            };

        bool isFew = column.Kind == ColumnKind.Number && column.Distinct(MostInAList).Length <= MostInAList;
        if (hasLevels || isFew || column.Kind == ColumnKind.Text)
            return With(column.Distinct(), Commonest(known, new(column.Distinct())));

        var centiles = new Centiles(known);
        double median = centiles.At([50])[0];
        if (column.Kind == ColumnKind.Date)
        {
            var (first, last) = (Dates.FromDays(centiles.Min).Year, Dates.FromDays(centiles.Max).Year);
            return With([.. Enumerable.Range(first, last - first + 1).Select(year => Dates.ToDays(new(year, 7, 1)))], median);
        }

        double least = Math.Max((centiles.Max - centiles.Min) / mostSteps, known.All(double.IsInteger) ? 1 : 0);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = ((double[])[1, 2, 5, 10]).First(factor => factor * power >= least) * power;
        double Tidy(double value) => double.Parse(Words.Number(value, 12), CultureInfo.InvariantCulture);
        double lowest = Math.Ceiling(centiles.Min / step - 1e-9);
        int count = Math.Max(1, (int)(centiles.Max / step + 1e-9 - lowest + 1));
        return With([.. Enumerable.Range(0, count).Select(i => Tidy((lowest + i) * step))], median, Tidy(step));
    }

    /// <summary>Of levels that are equally common, the lowest.</summary>
    private static double Commonest(double[] values, Levels levels)
    {
        var counts = new int[levels.Values.Length];
        foreach (double value in values)
            counts[levels.IndexOf(value)]++;
        return levels.Values[Array.IndexOf(counts, counts.Max())];
    }
}
