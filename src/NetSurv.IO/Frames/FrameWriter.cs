using System.Runtime.InteropServices;
using System.Text.Json;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>
/// Writes a table as a frame: JSON with one object for each column, whose values are little-endian doubles in base 64. Numbers then cross
/// to R and Python exactly, and without being parsed. docs/requests.md describes the format.
/// </summary>
internal static class FrameWriter
{
    public static void Write(Utf8JsonWriter json, ResultTable table)
    {
        var columns = ResultColumns.Of(table);
        json.WriteStartObject();
        json.WriteNumber("frameRows", columns.Length == 0 ? 0 : columns[0].Column.Length);
        json.WriteStartArray("columns");
        foreach (var column in columns)
            Write(json, column);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, WrittenColumn stored)
    {
        var column = stored.Column;
        json.WriteStartObject();
        json.WriteString("name", column.Name);
        json.WriteString("type", TypeOf(stored));
        json.WriteStartArray("levels");
        foreach (string level in column.Texts)
            json.WriteStringValue(level);
        json.WriteEndArray();
        json.WriteBase64String("values", MemoryMarshal.AsBytes(column.Values.AsSpan()));
        json.WriteEndObject();
        json.Flush();
    }

    private static string TypeOf(WrittenColumn stored) => stored switch
    {
        { IsFlag: true } => "flag",
        { IsCount: true } => "count",
        { Column.Kind: ColumnKind.Date } => "date",
        { Column.Kind: ColumnKind.Text } => "text",
        _ => "number",
    };
}
