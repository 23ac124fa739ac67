namespace NetSurv.Reports.Charts;

/// <summary>How a line looks. Series differ in dashes as well as in colour, so that they survive grey print.</summary>
internal sealed record Pen(string Colour, double Width = 1.8, string? Dashes = null)
{
    public const string Ink = "#1a1a1a";
    public const string Grey = "#6b6b6b";

    /// <summary>
    /// Okabe and Ito's colours, which people with any common colour blindness tell apart. Their yellow is too pale for a line.
    /// </summary>
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", Ink];
    private static readonly string?[] Patterns = [null, "8 3", "2.5 2.5", "9 3 2 3", "4 4"];

    public static int PatternCount => Patterns.Length;

    public static Pen Frame { get; } = new(Ink, 1);

    public static Pen Grid { get; } = new("#e8e8e8", 1);

    public static Pen Reference { get; } = new(Grey, 1, "4 3");

    public static Pen Of(int series) => new(Colours[series % Colours.Length], Dashes: Patterns[series % Patterns.Length]);

    public static Pen Solid(int series) => Of(series) with { Dashes = null };
}
