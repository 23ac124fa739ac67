namespace NetSurv.Nonparametric;

/// <summary>
/// One group's deaths in one interval [start, end). The ratio is null where no deaths are expected, and the rate without time at risk.
/// </summary>
/// <param name="Group">The group it belongs to.</param>
/// <param name="Start">The start of the interval; null for all follow-up.</param>
/// <param name="End">Its end; null for all follow-up.</param>
/// <param name="PersonYears">The time at risk.</param>
/// <param name="Observed">The deaths observed.</param>
/// <param name="Expected">The deaths expected: the sum of the exact cumulative expected hazards.</param>
public sealed record MortalityRatioRow(CohortGroup Group, double? Start, double? End, double PersonYears, double Observed, double Expected)
{
    /// <summary>The standardised mortality ratio: observed over expected deaths.</summary>
    public double? Estimate => Expected > 0 ? Observed / Expected : null;

    /// <summary>The ratio's lower confidence limit.</summary>
    public double? Lower { get; init; }

    /// <summary>The ratio's upper confidence limit.</summary>
    public double? Upper { get; init; }

    /// <summary>Observed less expected deaths, per 1,000 person-years.</summary>
    public double? ExcessRate => PerThousand(Observed - Expected);

    /// <summary>The excess rate's lower confidence limit.</summary>
    public double? ExcessLower { get; init; }

    /// <summary>The excess rate's upper confidence limit.</summary>
    public double? ExcessUpper { get; init; }

    internal double? PerThousand(double deaths) => PersonYears > 0 ? 1000 * deaths / PersonYears : null;
}
