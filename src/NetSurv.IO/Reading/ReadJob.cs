using System.Globalization;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>One reading of one file: what is asked for, and the notes that arise.</summary>
internal sealed class ReadJob(InputFile file, ReadOptions options, RunContext run)
{
    /// <summary>An analysis holds about two derived columns for each that it reads.</summary>
    private const int AnalysisFactor = 3;

    private readonly List<Note> notes = [];

    public InputFile File => file;

    public ReadOptions Options => options;

    public RunContext Run => run;

    public string Stage => $"Reading {Path.GetFileName(file.Name)}";

    public TextDecoder Decoder { get; } = new(options.Encoding);

    public DateText Dates { get; } = new(options.DateFormat);

    public PartialDateReader PartialDates => field ??= new(this);

    public MissingCodes MissingCodes { get; } = new(options);

    public bool IsLifeTable { get; init; }

    /// <summary>The option that chooses a sheet, for messages.</summary>
    public string SheetOption => IsLifeTable ? "⟦PopulationSheets⟧" : "⟦Sheet⟧";

    public long AvailableBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public void Note(string text, bool isWarning = false) => notes.Add(new(Code.FileReading, text, isWarning));

    public bool IsText(string column) => options.TextColumns.Contains(column, StringComparer.OrdinalIgnoreCase);

    /// <summary>The positions of the columns to keep.</summary>
    public int[] Kept(IReadOnlyList<string> names)
    {
        CheckWidth(names.Count);
        if (options.TextColumns.FirstOrDefault(text => !names.Contains(text, StringComparer.OrdinalIgnoreCase)) is { } absent)
        {
            throw new InputException(
                Code.UnknownColumn, $"⟦TextColumns⟧ {absent}: there is no such column in {file.Name}.{Words.Suggestion(absent, names)}");
        }
        return [.. Enumerable.Range(0, names.Count)
            .Where(c => options.Columns?.Contains(names[c], StringComparer.OrdinalIgnoreCase) ?? true)];
    }

    /// <summary>The position of the sheet that was asked for, by its name or its number from 1.</summary>
    public int ChooseSheet(IReadOnlyList<string> names, string noun)
    {
        string wanted = options.Sheet!.Trim();
        List<string> trimmed = [.. names.Select(name => name.Trim())];
        if (trimmed.Contains(wanted))
            return trimmed.IndexOf(wanted);
        int position = trimmed.FindIndex(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (position >= 0)
            return position;
        if (int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count)
            return number - 1;
        string choices = names is [""] ? "Leave it out." : $"It has: {Words.List(names, 40)}.";
        throw new InputException(
            Code.InvalidOption, $"{SheetOption} {wanted}: {file.Name} has no such {noun}.{Words.Suggestion(wanted, names)} {choices}");
    }

    /// <summary>A column that cannot be read stops the file only if it was asked for by name.</summary>
    public void SkipUnreadable(string column, string fault, string remedy = "Convert it first.")
    {
        string problem = $"Column {Mention.Column(column)} of {file.Name} {fault}";
        InputException.RefuseIf(options.Columns is not null, Code.UnsupportedFile, $"{problem}. {remedy}");
        Note($"{problem}, and is skipped.");
    }

    /// <summary>This may be asked for every row, so the message is made only if it is needed.</summary>
    public void CheckWidth(long columns)
    {
        if (columns > Limits.Columns)
            Limits.Check(columns, Limits.Columns, $"The number of columns in {file.Name}", "Save only the columns that you need.");
    }

    public void CheckMemory(long rows, int columns)
    {
        Limits.Check(rows, Limits.Rows, $"The number of rows in {file.Name}", "Split the file.");
        double needed = (double)rows * columns * sizeof(double) * AnalysisFactor;
        if (needed > AvailableBytes)
        {
            throw new InputException(
                Code.TooLarge,
                $"{file.Name} does not fit in memory: {Words.Count(rows, "row")} of {Words.Count(columns, "column")} " +
                $"need about {Words.Number(needed / 1e9, 2)} GB to analyse, and {Words.Number(AvailableBytes / 1e9, 2)} GB is available. " +
                "Use fewer columns, a part of the file, or a larger machine.");
        }
    }

    /// <summary>Uninitialised columns, if they fit.</summary>
    public double[][] Allocate(long rows, int columns)
    {
        CheckMemory(rows, columns);
        return [.. Enumerable.Range(0, columns).Select(_ => Numerics.HugePages.Allocate<double>((int)rows))];
    }

    /// <summary>A column that the file declares to be text. It holds dates only if --date-format says how to read them.</summary>
    public Column DeclaredText(string name, double[] cells, TextPool pool, TableSource source, bool keepsOrder = false) =>
        new ColumnTyper(this, source, name, cells, pool).AsDeclaredText(keepsOrder);

    /// <summary>The notes so far; to be read once all columns are typed.</summary>
    public IEnumerable<Note> Notes()
    {
        foreach (var note in notes.Distinct())
            yield return note;
        if (Decoder.Guessed)
        {
            string remedy = IsLifeTable ? "save it as UTF-8" : "give ⟦Encoding⟧";
            yield return new(
                Code.FileReading, $"{file.Name} is not UTF-8, so its text is read as Windows-1252. If letters look wrong, {remedy}.");
        }
        if (PartialDates is { IsWanted: true, Vagueness: null })
            yield return new(Code.FileReading, $"⟦PartialDates⟧ was not needed: no date read from {file.Name} lacks its day or month.");
        if (options.DateFormat is not null && !Dates.WasUsed)
        {
            yield return new(
                Code.FileReading, $"⟦DateFormat⟧ was not needed: no column read from {file.Name} has dates that it applies to.");
        }
    }

    public void RefuseOptionsWithoutEffect(FileFormat format)
    {
        void Refuse(bool given, string option, string scope) =>
            InputException.RefuseIf(
                given, Code.OptionWithoutEffect, $"{option} applies only to {scope}, which {file.Name} is not. Leave it out.");

        bool typed = format is not (FileFormat.Text or FileFormat.Workbook or FileFormat.SeerDictionary);
        Refuse(options.Sheet is not null && format is not (FileFormat.Workbook or FileFormat.R), SheetOption, "a workbook or an R file");
        Refuse(options.Encoding is not null && format is FileFormat.Workbook or FileFormat.Parquet, "⟦Encoding⟧",
            "a CSV, Stata, SAS, SPSS or R file");
        Refuse(options.DecimalMark is not null && typed, "⟦DecimalMark⟧", "a CSV or Excel file");
        Refuse(options.MissingWords.Count > 0 && typed, "⟦MissingWords⟧", "a CSV or Excel file");
        Refuse(options.TextColumns.Count > 0 && typed, "⟦TextColumns⟧", "a CSV or Excel file");
        InputException.RefuseIf(
            options.DecimalMark is not (null or '.' or ','), Code.InvalidOption, "⟦DecimalMark⟧ must be point or comma.");
    }
}
