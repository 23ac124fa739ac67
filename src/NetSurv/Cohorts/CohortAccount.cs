using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Cohorts;

/// <summary>What became of every row that was read. Deaths and person-years count each row by its weight.</summary>
/// <param name="RowsRead">The rows of the table.</param>
/// <param name="LeftOut">Those not used, by reason.</param>
/// <param name="Observations">The rows or episodes analysed, counted by their frequency weights.</param>
/// <param name="Deaths">The deaths observed.</param>
/// <param name="ExpectedDeaths">The deaths expected from the life table; null without one.</param>
/// <param name="PersonYears">The time at risk.</param>
public sealed record CohortAccount(
    int RowsRead, IReadOnlyList<RowsLeftOut> LeftOut, double Observations, double Deaths, double? ExpectedDeaths, double PersonYears)
{
    /// <summary>The rows read less those left out.</summary>
    public int RowsUsed => RowsRead - LeftOut.Sum(part => part.Rows);

    /// <summary>The cohort summary as a few aligned lines.</summary>
    public override string ToString()
    {
        List<(string Label, double Value)> lines =
            [("Rows read", RowsRead), .. LeftOut.Select(part => ($"  left out: {part.Reason}", (double)part.Rows))];
        if (LeftOut.Count > 0)
            lines.Add(("Rows used", RowsUsed));
        if (Observations != RowsUsed)
            lines.Add(("Observations", Observations));
        lines.Add(("Deaths", Deaths));
        if (ExpectedDeaths is { } expected)
            lines.Add(("Expected deaths", expected));
        lines.Add(("Person-years", PersonYears));
        int labelWidth = lines.Max(line => line.Label.Length);
        int valueWidth = lines.Max(line => Words.Count(line.Value).Length);
        return string.Join('\n', lines.Select(line => $"{line.Label.PadRight(labelWidth)}  {Words.Count(line.Value).PadLeft(valueWidth)}"));
    }

    internal ResultField ToField() => new("cohort", new ResultField[]
    {
        new("rowsRead", RowsRead),
        new("rowsUsed", RowsUsed),
        new("leftOut", ResultTable.Of(LeftOut, (new("reason"), part => part.Reason), (new("rows"), part => part.Rows))),
        new("deaths", Deaths),
        new("expectedDeaths", ExpectedDeaths),
        new("personYears", PersonYears),
    });
}
