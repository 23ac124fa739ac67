using System.Globalization;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Data;

/// <summary>One column of a <see cref="GroupSummary"/>: a line of counts for each value, or one line of medians and quartiles.</summary>
internal sealed class SummarisedColumn
{
    private const int MostPlainCodes = 8;
    private const int MostNamedValues = 30;
    private const int MostValues = 1000;

    private readonly Column column;
    private readonly bool isCounted;

    public SummarisedColumn(Column column, bool isCounted, Grouping grouping)
    {
        this.column = column;
        var levels = new Levels(isCounted ? column.Distinct(MostValues) : []);
        Limits.Check(levels.Values.Length, MostValues, $"The values of {Mention.Column(column.Name)}", "Leave it out of ⟦Columns⟧.");
        this.isCounted = levels.Values.Length > 0;

        List<Characteristic[]> ofGroups = [];
        for (int group = 0; group < grouping.Count && grouping.Keys.Count > 0; group++)
            ofGroups.Add(Summarise(grouping.Key(group), column.Values.Gather(grouping.Groups[group].ToArray()), levels));
        ofGroups.Add(Summarise(new object?[grouping.Keys.Count], column.Values, levels));
        Lines = [.. ofGroups[0].Select((_, line) => ofGroups.Select(lines => lines[line]).ToArray())];
    }

    /// <summary>Each line has an entry for each group, and then one for all together.</summary>
    public Characteristic[][] Lines { get; }

    /// <summary>Such as names and identifiers.</summary>
    public static bool IsFreeText(Column column) =>
        column.Kind == ColumnKind.Text && column.Distinct(MostNamedValues).Length > MostNamedValues;

    public static bool LooksCategorical(Column column)
    {
        if (column.Kind != ColumnKind.Number)
            return column.Kind == ColumnKind.Text;
        double[] values = column.Distinct(MostNamedValues);
        return values.Length <= (column.Labels is { Count: > 0 } ? MostNamedValues : MostPlainCodes) && values.All(double.IsInteger);
    }

    /// <summary>Its lines as a paper prints them.</summary>
    public IEnumerable<object?[]> Text()
    {
        string name = column.Label ?? column.Name;
        if (isCounted)
        {
            yield return [$"{name}, n (%)", .. Lines[0].Select(_ => "")];
            foreach (var line in Lines)
                yield return [$"  {line[0].Label}", .. line.Select(CountText)];
        }
        else
        {
            yield return [$"{name}, median (quartiles)", .. Lines[0].Select(MedianText)];
        }
        if (Lines[0][^1].Missing > 0)
            yield return ["  missing", .. Lines[0].Select(entry => Words.Count(entry.Missing))];
    }

    private static string CountText(Characteristic entry)
    {
        if (entry.Percent is not { } percent)
            return "0";
        double rounded = Math.Round(percent, 1, MidpointRounding.AwayFromZero);
        return $"{Words.Count(entry.Count)} ({rounded.ToString("F1", CultureInfo.InvariantCulture)})";
    }

    private static string MedianText(Characteristic entry)
    {
        static string Short(object? cell) => cell is double value ? Words.Number(value) : CellText.Exact(cell);

        return entry.Median is null ? "" : $"{Short(entry.Median)} ({Short(entry.LowerQuartile)} to {Short(entry.UpperQuartile)})";
    }

    private Characteristic[] Summarise(object?[] group, double[] values, Levels levels)
    {
        double[] known = Array.FindAll(values, value => !double.IsNaN(value));
        var whole = new Characteristic(group, column.Name, null, known.Length, values.Length - known.Length);
        if (isCounted)
        {
            var counts = new int[levels.Values.Length];
            foreach (double value in known)
                counts[levels.IndexOf(value)]++;
            return [.. levels.Values.Zip(counts, (value, count) => whole with
            {
                Value = column.Box(value),
                Label = column.Display(value),
                Count = count,
                Percent = known.Length == 0 ? null : 100.0 * count / known.Length,
            })];
        }
        if (known.Length == 0)
            return [whole];
        object?[] quartiles = [.. new Centiles(known).At([25, 50, 75]).Select(column.Box)];
        return [whole with { LowerQuartile = quartiles[0], Median = quartiles[1], UpperQuartile = quartiles[2] }];
    }
}
