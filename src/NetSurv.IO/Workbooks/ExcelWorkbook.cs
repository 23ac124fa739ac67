using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace NetSurv.IO;

/// <summary>An .xlsx or .xls workbook, read by ExcelDataReader.</summary>
internal sealed class ExcelWorkbook : Workbook
{
    private readonly ReadJob job;
    private readonly IExcelDataReader reader;
    private readonly List<(string, bool)> sheets = [];
    private int current;

    /// <param name="job">The reading.</param>
    /// <param name="rewritten">What to read in place of the file, if the library would misread that.</param>
    public ExcelWorkbook(ReadJob job, Stream? rewritten)
    {
        this.job = job;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            reader = ExcelReaderFactory.CreateReader(rewritten ?? job.File.From(0), new() { LeaveOpen = true });
        }
        catch (InvalidPasswordException error)
        {
            throw new InputException(Code.UnsupportedFile, $"{job.File.Name} is protected by a password. Save a copy without one.", error);
        }
        for (bool more = reader.ResultsCount > 0; more; more = reader.NextResult())
            sheets.Add((reader.Name, reader.VisibleState is null or "visible"));
        reader.Reset();
    }

    protected override IReadOnlyList<(string Name, bool IsVisible)> Sheets => sheets;

    public override void Dispose() => reader.Dispose();

    protected override IEnumerable<SheetRow> Rows(int sheet)
    {
        for (; current < sheet; current++)
            reader.NextResult();
        for (int number = 1; reader.Read(); number++)
        {
            job.Run.Cancellation.ThrowIfCancellationRequested();
            if (number % 4096 == 0)
                job.Run.Report(job.Stage, number, reader.RowCount);
            var cells = new object?[reader.FieldCount];
            for (int c = 0; c < cells.Length; c++)
                cells[c] = Cell(reader.GetValue(c));
            if (Array.Exists(cells, cell => cell is not null))
                yield return new(number, cells);
        }
    }

    private static object? Cell(object? value) => value switch
    {
        null => null,
        string text => TypedText.Clean(text).Length == 0 ? null : text,
        double number => double.IsFinite(number) ? number : null,
        int whole => (double)whole,
        bool yes => yes ? "true" : "false",
        DateTime time =>
            time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
