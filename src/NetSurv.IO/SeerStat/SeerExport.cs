using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.IO;

/// <summary>Reads a SEER*Stat export: delimited text whose names, delimiter and labels are in a dictionary beside it.</summary>
internal sealed class SeerExport(ReadJob job, SeerDictionary dictionary)
{
    /// <summary>No value was recorded; or a statistic could not be computed, or is suppressed.</summary>
    private static readonly string[] MissingWords = ["Blank(s)", "~", "^"];

    /// <summary>From the dictionary.</summary>
    public static Sheet Read(ReadJob job)
    {
        var dictionary = new SeerDictionary(job.File);
        string path = dictionary.DataPath() ?? throw new InputException(Code.NoSuchFile,
            $"{job.File.Name} is a SEER*Stat dictionary, but its export {dictionary.RecordedName} is not in the same folder. " +
            "Put it there.");
        using var export = InputFile.Open(path, job.Run);
        return new SeerExport(job, dictionary).Read(export);
    }

    /// <summary>The other file of the export that a path belongs to, if it belongs to one.</summary>
    public static string? CompanionOf(string path) => SeerDictionary.At(path)?.DataPath() ?? SeerDictionary.Beside(path)?.FileName;

    public Sheet Read(InputFile export)
    {
        string[] names = dictionary.ColumnNames();
        string[] kept = [.. job.Kept(names).Select(c => names[c])];
        string[] missing = [.. job.Options.MissingWords, .. MissingWords];
        var options = job.Options with { Columns = kept, TextColumns = kept, MissingWords = missing };
        var asText = new ReadJob(export, options, job.Run) { AvailableBytes = job.AvailableBytes };
        using var text = TextFile.Open(asText);
        var sheet = CsvReader.Read(asText, text, Layout(text, names));
        foreach (var note in asText.Notes())
            job.Note(note.Problem.Template, note.IsWarning);
        return new(job, sheet.Source, sheet.RowCount, [.. sheet.Columns.Select(column => Typed(column, sheet.Source))]);
    }

    /// <summary>Among categories Unknown is one of them. Among numbers it is missing.</summary>
    private static bool IsUnknown(string text) =>
        text.StartsWith("Unknown", StringComparison.OrdinalIgnoreCase) || MissingWords.Contains(text) || TypedText.IsMissingNumber(text);

    private CsvLayout Layout(TextFile text, string[] names)
    {
        ReadOnlySpan<byte> sample = text.Sample();
        if (!dictionary.HasRowOfNames)
            return new(dictionary.Delimiter, [], names, text.Start, 1);
        int lineEnd = sample.IndexOfAny((byte)'\r', (byte)'\n');
        int firstRow = lineEnd < 0 ? sample.Length : lineEnd + (sample[lineEnd..].StartsWith("\r\n"u8) ? 2 : 1);
        return new(dictionary.Delimiter, [], names, text.Start + firstRow, 2);
    }

    /// <summary>SEER mixes numbers with words, as in "989+ mm". Such a column stays text, and number() gets the numbers from it.</summary>
    private Column Typed(Column column, TableSource source)
    {
        if (job.IsText(column.Name))
            return column;
        double?[] numbers = Array.ConvertAll(column.Texts, text => NumberText.Parse(text, job.Options.DecimalMark ?? '.'));
        bool isNumeric = column.Texts.Zip(numbers).All(pair => pair.Second is not null || IsUnknown(pair.First));
        if (!isNumeric)
        {
            var pool = new TextPool();
            double[] cells = Recoded(column, Array.ConvertAll(column.Texts, pool.Add));
            return new ColumnTyper(job, source, column.Name, cells, pool).AsCategories();
        }

        var labels = dictionary.HasCodes ? dictionary.Labels(column.Name) : [];
        bool isQuantity = labels.Values.All(label => IsUnknown(label) || LeadingNumber.In(label) is not double.NaN);
        foreach (var (code, _) in labels.Where(pair => isQuantity ? IsUnknown(pair.Value) : MissingWords.Contains(pair.Value)).ToList())
        {
            labels.Remove(code);
            numbers = Array.ConvertAll(numbers, number => number == code ? null : number);
        }
        NoteCodedQuantity(column.Name, labels, isQuantity);
        double[] values = Recoded(column, Array.ConvertAll(numbers, number => number ?? double.NaN));
        return new(column.Name, ColumnKind.Number, values, labels: labels.Count > 0 ? labels : null);
    }

    private static double[] Recoded(Column column, double[] valueOfText) =>
        Array.ConvertAll(column.Values, code => double.IsNaN(code) ? code : valueOfText[(int)code]);

    /// <summary>Years and age groups are exported as their positions in a list, which would pass for the years and ages.</summary>
    private void NoteCodedQuantity(string column, Dictionary<double, string> labels, bool isQuantity)
    {
        var (code, label) = labels.LastOrDefault(pair => LeadingNumber.In(pair.Value) != pair.Key);
        if (isQuantity && label is not null)
        {
            job.Note($"Column {Mention.Column(column)} holds codes: {Words.Exact(code)} stands for {label}. " +
                $"For the numbers in its labels, use number({Syntax.AsName(column)}).");
        }
    }
}
