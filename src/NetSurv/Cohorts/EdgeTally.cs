namespace NetSurv.Cohorts;

/// <summary>
/// Counts the deaths whose intervals reach across an end of a window. Each is counted in or out whole, where on average the share of its
/// interval inside would be right. Those errors cancel when the ends fall anywhere within the intervals, and add up when they do not.
/// </summary>
internal sealed class EdgeTally
{
    private const double Slack = 1e-6;

    private int inWindow;
    private double surplus;

    /// <summary>The deaths whose intervals reach across an end.</summary>
    public int Across { get; private set; }

    /// <summary>Whether the errors add up to over 1% of the window's deaths, and to more than chance would make them.</summary>
    public bool IsBiased => Math.Abs(surplus) > Math.Max(0.01 * inWindow, Math.Sqrt(Across));

    public void Add(DeathInterval whole, DeathInterval inside, bool isCounted)
    {
        if (inside.Length <= Slack)
            return;
        inWindow++;
        if (inside.Length >= whole.Length - Slack)
            return;
        Across++;
        surplus += (isCounted ? 1 : 0) - inside.Length / whole.Length;
    }

    /// <summary>A warning about a window in which a death counts if its midpoint does; null if that does no harm.</summary>
    public Note? Warning(string window) => !IsBiased ? null : Note.Warning(
        Code.Midpoints,
        $"The intervals of {Words.Count(Across, "death")} reach across the start or the end of {window}, so it is not known whether " +
            $"they belong to it. Each counts if its midpoint does, which makes the hazard there too {(surplus > 0 ? "high" : "low")}. " +
            $"Start and end {window} where the intervals do.");
}
