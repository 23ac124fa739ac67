using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.IO;

/// <summary>Applies <see cref="ReadOptions.MissingCodes"/>: values that mean unknown in one column, and nothing in the others.</summary>
internal sealed class MissingCodes(ReadOptions options)
{
    private readonly Declaration[] declarations = [.. options.MissingCodes.SelectMany(Parse)];

    /// <summary>
    /// Blanks the cells that are spelt as a code, before the column's type is settled. A code such as X then leaves numbers as numbers.
    /// </summary>
    public void BlankTexts(string column, double[] cells, List<string> texts)
    {
        foreach (var declared in Of(column))
        {
            bool[] matches = [.. texts.Select(declared.IsSpelt)];
            declared.AsText = 0;
            for (int row = 0; row < cells.Length; row++)
            {
                if (TextPool.PositionOf(cells[row]) is >= 0 and int position && matches[position])
                {
                    cells[row] = double.NaN;
                    declared.AsText++;
                }
            }
        }
    }

    /// <summary>The column without its codes, each of which may be a number, a date, a text or a value label.</summary>
    public Column Apply(Column column)
    {
        foreach (var declared in Of(column.Name))
        {
            double[] stored = [.. StoredValues(column, declared)];
            double[] values = Array.ConvertAll(column.Values, value => stored.Contains(value) ? double.NaN : value);
            declared.AsValue = column.Values.Count(stored.Contains);
            declared.WasRead = true;
            column = column.WithValues(values).WithoutLabels(stored);
        }
        return column;
    }

    /// <summary>Says what each code did. The file's names are all its columns, also those that were not read.</summary>
    /// <exception cref="InputException">A code is declared for a column that the file lacks.</exception>
    public IEnumerable<Note> Notes(TableSource source)
    {
        bool Has(string name) => source.ColumnNames.Contains(name, StringComparer.OrdinalIgnoreCase);

        if (Array.Find(declarations, declared => !declared.WasRead && !Has(declared.Column)) is { } stray)
        {
            throw new InputException(
                Code.UnknownColumn,
                $"⟦MissingCodes⟧: there is no column {Mention.Column(stray.Column)} in {source.Name}." +
                    Words.Suggestion(stray.Column, source.ColumnNames));
        }
        var misplaced = options.MissingWords.Where(word => word.Contains('=', StringComparison.Ordinal) && Has(word.Split('=')[0]));
        return
        [
            .. declarations.Where(declared => declared.WasRead).Select(Outcome),
            .. misplaced.Select(word => Note.Warning(
                Code.FileReading, $"⟦MissingWords⟧ takes '{word}' as one word. For a code of one column, give ⟦MissingCodes='{word}'⟧.")),
        ];
    }

    private static IEnumerable<Declaration> Parse(string text)
    {
        var (column, list) = Syntax.Assignment(text, "⟦MissingCodes⟧", "COLUMN=CODE,CODE");
        string[] codes = [.. Syntax.Split(list, ',').Select(code => Syntax.Unquote(code.Trim())).Distinct()];
        InputException.RefuseIf(codes.Contains(""), Code.Syntax, $"Cannot read ⟦MissingCodes⟧ '{text}'. Write it as stage=0,99.");
        return codes.Select(code => new Declaration(column, code));
    }

    private static IEnumerable<double> StoredValues(Column column, Declaration declared)
    {
        if (column.Kind == ColumnKind.Text)
            return column.Distinct().Where(value => declared.IsSpelt(column.Format(value)) || declared.IsSpelt(column.Display(value)));
        var labelled = column.Labels?.Where(label => declared.IsSpelt(label.Value)).Select(label => label.Key) ?? [];
        double? own = column.Kind == ColumnKind.Date
            ? Dates.TryParseIso(declared.Code, out double days) ? days : null
            : NumberText.Parse(declared.Code, '.');

        // A file may keep a code such as 99.9 in single precision.
        return (own is { } code ? labelled.Concat([code, (float)code]) : labelled).Where(double.IsFinite);
    }

    private static Note Outcome(Declaration declared)
    {
        int count = declared.AsText + declared.AsValue;
        string column = Mention.Column(declared.Column);
        return count > 0
            ? Note.Of(Code.FileReading, $"In column {column}, {declared.Code} is read as missing ({Words.Count(count, "row")}).")
            : Note.Warning(Code.FileReading, $"⟦MissingCodes⟧: column {column} never has the value {declared.Code}. Check the code.");
    }

    private IEnumerable<Declaration> Of(string column) =>
        declarations.Where(declared => declared.Column.Equals(column, StringComparison.OrdinalIgnoreCase));

    /// <summary>One code of one column, with the rows in which it was found before and after the column's type was settled.</summary>
    private sealed class Declaration(string column, string code)
    {
        public string Column => column;

        public string Code => code;

        public bool WasRead { get; set; }

        public int AsText { get; set; }

        public int AsValue { get; set; }

        public bool IsSpelt(string text) => text.Equals(code, StringComparison.OrdinalIgnoreCase);
    }
}
