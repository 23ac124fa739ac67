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
        int usualFilled = Median(later.Select(Filled));
        int usualWidth = Median(later.Select(row => row.Length));
        bool HasValues(string[] row) => Filled(row) >= usualFilled && row.Any(TypedText.LooksLikeValue);

        int firstFull = Enumerable.Range(0, rows.Count).First(r => 2 * Filled(rows[r]) > usualFilled);
        int firstValues = Enumerable.Range(firstFull + 1, rows.Count - firstFull - 1).FirstOrDefault(r => HasValues(rows[r]), rows.Count);

        // Split at spaces, a title can have more words than the table has columns.
        return Enumerable.Range(firstFull, firstValues - firstFull)
            .MaxBy(r => (!IsComment(rows[r], usualWidth), Filled(rows[r]) <= usualWidth, IsNamed(rows[r]), NameScore(rows[r])));
    }

    /// <summary>Whether most of the row is names and not values.</summary>
    public static bool IsNamed(string[] row) => 2 * row.Count(TypedText.LooksLikeValue) < Filled(row);

    public static void Check(string place, string[] names) => InputException.RefuseIf(!IsNamed(names), Code.DamagedFile,
        $"{place} has values ({Words.List(names, 5)}) where the column names should be. Add a row of names.");

    public static void NoteSkipped(ReadJob job, string name, int titles, long empty)
    {
        string[] parts =
            [titles > 0 ? $"{Words.Count(titles, "row")} above the column names" : "", empty > 0 ? Words.Count(empty, "empty row") : ""];
        if (titles + empty > 0)
            job.Note($"Skipped in {name}: {string.Join(" and ", parts.Where(part => part.Length > 0))}.");
    }

    /// <summary>A row that starts with # is a comment, unless it is a full row whose first name is like #id.</summary>
    private static bool IsComment(string[] row, int usualWidth) =>
        row[0] is ['#', var second, ..] && (second == ' ' || Filled(row) != usualWidth);

    /// <summary>A name counts once, and once more if it is new. R leaves its first column without a name, so that one counts too.</summary>
    private static int NameScore(string[] row)
    {
        string[] names = [.. row.Where((cell, c) => cell.Length > 0 || c == 0)];
        return names.Length + names.Distinct().Count();
    }

    private static int Median(IEnumerable<int> counts)
    {
        int[] sorted = [.. counts.Order()];
        return sorted[sorted.Length / 2];
    }
}
