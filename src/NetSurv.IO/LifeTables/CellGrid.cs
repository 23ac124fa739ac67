using System.Runtime.InteropServices;
using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.IO;

internal enum CellKind
{
    Blank,
    Number,

    /// <summary>A sign for "not available".</summary>
    Missing,

    /// <summary>Text such as "1-4 years".</summary>
    AgeLabel,

    /// <summary>Text such as "2016/18".</summary>
    PeriodLabel,
    Words,
}

/// <summary>
/// All the rows of a text file or a sheet that have any content, before it is known which are titles, headings and figures.
/// The cells are those of <see cref="TextPool"/>.
/// </summary>
/// <param name="job">The reading.</param>
/// <param name="sheet">The sheet's name; null for a text file.</param>
/// <param name="pool">The texts.</param>
internal sealed class CellGrid(ReadJob job, string? sheet, TextPool pool)
{
    private readonly List<double> cells = [];
    private readonly List<int> starts = [0];
    private readonly List<long> lines = [];
    private readonly Dictionary<int, (CellKind Kind, double Figure)> readings = [];

    public ReadJob Job => job;

    public string? Sheet => sheet;

    public string Name => sheet is null ? job.File.Name : $"{job.File.Name}, sheet {sheet}";

    public int RowCount => lines.Count;

    public char DecimalMark { get; set; } = '.';

    /// <summary>What divides the cells of a text file.</summary>
    public char? Delimiter { get; init; }

    public ReadOnlySpan<double> this[int row] => CollectionsMarshal.AsSpan(cells)[starts[row]..starts[row + 1]];

    /// <summary>A sheet's cells are null, doubles or strings.</summary>
    public static CellGrid Of(ReadJob job, string sheet, IEnumerable<SheetRow> rows)
    {
        var pool = new TextPool();
        var grid = new CellGrid(job, sheet, pool);
        foreach (var row in rows)
            grid.Add([.. row.Cells.Select(cell => cell as double? ?? pool.Add(TypedText.Clean(cell as string ?? "")))], row.Number);
        grid.DecimalMark = FigureText.DecimalMarkOf(pool.Texts) ?? '.';
        return grid;
    }

    public static bool IsBlank(double cell) => double.IsNaN(cell) && TextPool.PositionOf(cell) < 0;

    public void Add(ReadOnlySpan<double> row, long line)
    {
        bool hasContent = false;
        foreach (double cell in row)
            hasContent |= !IsBlank(cell);
        if (!hasContent)
            return;
        if (RowCount % 1024 == 0)
            job.CheckMemory(cells.Count + 1024L * row.Length, 1);
        cells.AddRange(row);
        starts.Add(cells.Count);
        lines.Add(line);
    }

    public double At(int row, int column) => column < starts[row + 1] - starts[row] ? cells[starts[row] + column] : double.NaN;

    public string Place(int row) => $"{(sheet is null ? "line" : "row")} {lines[row]}";

    public CellKind KindOf(double cell) => !double.IsNaN(cell) ? CellKind.Number : IsBlank(cell) ? CellKind.Blank : Read(cell).Kind;

    /// <summary>The cell's number, or NaN if it has none.</summary>
    public double FigureOf(double cell) => TextPool.PositionOf(cell) < 0 ? cell : Read(cell).Figure;

    public string TextOf(double cell) =>
        !double.IsNaN(cell) ? Words.Exact(cell) : IsBlank(cell) ? "" : pool.Texts[TextPool.PositionOf(cell)];

    public string[] Texts(int row) => Array.ConvertAll(this[row].ToArray(), TextOf);

    /// <summary>A column without a name: numbers if all its cells are figures or missing; else dates or text.</summary>
    public Column ToColumn(List<int> rows, int position, TableSource source)
    {
        double[] values = [.. rows.Select(row => At(row, position))];
        if (Array.TrueForAll(values, cell => KindOf(cell) is CellKind.Number or CellKind.Missing or CellKind.Blank))
            return new("", ColumnKind.Number, Array.ConvertAll(values, FigureOf));

        // Among texts that are mostly figures, the figures are spelt plainly, so that the one that is not a figure stands out.
        bool isMostlyFigures = 2 * values.Count(cell => KindOf(cell) is CellKind.Number or CellKind.Missing) > values.Length;
        var own = new TextPool();
        Dictionary<long, double> known = [];
        foreach (ref double cell in values.AsSpan())
        {
            long bits = BitConverter.DoubleToInt64Bits(cell);
            ref double respelt = ref CollectionsMarshal.GetValueRefOrAddDefault(known, bits, out bool isKnown);
            if (!isKnown)
                respelt = own.Add(Spell(cell, isMostlyFigures));
            cell = respelt;
        }
        return AsDates(values, own) ?? new ColumnTyper(job, source, "", values, own).AsCategories();
    }

    private string? Spell(double cell, bool isAmongFigures) => KindOf(cell) switch
    {
        CellKind.Missing when isAmongFigures => null,
        CellKind.Number when isAmongFigures && !double.IsInteger(FigureOf(cell)) => Words.Exact(FigureOf(cell)),
        _ => TypedText.Value(TextOf(cell), job.Options),
    };

    /// <summary>A life table uses only a date's year, so the order of day and month does not matter.</summary>
    private static Column? AsDates(double[] values, TextPool own)
    {
        List<double> days = [];
        foreach (string text in own.Texts)
        {
            if (DateText.Split(text) is not { HasShortYear: false } date)
                return null;
            days.Add(date.Orders.Select(order => date.Days(order, 0)).FirstOrDefault(double.IsFinite, double.NaN));
        }
        return new("", ColumnKind.Date, Array.ConvertAll(values, cell => IsBlank(cell) ? cell : days[TextPool.PositionOf(cell)]));
    }

    private (CellKind Kind, double Figure) Read(double cell)
    {
        int position = TextPool.PositionOf(cell);
        if (readings.TryGetValue(position, out var reading))
            return reading;
        string text = pool.Texts[position];
        double? figure = FigureText.Parse(text, DecimalMark);
        var kind = figure switch
        {
            double.NaN => CellKind.Missing,
            not null => CellKind.Number,
            null => Band.Parse(text) switch
            {
                { IsAge: true } => CellKind.AgeLabel,
                { IsYear: true } => CellKind.PeriodLabel,
                _ => CellKind.Words,
            },
        };
        return readings[position] = (kind, figure ?? double.NaN);
    }
}
