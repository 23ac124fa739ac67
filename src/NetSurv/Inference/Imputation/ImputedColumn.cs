using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>One line of the comparison of a column's observed and imputed values.</summary>
/// <param name="Statistic">A factor's level, whose percentage this is; or a statistic of a number, such as <c>median</c>.</param>
/// <param name="Observed">Its value among the rows that have the column.</param>
/// <param name="Imputed">Its value among the rest, over all the copies.</param>
public sealed record ImputedStatistic(string Statistic, double Observed, double Imputed);

/// <summary>What was imputed in one column. The two distributions differ wherever the patients who lack it differ from the rest.</summary>
/// <param name="Name">The column.</param>
/// <param name="IsFactor">Whether it has levels.</param>
/// <param name="Missing">The rows of the cohort that lack it.</param>
/// <param name="Percent">Their percentage of the cohort.</param>
/// <param name="Distribution">The observed values beside the imputed ones.</param>
public sealed record ImputedColumn(string Name, bool IsFactor, int Missing, double Percent, IReadOnlyList<ImputedStatistic> Distribution)
{
    private static readonly string[] NumberStatistics = ["mean", "SD", "minimum", "lower quartile", "median", "upper quartile", "maximum"];

    internal static ImputedColumn Of(FillStep step, double[] imputed)
    {
        var column = step.Column;
        bool isFactor = column.Formula.Kind == FillKind.Factor;
        Func<double[], double[]> describe = isFactor ? step.Model.Summarise : DescribeNumbers;
        var lines = (isFactor ? step.Model.Statistics : NumberStatistics).Zip(describe(column.Observed), describe(imputed));
        return new(
            column.Column.Name,
            isFactor,
            column.MissingRows.Length,
            100.0 * column.MissingRows.Length / column.Column.Length,
            [.. lines.Select(line => new ImputedStatistic(line.First, line.Second, line.Third))]);
    }

    /// <summary>A normal model suits a skewed, positive number badly, and gives it negative values.</summary>
    internal static Note? AboutNegativeValues(IncompleteColumn column, double[] imputed)
    {
        double share = (double)imputed.Count(value => value < 0) / imputed.Length;
        string name = column.Column.Name;
        return share <= 0.01 || column.Observed.Min() < 0 ? null : Note.Warning(
            Code.ImputationModel,
            $"{Words.Number(100 * share, 2)}% of the imputed values of {Mention.Column(name)} are negative, but no observed one is. Its " +
                $"distribution is not normal: write log({name}) in ⟦Fill⟧, or factor({name}) if it has only a few values.");
    }

    private static double[] DescribeNumbers(double[] values)
    {
        double mean = values.Average();
        double variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        var centiles = new Centiles(values);
        return [mean, Math.Sqrt(variance), centiles.Min, .. centiles.At([25, 50, 75]), centiles.Max];
    }
}
