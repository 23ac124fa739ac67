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
            "text" => ReadText(job, name, column, values, keepsOrder: false),
            "factor" => ReadText(job, name, column, values, keepsOrder: true),
            var other => throw new FormatException($"column {name} has the unknown type {other}"),
        };
    }

    private static Column ReadText(ReadJob job, string name, JsonElement column, double[] codes, bool keepsOrder)
    {
        var pool = new TextPool();
        var levels = column.GetProperty("levels").EnumerateArray();
        double[] cellOfLevel = [.. levels.Select(level => pool.Add(level.GetString()?.Trim() ?? ""))];
        foreach (ref double code in codes.AsSpan())
        {
            if (double.IsNaN(code))
                continue;
            if (!double.IsInteger(code) || code < 0 || code >= cellOfLevel.Length)
                throw new FormatException($"column {name} has a code without a level");
            code = cellOfLevel[(int)code];
        }
        return job.DeclaredText(name, codes, pool, new TableSource(job.File.Name), keepsOrder);
    }
}
