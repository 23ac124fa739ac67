using System.Text.Encodings.Web;
using System.Text.Json;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>One JSON object: the fields, the table and the notes.</summary>
internal sealed class JsonResult
{
    private const int FlushBytes = 1 << 15;

    // The default encoder would write the name stage>=2 and every accented letter as escapes.
    private static readonly JavaScriptEncoder Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    private readonly Utf8JsonWriter json;
    private readonly bool tablesAsFrames;

    private JsonResult(Utf8JsonWriter json, bool tablesAsFrames)
    {
        this.json = json;
        this.tablesAsFrames = tablesAsFrames;
    }

    public static void Write(ResultDocument document, Stream stream)
    {
        ResultField[] fields =
        [
            .. document.Fields,
            .. LabelsOf(document.Table),
            new(document.TableName, document.Table),
            new("notes", document.Notes.Select(note => note.ToString(document.Spelling))),
            new("problems", document.Notes.Select(note => ProblemFields.Of(note, document.Spelling))),
        ];
        WriteObject(fields, stream, tablesAsFrames: false);
    }

    /// <summary>One object, for a program: its tables are written by <see cref="FrameWriter"/>.</summary>
    public static void WriteWithFrames(IEnumerable<ResultField> fields, Stream stream) => WriteObject(fields, stream, tablesAsFrames: true);

    /// <summary>The rows hold names and codes. Where the data gave those labels, they stand beside the rows.</summary>
    private static ResultField[] LabelsOf(ResultTable table)
    {
        static ResultField[] Values(ResultColumn column) =>
            [.. column.Labels?.OrderBy(pair => pair.Key).Select(pair => new ResultField(Words.Exact(pair.Key), pair.Value)) ?? []];
        static ResultField Both(ResultColumn column) =>
            new(column.Name, new ResultField[] { new("variable", column.Label), new("values", Values(column)) });

        ResultField[] labelled = [.. table.Columns.Where(column => column.Label is not null || column.Labels?.Count > 0).Select(Both)];
        return labelled.Length == 0 ? [] : [new("labels", labelled)];
    }

    private static void WriteObject(IEnumerable<ResultField> fields, Stream stream, bool tablesAsFrames)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = !tablesAsFrames, NewLine = "\n", Encoder = Encoder }))
            new JsonResult(json, tablesAsFrames).WriteValue(fields);
        stream.WriteByte((byte)'\n');
    }

    private void WriteFields(IEnumerable<ResultField> fields)
    {
        foreach (var field in fields)
        {
            json.WritePropertyName(field.Name);
            WriteValue(field.Value);
        }
    }

    private void WriteValue(object? value)
    {
        switch (value)
        {
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number + 0.0);
                break;
            case null or double:
                json.WriteNullValue();
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case long number:
                json.WriteNumberValue(number);
                break;
            case bool yes:
                json.WriteBooleanValue(yes);
                break;
            case string or DateOnly:
                json.WriteStringValue(CellText.Exact(value));
                break;
            case ResultTable table when tablesAsFrames:
                FrameWriter.Write(json, table);
                break;
            case ResultTable table:
                WriteRows(table);
                break;
            case IEnumerable<ResultField> fields:
                json.WriteStartObject();
                WriteFields(fields);
                json.WriteEndObject();
                break;
            case System.Collections.IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                    WriteValue(item);
                json.WriteEndArray();
                break;
            default:
                throw new ArgumentException($"A result field cannot be a {value.GetType().Name}.", nameof(value));
        }
    }

    private void WriteRows(ResultTable table)
    {
        JsonEncodedText[] names = [.. table.Columns.Select(column => JsonEncodedText.Encode(column.Name, Encoder))];
        json.WriteStartArray();
        foreach (object?[] row in table.Rows)
        {
            json.WriteStartObject();
            for (int c = 0; c < names.Length; c++)
            {
                json.WritePropertyName(names[c]);
                WriteValue(row[c]);
            }
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }
        json.WriteEndArray();
    }
}
