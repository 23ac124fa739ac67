using System.Globalization;
using System.Text.RegularExpressions;

namespace NetSurv.Data;

/// <summary>The number with which a text starts: 66 in "66 years", 85 in "85+ years", 1.5 in "1,5 cm", 1200 in "1,200 g".</summary>
internal static partial class LeadingNumber
{
    public const string FunctionName = "number";

    /// <summary>NaN if the text starts with anything else.</summary>
    public static double In(string text)
    {
        var found = Number().Match(text);
        if (!found.Success)
            return double.NaN;
        string plain = found.Value.Replace(",", found.Groups["thousands"].Success ? "" : ".", StringComparison.Ordinal);
        double value = double.Parse(plain, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>The number in each row's text or label. A number without a label is itself.</summary>
    public static Column In(Column column)
    {
        InputException.RefuseIf(column.Kind == ColumnKind.Date, Code.Syntax, "number() needs text. For the year of a date, use year().");
        double[] ofText = Array.ConvertAll(column.Texts, In);
        var ofLabel = (column.Labels ?? new Dictionary<double, string>()).ToDictionary(pair => pair.Key, pair => In(pair.Value));
        double Of(double value) => column.Kind == ColumnKind.Text ? ofText[(int)value] : ofLabel.GetValueOrDefault(value, value);
        return new("", ColumnKind.Number, Array.ConvertAll(column.Values, value => double.IsNaN(value) ? value : Of(value)));
    }

    [GeneratedRegex(@"\A\s*[-+]?([1-9][0-9]{0,2}(?<thousands>(,[0-9]{3})+)(?![0-9])(\.[0-9]+)?|"
        + @"[0-9]+([.,][0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
