using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>What happened on the way from the table to the cohort.</summary>
internal sealed record CohortHistory(int RowsRead, IReadOnlyList<RowsLeftOut> LeftOut, IReadOnlyList<Note> Notes)
{
    /// <summary>The file's own columns that <see cref="CohortOptions.Let"/> replaced, with all their rows.</summary>
    public IReadOnlyList<Column> Replaced { get; init; } = [];

    /// <summary>The table that the cohort was made from.</summary>
    public Table? Source { get; init; }

    public void RequireRows(int remaining)
    {
        if (remaining > 0)
            return;
        string reasons = string.Join("; ", LeftOut.Select(part => $"{Words.Count(part.Rows)} {part.Reason}"));
        string hints = AbsentValues.AsHints(Notes);
        throw new InputException(
            Code.NoRows,
            RowsRead == 0 ? "The data have no rows." : $"None of the {Words.Count(RowsRead, "row")} remains. Left out: {reasons}.{hints}");
    }
}
