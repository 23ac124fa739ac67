using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>
/// Settles from the whole column whether it holds numbers, dates, yes and no, or text. Each distinct text is looked at once.
/// The cells are those of <see cref="TextPool"/>, and are rewritten in place.
/// </summary>
internal sealed partial class ColumnTyper(ReadJob job, TableSource source, string name, double[] cells, TextPool pool)
{
    /// <summary>From here on, a double no longer holds every whole number.</summary>
    public const double Inexact = 9007199254740992;

    private readonly List<string> texts = pool.Texts;
    private readonly int[] counts = new int[pool.Texts.Count];
    private int parsed;
    private bool isDeclaredText;

    public DecimalStyle Style { get; init; }

    /// <summary>Reads the column again with every cell as text, for when the cells already parsed need their spelling back.</summary>
    public Func<(double[] Cells, TextPool Pool)>? Respell { get; init; }

    public Column Infer()
    {
        job.MissingCodes.BlankTexts(name, cells, texts);
        if (texts.Count == 0 && !job.IsText(name))
            return PlainNumbers();
        CountCells();
        if (job.IsText(name))
            return parsed > 0 ? Respelt().Infer() : Text();

        double?[] withPoint = Numbers('.'), withComma = Numbers(',');
        DateParts?[] dates = [.. texts.Select(text => DateText.Split(text))];
        int numeric = parsed + Count(t => (withPoint[t] ?? withComma[t]) is not null), dated = Count(t => dates[t] is not null);
        int words = Count(t => (withPoint[t] ?? withComma[t]) is null && dates[t] is null && !TypedText.IsMissingNumber(texts[t]));
        if (numeric >= dated + words)
            return AsNumbers(withPoint, withComma);
        if (dated >= numeric + words)
            return AsDates(dates);
        if (parsed > 0)
            return Respelt().Infer();
        if (numeric + dated > 0)
        {
            int row = FirstRow(t => (withPoint[t] ?? withComma[t]) is not null || dates[t] is not null);
            job.Note($"Column {Mention.Column(name)} is read as text, since most of it is; " +
                $"{Mention.Place(source.Place(row))} has {Quote(row)}.");
        }
        return AsYesNo() ?? Text();
    }

    /// <summary>A life table's key: yes and no, or text. F and T stay text, since they are female and total.</summary>
    public Column AsCategories() => (texts.Contains("F") ? null : AsYesNo()) ?? Column.FromCodes(name, Recode(t => t), texts);

    /// <param name="keepsOrder">Whether the pool has the texts in the order of a factor's levels. Otherwise they are sorted.</param>
    public Column AsDeclaredText(bool keepsOrder)
    {
        if (job.Dates.Order is not null || keepsOrder)
            CountCells();
        if (job.Dates.Order is not null && texts.Count > 0)
        {
            DateParts?[] dates = [.. texts.Select(text => DateText.Split(text))];
            if (Count(t => dates[t] is not null) >= Count(t => dates[t] is null))
            {
                job.Dates.WasUsed = true;
                isDeclaredText = true;
                return AsDates(dates);
            }
        }
        if (!keepsOrder)
            return Column.FromCodes(name, Recode(t => t), texts);
        int[] used = [.. Enumerable.Range(0, texts.Count).Where(t => counts[t] > 0)];
        return new(name, ColumnKind.Text, Recode(t => Array.BinarySearch(used, t)), [.. used.Select(t => texts[t])]);
    }

    private double?[] Numbers(char mark) =>
        [.. texts.Select(text => (job.Options.DecimalMark ?? mark) == mark ? NumberText.Parse(text, mark) : null)];

    private Column AsNumbers(double?[] withPoint, double?[] withComma)
    {
        int stray = FirstRow(t => (withPoint[t] ?? withComma[t]) is null && !TypedText.IsMissingNumber(texts[t]));
        if (stray >= 0)
            throw Stray(stray, "numbers");
        int point = FirstRow(t => withPoint[t] is not null && withComma[t] is null);
        int comma = FirstRow(t => withPoint[t] is null && withComma[t] is not null);
        int open = FirstRow(t => withPoint[t] is { } one && withComma[t] is { } other && one != other);

        // The column's own cells decide. Where only cells such as 1,234 are in doubt, the rest of the file does.
        char? proven = comma >= 0 ? ',' : point >= 0 ? '.' : null;
        char? mark = proven ?? (open < 0 ? Style.Parsed ?? '.' : Style.Likely);
        if (parsed > 0 && Style.Parsed is not null && mark != Style.Parsed)
            return Respelt().Infer();
        bool isOpen = mark is null && !(Style.TrustsPoints && !texts.Exists(text => text.Contains(',', StringComparison.Ordinal)));
        if (point >= 0 && comma >= 0)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"{source.Name}: column {Mention.Column(name)} has a decimal point on {source.Place(point)} ({Quote(point)}) " +
                $"and a decimal comma on {source.Place(comma)} ({Quote(comma)}). Use one of them throughout.");
        }
        if (isOpen)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"{Locate(open)}: in column {Mention.Column(name)}, {Quote(open)} could have a decimal mark or a thousands " +
                "separator. Say which mark is decimal: ⟦DecimalMark⟧ point or ⟦DecimalMark⟧ comma.");
        }

        var (values, separator) = mark == ',' ? (withComma, '.') : (withPoint, ',');
        int grouped = FirstRow(t => values[t] is not null && texts[t].Contains(separator, StringComparison.Ordinal));
        if (grouped >= 0)
        {
            job.Note($"Column {Mention.Column(name)} has thousands separators: {Quote(grouped)} is read as " +
                $"{Words.Exact(values[TextPool.PositionOf(cells[grouped])]!.Value)}.");
        }

        // Long identifiers that would round to the same number must stay apart.
        double[] huge = [.. values.OfType<double>().Where(value => Math.Abs(value) >= Inexact)];
        if (huge.Distinct().Count() < huge.Length && texts.TrueForAll(text => text.All(char.IsAsciiDigit)))
            return parsed > 0 ? Respelt().Infer() : Text();
        Recode(t => values[t] ?? double.NaN);
        return PlainNumbers();
    }

    private Column? AsYesNo()
    {
        double Truth(int t) => texts[t].ToUpperInvariant() switch
        {
            "YES" or "Y" or "TRUE" or "T" => 1,
            "NO" or "N" or "FALSE" or "F" => 0,
            _ => double.NaN,
        };

        // One letter alone says too little: F is as likely to be female.
        int[] all = [.. Enumerable.Range(0, Math.Min(texts.Count, 20))];
        string letters =
            string.Concat(all.Where(t => texts[t].Length == 1).Select(t => char.ToUpperInvariant(texts[t][0])).Distinct().Order());
        if (texts.Count > all.Length || all.Any(t => double.IsNaN(Truth(t))) || letters is not ("" or "NY" or "FT"))
            return null;
        var labels = all.OrderBy(t => texts[t], StringComparer.Ordinal).DistinctBy(Truth).ToDictionary(Truth, t => texts[t]);
        return new(name, ColumnKind.Number, Recode(Truth), labels: labels);
    }

    private Column Text()
    {
        if (texts.Count <= Limits.FactorLevels
            && texts.Order(StringComparer.Ordinal).GroupBy(text => text.TrimEnd('.').ToUpperInvariant())
            .FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            job.Note($"Column {Mention.Column(name)} has both {string.Join(" and ", alike.Take(2).Select(Quote))}, " +
                "which count as different values.",
                isWarning: true);
        }
        return Column.FromCodes(name, Recode(t => t), texts);
    }

    private ColumnTyper Respelt()
    {
        var (spelt, spellings) = Respell!();
        return new(job, source, name, spelt, spellings) { Style = Style with { Parsed = null } };
    }

    private void CountCells()
    {
        foreach (double cell in cells)
        {
            int t = TextPool.PositionOf(cell);
            if (t >= 0)
                counts[t]++;
            else if (!double.IsNaN(cell))
                parsed++;
        }
    }

    private int Count(Func<int, bool> test) => Enumerable.Range(0, texts.Count).Where(test).Sum(t => counts[t]);

    /// <summary>The first row whose text passes the test, or -1.</summary>
    private int FirstRow(Func<int, bool> test)
    {
        bool[] passes = [.. Enumerable.Range(0, texts.Count).Select(test)];
        bool Passes(double cell) => TextPool.IsText(cell) && passes[TextPool.PositionOf(cell)];
        return passes.Contains(true) ? Array.FindIndex(cells, Passes) : -1;
    }

    private double[] Recode(Func<int, double> valueOf)
    {
        double[] values = [.. Enumerable.Range(0, texts.Count).Select(valueOf)];
        foreach (ref double cell in cells.AsSpan())
        {
            int t = TextPool.PositionOf(cell);
            if (t >= 0)
                cell = values[t];
        }
        return cells;
    }

    private InputException Stray(int row, string kind) =>
        new(Code.InvalidValue, $"{Locate(row)}: column {Mention.Column(name)} holds {kind}, but has {Quote(row)}. Correct it" +
        (isDeclaredText
            ? "."
            : $"; or give ⟦MissingWords⟧ {Quote(row)} if it means missing, or ⟦TextColumns='{name}'⟧ if the column is categorical."));

    private string Locate(int row) => $"{source.Name}, {Mention.Place(source.Place(row))}";

    private string Quote(int row) => Quote(TextPool.IsText(cells[row]) ? texts[TextPool.PositionOf(cells[row])] : Words.Exact(cells[row]));

    private static string Quote(string text) => $"'{(text.Length > 60 ? text[..57] + "..." : text)}'";
}
