using System.Globalization;
using NetSurv.Reports.Charts;
using NetSurv.Reports.Figures;
using NetSurv.Results;

namespace NetSurv.Reports.Pages;

/// <summary>Numbers as the report's tables and sentences give them.</summary>
internal static class Cells
{
    public static string Years(double time) => $"{Words.Number(time)} year{(time == 1 ? "" : "s")}";

    public static string Fixed(double value, int decimals) => Typesetting.Number(Math.Round(value, decimals), decimals);

    /// <summary>"76.2 (74.9 to 77.4)", or a dash.</summary>
    public static string Interval(Point point, int decimals) => !double.IsFinite(point.Y) ? "–"
        : Fixed(point.Y, decimals) +
        (point.Lower <= point.Upper ? $" ({Fixed(point.Lower, decimals)} to {Fixed(point.Upper, decimals)})" : "");

    public static string Percent(Point point) => Interval(point.Times(100), 1);

    public static string Ratio(Point point) =>
        double.IsFinite(point.Y) ? Typesetting.Interval(point.Y, point.Lower, point.Upper) : "no estimate";

    public static string P(double p) => p < 0.001 ? "< 0.001" : p.ToString("F3", CultureInfo.InvariantCulture);

    public static string WithLimits(double level) => $"with {Words.Exact(level)}% confidence intervals";

    /// <summary>For a column that the keys' legend title heads.</summary>
    public static string Group(Keys keys, int key) =>
        keys.Count > 1 ? keys.Short(key) : keys.Full(key) is { Length: > 0 } only ? only : "All patients";

    public static ResultTable Table(string caption, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        new([.. headings.Select(heading => new ResultColumn(heading))], [.. rows.Select(row => row.ToArray<object?>())])
        {
            Caption = caption,
        };
}
