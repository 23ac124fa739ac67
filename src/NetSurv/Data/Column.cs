using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>What a column holds.</summary>
public enum ColumnKind
{
    /// <summary>Numbers, which may carry value labels.</summary>
    Number,

    /// <summary>Calendar dates.</summary>
    Date,

    /// <summary>Text, which a formula treats as a factor.</summary>
    Text,
}

/// <summary>A named, immutable column of numbers, dates or text, any of which may be missing.</summary>
public sealed class Column
{
    /// <summary>Gathers the values of a subset on first use; null for a column that was given its values.</summary>
    private readonly Lazy<double[]>? deferred;
    private double[]? stored;

    /// <summary>Takes ownership of the values, which nobody may change afterwards.</summary>
    internal Column(
        string name, ColumnKind kind, double[] values, string[]? texts = null, IReadOnlyDictionary<double, string>? labels = null)
    {
        Name = name;
        Kind = kind;
        stored = values;
        Length = values.Length;
        Texts = texts ?? [];
        Labels = labels;
    }

    private Column(Column whole, int[] rows)
        : this(whole.Name, whole.Kind, [], whole.Texts, whole.Labels)
    {
        stored = null;
        deferred = new(() => whole.Values.Gather(rows));
        Length = rows.Length;
        Label = whole.Label;
        TextLabels = whole.TextLabels;
    }

    /// <summary>The name that expressions use, in any letter case.</summary>
    public string Name { get; }

    /// <summary>Whether it holds numbers, dates or text.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The number of rows.</summary>
    public int Length { get; }

    /// <summary>The value labels of a coded column, as Stata, SAS and SPSS files carry them.</summary>
    public IReadOnlyDictionary<double, string>? Labels { get; }

    /// <summary>What the column holds, in words: the variable label that Stata, SAS, SPSS and R files carry. Null if it has none.</summary>
    public string? Label { get; private init; }

    /// <summary>The value labels of a column of text, as SPSS files carry them.</summary>
    internal IReadOnlyDictionary<string, string>? TextLabels { get; private init; }

    /// <summary>Numbers; days since 1970-01-01; or positions in <see cref="Texts"/>. NaN is missing.</summary>
    internal double[] Values => stored ??= deferred!.Value;

    /// <summary>The distinct texts, in the order of a factor's levels.</summary>
    internal string[] Texts { get; }

    /// <summary>What one look at the values finds. A renamed column shares it.</summary>
    internal ValueScan Scan { get => field ??= new(Values); private init; }

    /// <summary>A row's value as a double, a <see cref="DateOnly"/> or a string; null if it is missing.</summary>
    public object? this[int row] => Box(Values[row]);

    /// <summary>A column of numbers; NaN and infinities are missing.</summary>
    public static Column FromNumbers(string name, IEnumerable<double> values, IReadOnlyDictionary<double, string>? labels = null) =>
        new(name, ColumnKind.Number, [.. values.Select(value => double.IsFinite(value) ? value : double.NaN)], labels: labels);

    /// <summary>A column of dates; null is missing.</summary>
    public static Column FromDates(string name, IEnumerable<DateOnly?> values) =>
        new(name, ColumnKind.Date, [.. values.Select(date => date is { } known ? Dates.ToDays(known) : double.NaN)]);

    /// <summary>A column of text; null and empty are missing.</summary>
    public static Column FromText(string name, IEnumerable<string?> values)
    {
        var texts = new Numbering<string>();
        double[] codes = [.. values.Select(text => string.IsNullOrEmpty(text) ? double.NaN : texts.NumberOf(text))];
        return FromCodes(name, codes, texts.Values);
    }

    /// <summary>The same column with this <see cref="Label"/>. A blank label counts as none.</summary>
    public Column WithLabel(string? label) => new(Name, Kind, Values, Texts, Labels)
    {
        Scan = Scan,
        Label = string.IsNullOrWhiteSpace(label) ? null : label.Trim(),
        TextLabels = TextLabels,
    };

    /// <summary>Text from positions in a list of distinct texts. Sorts the texts, and rewrites the codes in place to match.</summary>
    internal static Column FromCodes(string name, double[] codes, IReadOnlyList<string> texts)
    {
        int[] order = [.. Enumerable.Range(0, texts.Count).OrderBy(i => texts[i], StringComparer.OrdinalIgnoreCase)
            .ThenBy(i => texts[i], StringComparer.Ordinal)];
        var rank = new double[order.Length];
        for (int i = 0; i < order.Length; i++)
            rank[order[i]] = i;
        for (int row = 0; row < codes.Length; row++)
        {
            if (!double.IsNaN(codes[row]))
                codes[row] = rank[(int)codes[row]];
        }
        return new(name, ColumnKind.Text, codes, [.. order.Select(i => texts[i])]);
    }

    internal object? Box(double value) => double.IsNaN(value) ? null : Kind switch
    {
        ColumnKind.Text => Texts[(int)value],
        ColumnKind.Date when Dates.IsValid(value) => Dates.FromDays(value),
        _ => value,
    };

    /// <summary>A stored value as it is written in term names and messages: the code, never its label.</summary>
    internal string Format(double value) => double.IsNaN(value) ? "missing" : Kind switch
    {
        ColumnKind.Text => Texts[(int)value],
        ColumnKind.Date => Dates.Format(value),
        _ => Words.Exact(value),
    };

    /// <summary>A stored value as it is shown to people: its label, where it has one.</summary>
    internal string Display(double value)
    {
        string code = Format(value);
        return Labels?.GetValueOrDefault(value) ?? TextLabels?.GetValueOrDefault(code) ?? code;
    }

    /// <summary>The text that a label stands for. Anything else, such as a text that rows have, stands for itself.</summary>
    internal string TextLabelled(string text) => TextLabels is null || Texts.Contains(text)
        ? text
        : TextLabels.FirstOrDefault(pair => pair.Value.Equals(text, StringComparison.OrdinalIgnoreCase)).Key ?? text;

    internal Column Renamed(string name) => new(name, Kind, Values, Texts, Labels) { Scan = Scan, Label = Label, TextLabels = TextLabels };

    internal Column WithValues(double[] values) => new(Name, Kind, values, Texts, Labels) { Label = Label, TextLabels = TextLabels };

    /// <summary>The same column without the value labels of some codes.</summary>
    internal Column WithoutLabels(double[] codes) => Labels is null
        ? this
        : new(Name, Kind, Values, Texts, Labels.Where(label => !codes.Contains(label.Key)).ToDictionary()) { Scan = Scan, Label = Label };

    internal Column WithTextLabels(IReadOnlyDictionary<string, string> labels) =>
        new(Name, Kind, Values, Texts) { Scan = Scan, Label = Label, TextLabels = labels };

    internal Column Take(int[] rows) => WithValues(Values.Gather(rows));

    /// <summary>The same, but nothing is copied until a value is read. Nobody may change the rows afterwards.</summary>
    internal Column TakeOnDemand(int[] rows) => new(this, rows);

    /// <summary>
    /// The distinct stored values in rising order, without missing. Stops looking once it has more than <paramref name="most"/>.
    /// </summary>
    internal double[] Distinct(int most = int.MaxValue) => Scan.Distinct(most);
}
