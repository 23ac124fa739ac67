using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>The columns of a data frame, tibble or data.table, typed by their R classes.</summary>
internal sealed class RDataFrame(RFile file, RList frame, string sourceName)
{
    private static readonly Dictionary<double, string> TruthLabels = new() { [0] = "FALSE", [1] = "TRUE" };

    private readonly ReadJob job = file.Job;
    private readonly string[] names = frame.Names();

    public Sheet ToSheet()
    {
        long rows = CountRows();
        int[] kept = [.. job.Kept(names).Where(c => IsReadable(c, rows))];

        // A sequence takes no room in the file, however long it is.
        job.File.CheckDecompressed(rows);
        double[][] cells = job.Allocate(rows, kept.Length);
        var pools = new TextPool?[kept.Length];
        job.Run.For(kept.Length, c => pools[c] = Load(frame[kept[c]], cells[c]), job.Stage);

        var source = new TableSource(sourceName) { ColumnNames = names };
        Column Typed(int position, int c)
        {
            var column = pools[c] is { } pool
                ? Text(names[position], frame[position], cells[c], pool, source)
                : FromNumbers(names[position], frame[position], cells[c], source);
            return column.WithLabel(LabelOf(position));
        }

        return new(job, source, (int)rows, [.. kept.Select(Typed)]);
    }

    /// <summary>Rows without names of their own are stored as NA and their number, which may be negative.</summary>
    private long CountRows()
    {
        var rowNames = frame.Attribute("row.names");
        if (rowNames is RNumbers { Type: RType.Integer, Length: 2 } compact && compact.ToArray() is [double.NaN, var count])
            return double.IsNaN(count) ? 0 : (long)Math.Abs(count);
        return rowNames?.Length ?? (frame.Length > 0 ? frame[0].Length : 0);
    }

    private bool IsReadable(int position, long rows)
    {
        var value = frame[position];
        bool isVector = value is RNumbers or RTexts;
        if (isVector && value.Length != rows && value.Attribute("dim") is null)
        {
            throw file.Damaged(
                $"column {names[position]} has {Words.Count(value.Length, "value")}, but there are {Words.Count(rows, "row")}");
        }
        if (isVector ? value.Length == rows : RDates.HasCalendarParts(value, rows))
            return true;
        job.SkipUnreadable(names[position], isVector ? "is a matrix" : "does not hold plain numbers, dates or text");
        return false;
    }

    /// <summary>Fills the cells, and gives their pool if they are text.</summary>
    private static TextPool? Load(RObject value, double[] cells)
    {
        switch (value)
        {
            case RTexts texts:
                return texts.CopyTo(cells);
            case RStoredNumbers { Type: RType.Real } bits when bits.Inherits("integer64"):
                bits.CopyAsLongIntegers(cells);
                break;
            case RNumbers numbers:
                numbers.CopyTo(cells);
                break;
            case RList calendarParts:
                RDates.CopyCalendarParts(calendarParts, cells);
                break;
        }
        return null;
    }

    private Column FromNumbers(string name, RObject value, double[] cells, TableSource source)
    {
        if (value.Inherits("factor"))
            return Factor(name, value.TextsOf("levels"), cells, source);
        if (RDates.ToColumn(name, value, cells, job) is { } dates)
            return dates;
        if (value.Inherits("difftime") && value.TextsOf("units") is [{ } units])
            job.Note($"Column {Mention.Column(name)} is a time difference, and is read as a number of {units}.");
        ClearDeclaredMissing(value, cells);
        return new(name, ColumnKind.Number, cells, labels: value is RNumbers { Type: RType.Logical } ? TruthLabels : ValueLabels(value));
    }

    /// <summary>Text whose levels keep R's order, so that a model has the same reference level as in R.</summary>
    private Column Factor(string name, string?[] levels, double[] codes, TableSource source)
    {
        var pool = new TextPool();
        double[] cellOfLevel = [.. levels.Select(level => pool.Add(level?.Trim() ?? "NA"))];
        foreach (ref double code in codes.AsSpan())
        {
            if (code < 1 || code > levels.Length)
                throw file.Damaged($"the factor {name} has a code without a level");
            code = double.IsNaN(code) ? double.NaN : cellOfLevel[(int)code - 1];
        }
        return job.DeclaredText(name, codes, pool, source, keepsOrder: true);
    }

    private Column Text(string name, RObject value, double[] cells, TextPool pool, TableSource source)
    {
        var column = job.DeclaredText(name, cells, pool, source);
        string?[] missing = value.TextsOf("na_values");
        if (missing.Length > 0 && column.Kind == ColumnKind.Text)
        {
            var texts = column.Values.Select(code => (string?)column.Box(code));
            column = Column.FromText(name, texts.Select(text => missing.Contains(text) ? null : text));
        }
        Dictionary<string, string> labels = [];
        if (value.Attribute("labels") is RTexts codes)
        {
            foreach (var (code, label) in codes.ToArray().Zip(codes.TextsOf("names")))
            {
                if (code is not null && !string.IsNullOrEmpty(label))
                    labels[code.Trim()] = label;
            }
        }
        return TextLabels.Apply(column, labels, job);
    }

    /// <summary>haven keeps SPSS's user-defined missing values as a list, a range, or both.</summary>
    private static void ClearDeclaredMissing(RObject value, double[] cells)
    {
        HashSet<double> listed = [.. value.NumbersOf("na_values")];
        double[] range = value.NumbersOf("na_range");
        if (listed.Count + range.Length == 0)
            return;
        foreach (ref double cell in cells.AsSpan())
        {
            // An open end is infinite, and so is read as NaN.
            bool inRange = range is [var low, var high] && !(cell < low) && !(cell > high);
            if (inRange || listed.Contains(cell))
                cell = double.NaN;
        }
    }

    /// <summary>The packages haven and foreign keep value labels as a named vector of the codes.</summary>
    private static Dictionary<double, string>? ValueLabels(RObject value)
    {
        if ((value.Attribute("labels") ?? value.Attribute("value.labels")) is not RNumbers codes)
            return null;
        Dictionary<double, string> labels = [];
        foreach (var (code, label) in codes.ToArray().Zip(codes.TextsOf("names")))
        {
            if (!double.IsNaN(code) && !string.IsNullOrEmpty(label))
                labels[code] = label;
        }
        return labels.Count > 0 ? labels : null;
    }

    /// <summary>haven and Hmisc keep a variable's label with its column; foreign keeps all of them with the data frame.</summary>
    private string? LabelOf(int position) =>
        frame[position].TextsOf("label").FirstOrDefault()
        ?? frame.TextsOf("var.labels").ElementAtOrDefault(position)
        ?? frame.TextsOf("variable.labels").ElementAtOrDefault(position);
}
