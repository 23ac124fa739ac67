namespace NetSurv.Nonparametric;

/// <summary>How to make a life table.</summary>
public sealed record LifeTableOptions : SurvivalOptions
{
    /// <summary>The ends of the intervals in years, rising; whole years over all follow-up if null.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    /// <summary>Estimates each interval's survival from its death rate, not actuarially. A group with delayed entry always does.</summary>
    public bool HazardTransformation { get; init; }

    /// <summary>Whether to warn of intervals too wide for net survival. A caller that does not use it can spare the time.</summary>
    internal bool ChecksWidths { get; init; } = true;
}
