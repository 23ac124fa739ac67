using System.Globalization;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Reads a data file into a <see cref="Table"/>.</summary>
public static class DataFile
{
    /// <summary>Reads a comma-separated file with a header line. The path <c>-</c> is standard input.</summary>
    /// <exception cref="InputException">The file cannot be read; the message names the line.</exception>
    public static Table Read(string path, ReadOptions? options = null, RunContext? run = null)
    {
        options ??= new();
        InputException.RefuseIf(path != "-" && !File.Exists(path), $"There is no file {path}.");
        InputException.RefuseIf(options.Sheet is not null || options.DateFormat is not null, "Only CSV with ISO dates can be read.");
        using var reader = new StreamReader(path == "-" ? Console.OpenStandardInput() : File.OpenRead(path));
        string[] names = Split(reader.ReadLine() ?? throw new InputException($"{path} is empty."));
        var rows = new List<string[]>();
        while (reader.ReadLine() is { } line)
        {
            run?.Cancellation.ThrowIfCancellationRequested();
            rows.Add(Split(line));
            if (rows[^1].Length != names.Length)
                throw new InputException($"{path}, line {rows.Count + 1} has {rows[^1].Length} values, but the header has {names.Length}.");
        }
        Column[] columns = [.. names.Index().Where(name => options.Keeps(name.Item))
            .Select(name => Typed(name.Item, [.. rows.Select(row => row[name.Index] is "" or "NA" or "." ? null : row[name.Index])]))];
        return new(columns, rows.Count, new(path == "-" ? "standard input" : path) { ColumnNames = names, Place = row => $"line {row + 2}" });
    }

    private static string[] Split(string line) => [.. line.Split(',').Select(cell => cell.Trim().Trim('"'))];

    private static Column Typed(string name, string?[] cells)
    {
        if (cells.All(cell => cell is null || double.TryParse(cell, CultureInfo.InvariantCulture, out _)))
            return Column.FromNumbers(name, cells.Select(cell => cell is null ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)));
        if (cells.All(cell => cell is null || Dates.TryParseIso(cell, out _)))
            return new(name, ColumnKind.Date, [.. cells.Select(cell => Dates.TryParseIso(cell, out double days) ? days : double.NaN)]);
        return Column.FromText(name, cells);
    }
}
