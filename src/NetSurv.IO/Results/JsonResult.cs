using System.Text.Encodings.Web;
using System.Text.Json;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>One JSON object: the fields, the table and the notes.</summary>
internal static class JsonResult
{
    private const int FlushBytes = 1 << 15;

    // The default encoder would write the name stage>=2 and every accented letter as escapes.
    private static readonly JavaScriptEncoder Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    public static void Write(ResultDocument document, Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n", Encoder = Encoder }))
        {
            json.WriteStartObject();
            WriteFields(json, [.. document.Fields, new(document.TableName, document.Table)]);
            json.WriteStartArray("notes");
            foreach (var note in document.Notes)
                json.WriteStringValue(note.ToString(document.Spelling));
            json.WriteEndArray();
            WriteFields(json, [new("problems", document.Notes.Select(note => ProblemFields.Of(note, document.Spelling)))]);
            json.WriteEndObject();
        }
        stream.WriteByte((byte)'\n');
    }

    private static void WriteFields(Utf8JsonWriter json, IEnumerable<ResultField> fields)
    {
        foreach (var field in fields)
        {
            json.WritePropertyName(field.Name);
            WriteValue(json, field.Value);
        }
    }

    private static void WriteValue(Utf8JsonWriter json, object? value)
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
            case ResultTable table:
                WriteRows(json, table);
                break;
            case IEnumerable<ResultField> fields:
                json.WriteStartObject();
                WriteFields(json, fields);
                json.WriteEndObject();
                break;
            case System.Collections.IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                    WriteValue(json, item);
                json.WriteEndArray();
                break;
            default:
                throw new ArgumentException($"A result field cannot be a {value.GetType().Name}.", nameof(value));
        }
    }

    private static void WriteRows(Utf8JsonWriter json, ResultTable table)
    {
        JsonEncodedText[] names = [.. table.Columns.Select(column => JsonEncodedText.Encode(column.Name, Encoder))];
        json.WriteStartArray();
        foreach (object?[] row in table.Rows)
        {
            json.WriteStartObject();
            for (int c = 0; c < names.Length; c++)
            {
                json.WritePropertyName(names[c]);
                WriteValue(json, row[c]);
            }
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }
        json.WriteEndArray();
    }
}
