using NetSurv.Results;

namespace NetSurv.Prediction;

/// <summary>
/// Values for some of the data's columns, to predict at. They are never written as text, so the current culture does not matter.
/// </summary>
/// <remarks>
/// A column that is given several values makes one pattern for each, and several such columns make every combination.
/// </remarks>
/// <example><c>new CovariatePattern().With("age", 70.5).With("sex", "female").With("diabetes", 0, 1)</c></example>
public sealed class CovariatePattern
{
    /// <summary>A pattern that sets no column.</summary>
    public CovariatePattern() => Settings = [];

    private CovariatePattern(IReadOnlyList<(string Column, object[] Values)> settings) => Settings = settings;

    /// <summary>As <see cref="PredictionOptions.VersusPattern"/>, the table's rows as they are.</summary>
    public static CovariatePattern Observed { get; } = new();

    /// <summary>Each value is a double, a string or a <see cref="DateOnly"/>.</summary>
    internal IReadOnlyList<(string Column, object[] Values)> Settings { get; }

    /// <summary>This pattern, with a column set to one or more numbers or codes. An earlier setting of the column is replaced.</summary>
    /// <exception cref="ArgumentException">There are no values, or one is not finite.</exception>
    public CovariatePattern With(string column, params IEnumerable<double> values)
    {
        double[] numbers = [.. values];
        return numbers.All(double.IsFinite)
            ? Set(column, [.. numbers.Cast<object>()])
            : throw new ArgumentException("Every value must be a finite number.", nameof(values));
    }

    /// <summary>This pattern, with a column set to one or more of its texts or value labels.</summary>
    /// <exception cref="ArgumentException">There are no values, or one is empty.</exception>
    public CovariatePattern With(string column, params IEnumerable<string> values)
    {
        string[] texts = [.. values];
        return texts.Any(string.IsNullOrEmpty) ? throw new ArgumentException("No value may be empty.", nameof(values)) : Set(column, texts);
    }

    /// <summary>This pattern, with a column set to one or more dates.</summary>
    /// <exception cref="ArgumentException">There are no values.</exception>
    public CovariatePattern With(string column, params IEnumerable<DateOnly> values) => Set(column, [.. values.Cast<object>()]);

    /// <summary>The settings, as in <c>age=70.5,sex=female</c>, in any culture.</summary>
    public override string ToString() =>
        string.Join(',', Settings.Select(setting => $"{setting.Column}={string.Join(',', setting.Values.Select(CellText.Exact))}"));

    private CovariatePattern Set(string column, object[] values)
    {
        ArgumentException.ThrowIfNullOrEmpty(column);
        if (values.Length == 0)
            throw new ArgumentException("Give at least one value.", nameof(values));
        var others = Settings.Where(setting => !setting.Column.Equals(column, StringComparison.OrdinalIgnoreCase));
        return new([.. others, (column, values)]);
    }
}
