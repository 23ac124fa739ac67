using System.Globalization;
using System.Text.Json;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>Reads back a result that <see cref="ResultWriter"/> saved, so that it can be drawn beside others.</summary>
public static class ResultFile
{
    private const string FrameStart = "{\"frameRows\"";

    /// <summary>
    /// Reads the rows of a result. JSON also gives its labels, its warnings and its fields, such as the quantity. A file in any
    /// other format is read as data, and gives only a table.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or has no rows.</exception>
    public static ResultDocument Read(string path, RunContext? run = null)
    {
        if (!IsJson(path))
            return FromData(DataFile.Read(path, null, run));
        using var json = Parse(path);
        var root = json.RootElement;
        var rows = Part(root, "rows", JsonValueKind.Array) ?? default;
        InputException.RefuseIf(
            rows.ValueKind != JsonValueKind.Array || rows.GetArrayLength() == 0
                || rows.EnumerateArray().Any(row => row.ValueKind != JsonValueKind.Object),
            Code.UnsupportedFile,
            $"{path} has no rows of results. Give a saved model, or the saved result of predict, curve or lifetable.");

        var labels = Part(root, "labels", JsonValueKind.Object);
        ResultColumn[] columns = [.. rows[0].EnumerateObject().Select(cell => Labelled(cell.Name, labels))];
        object?[] CellsOf(JsonElement row) =>
            Array.ConvertAll(columns, column => row.TryGetProperty(column.Name, out var cell) ? CellOf(cell) : null);
        return new(new(columns, [.. rows.EnumerateArray().Select(CellsOf)]))
        {
            Fields = FieldsOf(root),
            Notes = [.. Warnings(root)],
        };
    }

    /// <summary>Whether the file is a saved model, and so one for <see cref="ModelFile"/>.</summary>
    internal static bool IsModel(string path)
    {
        if (!IsJson(path))
            return false;
        using var json = Parse(path);
        return Part(json.RootElement, "model", JsonValueKind.Object) is not null;
    }

    /// <summary>A model may be saved under any name, so the first characters decide. A request's frame is data.</summary>
    private static bool IsJson(string path)
    {
        if (!Attachments.Has(path) && !File.Exists(path))
            return false;
        using var reader = Open(path);
        var start = new char[FrameStart.Length];
        string text = new(start, 0, reader.ReadBlock(start));
        return text.StartsWith('{') && text != FrameStart;
    }

    private static StreamReader Open(string path) => new(Attachments.Read(path) ?? File.OpenRead(path));

    private static JsonDocument Parse(string path)
    {
        try
        {
            using var reader = Open(path);
            return JsonDocument.Parse(reader.ReadToEnd());
        }
        catch (JsonException error)
        {
            throw new InputException(Code.DamagedFile, $"{path} is not valid JSON. Save it again.", error, line: error.LineNumber + 1);
        }
    }

    private static ResultDocument FromData(Table data)
    {
        ResultColumn[] columns = [.. data.Columns.Select(ResultColumn.Of)];
        return new(new(columns, Enumerable.Range(0, data.RowCount).Select(row => data.Columns.Select(column => column[row]).ToArray())));
    }

    private static JsonElement? Part(JsonElement? parent, string name, JsonValueKind kind) =>
        parent is { ValueKind: JsonValueKind.Object } whole && whole.TryGetProperty(name, out var part) && part.ValueKind == kind
            ? part
            : null;

    private static string? TextIn(JsonElement? parent, string name) => Part(parent, name, JsonValueKind.String)?.GetString();

    private static ResultField[] FieldsOf(JsonElement whole) =>
    [
        .. whole.EnumerateObject().Select(field =>
            new ResultField(field.Name, field.Value.ValueKind == JsonValueKind.Object ? FieldsOf(field.Value) : CellOf(field.Value))),
    ];

    private static object? CellOf(JsonElement cell) => cell.ValueKind switch
    {
        JsonValueKind.Number when cell.TryGetDouble(out double number) && double.IsFinite(number) => number,
        JsonValueKind.String when Dates.TryParseIso(cell.GetString()!, out double days) => Dates.FromDays(days),
        JsonValueKind.String => cell.GetString(),
        _ => null,
    };

    private static ResultColumn Labelled(string name, JsonElement? labels)
    {
        var own = Part(labels, name, JsonValueKind.Object);
        Dictionary<double, string> values = [];
        if (Part(own, "values", JsonValueKind.Object) is { } pairs)
        {
            foreach (var pair in pairs.EnumerateObject())
            {
                if (double.TryParse(pair.Name, CultureInfo.InvariantCulture, out double code))
                    values[code] = pair.Value.ToString();
            }
        }
        return new(name) { Label = TextIn(own, "variable"), Labels = values.Count > 0 ? values : null };
    }

    private static IEnumerable<Note> Warnings(JsonElement root)
    {
        if (Part(root, "problems", JsonValueKind.Array) is not { } problems)
            yield break;
        foreach (var problem in problems.EnumerateArray().Where(problem => TextIn(problem, "severity") == "warning"))
            yield return Note.Warning(TextIn(problem, "code") ?? Code.Other, TextIn(problem, "message") ?? "");
    }
}
