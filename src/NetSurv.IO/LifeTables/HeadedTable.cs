using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>One table of a life-table file, as it is laid out there.</summary>
/// <param name="Job">The reading.</param>
/// <param name="Source">Where its rows are.</param>
/// <param name="RowCount">Its rows of figures.</param>
/// <param name="Headings">The rows of headings from the top down, each with a cell for every column.</param>
/// <param name="Columns">The columns, whose own names do not count.</param>
internal sealed record HeadedTable(
    ReadJob Job, TableSource Source, int RowCount, IReadOnlyList<string[]> Headings, IReadOnlyList<Column> Columns)
{
    /// <summary>Its sheet, in a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The lines above its headings, the nearest first.</summary>
    public IReadOnlyList<string> Titles { get; init; } = [];

    /// <summary>The titles of the tables above it in the same sheet, the nearest first.</summary>
    public IReadOnlyList<string> EarlierTitles { get; init; } = [];

    /// <summary>Lines such as "Females" that stand between the rows, each with the row that follows it.</summary>
    public IReadOnlyList<(int Row, string Text)> Subtitles { get; init; } = [];

    /// <summary>The table of a format that declares its columns.</summary>
    public static HeadedTable Of(Sheet sheet) =>
        new(sheet.Job, sheet.Source, sheet.RowCount, [[.. sheet.Columns.Select(column => column.Name)]], sheet.Columns);

    /// <summary>Eurostat puts all keys in the first column, with commas between, under "sex,age,geo\time". Each gets its own.</summary>
    public HeadedTable WithKeysApart()
    {
        if (Columns is not [{ Kind: ColumnKind.Text } joined, ..] || Headings is not [var headings])
            return this;
        string[] names = headings[0].Split('\\')[0].Split(',');
        string[][] keys = Array.ConvertAll(joined.Texts, text => text.Split(','));
        if (names.Length == 1 || keys.Any(key => key.Length != names.Length))
            return this;
        string? Key(double code, int k) => double.IsNaN(code) ? null : keys[(int)code][k];
        var apart = names.Select((name, k) => Column.FromText(name, joined.Values.Select(code => Key(code, k))));
        return this with { Headings = [[.. names, .. headings[1..]]], Columns = [.. apart, .. Columns.Skip(1)] };
    }
}
