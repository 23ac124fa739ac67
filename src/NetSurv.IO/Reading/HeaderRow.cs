namespace NetSurv.IO;

/// <summary>Finds the column names among the first rows of a sheet, below any titles.</summary>
internal static class HeaderRow
{
    /// <summary>The rows that are enough to go by.</summary>
    public const int SampleRows = 100;

    public static int Filled(string[] row) => row.Count(cell => cell.Length > 0);

    /// <summary>The header is the row with the most distinct names above the first full row of values. No row may be empty.</summary>
    public static int Find(IReadOnlyList<string[]> rows)
    {
        var later = rows.Skip(rows.Count / 2).ToList();
        int usual = Median(later.Select(Filled));
        bool IsFull(string[] row) => 2 * Filled(row) > usual;

        int firstFull = Enumerable.Range(0, rows.Count).First(r => IsFull(rows[r]));
        int firstValues = Enumerable.Range(firstFull + 1, rows.Count - firstFull - 1)
            .FirstOrDefault(r => Filled(rows[r]) >= usual && rows[r].Any(TypedText.LooksLikeValue), rows.Count);

        // Split at spaces, a title can have more words than the table has columns. R leaves its first column without a name.
        int widest = Median(later.Select(row => row.Length));
        return Enumerable.Range(firstFull, firstValues - firstFull).MaxBy(r => (
            rows[r][0] is not ['#', _, ..] || Filled(rows[r]) == widest && !rows[r][0].StartsWith("# ", StringComparison.Ordinal),
            Filled(rows[r]) <= widest,
            IsNamed(rows[r]),
            rows[r].Where((cell, c) => cell.Length > 0 || c == 0).ToList() is var names ? names.Count + names.Distinct().Count() : 0));
    }

    /// <summary>Whether most of the row is names and not values.</summary>
    public static bool IsNamed(string[] row) => 2 * row.Count(TypedText.LooksLikeValue) < Filled(row);

    public static void Check(ReadJob job, string place, string[] names)
    {
        if (!job.IsLifeTable && !IsNamed(names))
            throw new InputException(
                Code.UnsupportedFile, $"{place} has values ({Words.List(names, 5)}) where the column names should be. Add a row of names.");
    }

    /// <summary>In a life table, a row with one remark and nothing else is a footnote.</summary>
    public static bool IsRemark(IEnumerable<string> row) =>
        row.Where(cell => cell.Length > 0).Take(2).ToArray() is [var only] && !TypedText.LooksLikeValue(only);

    public static void NoteSkipped(ReadJob job, string name, int titles, long empty)
    {
        string[] parts =
            [titles > 0 ? $"{Words.Count(titles, "row")} above the column names" : "", empty > 0 ? Words.Count(empty, "empty row") : ""];
        if (!job.IsLifeTable && titles + empty > 0)
            job.Note($"Skipped in {name}: {string.Join(" and ", parts.Where(part => part.Length > 0))}.");
    }

    private static int Median(IEnumerable<int> counts) => counts.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;
}
