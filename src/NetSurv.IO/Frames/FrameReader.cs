using System.Runtime.InteropServices;
using System.Text.Json;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Reads a table in the format of <see cref="FrameWriter"/>, as the Python package sends it.</summary>
internal static class FrameReader
{
    public static ReadOnlySpan<byte> Signature => "{\"frameRows\""u8;

    public static Sheet Read(ReadJob job)
    {
        try
        {
            using var frame = JsonDocument.Parse(job.File.From(0));
            int rows = frame.RootElement.GetProperty("frameRows").GetInt32();
            ArgumentOutOfRangeException.ThrowIfNegative(rows);
            JsonElement[] columns = [.. frame.RootElement.GetProperty("columns").EnumerateArray()];
            string[] names = [.. columns.Select(column => column.GetProperty("name").GetString() ?? "")];
            Column[] kept = [.. job.Kept(names).Select(position => ReadColumn(job, names[position], columns[position], rows))];
            return new(job, new TableSource(job.File.Name) { ColumnNames = names }, rows, kept);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            throw FileFormats.Damaged(job.File, "a frame", error.Message, error);
        }
    }

    private static Column ReadColumn(ReadJob job, string name, JsonElement column, int rows)
    {
        byte[] bytes = column.GetProperty("values").GetBytesFromBase64();
        if (bytes.Length != (long)sizeof(double) * rows)
            throw new FormatException($"column {name} does not have {Words.Count(rows, "value")}");
        double[] values = MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray();
        foreach (ref double value in values.AsSpan())
            value = double.IsFinite(value) ? value : double.NaN;

        return column.GetProperty("type").GetString() switch
        {
            "number" or "count" or "flag" => new(name, ColumnKind.Number, values),
            "date" => new StoredDates(Epoch: 0, UnitsPerDay: 1).ToColumn(name, values, job),
            "text" => Column.FromCodes(name, values, Levels(name, column, values)),
            "factor" => new(name, ColumnKind.Text, values, Levels(name, column, values)),
            var other => throw new FormatException($"column {name} has the unknown type {other}"),
        };
    }

    private static string[] Levels(string name, JsonElement column, double[] codes)
    {
        string[] levels = [.. column.GetProperty("levels").EnumerateArray().Select(level => level.GetString() ?? "")];
        bool codesFit = codes.All(code => double.IsNaN(code) || (double.IsInteger(code) && code >= 0 && code < levels.Length));
        if (!codesFit || levels.Distinct().Count() < levels.Length)
            throw new FormatException($"the levels of column {name} do not fit its values");
        return levels;
    }
}
