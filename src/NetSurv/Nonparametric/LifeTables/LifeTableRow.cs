namespace NetSurv.Nonparametric;

/// <summary>
/// One interval [start, end) of a life table, with the names that Stata's strs gives. Counts are weighted. An estimate is null where
/// no one is at risk, and all that rest on expected mortality are null without a life table.
/// </summary>
/// <param name="Group">The group it belongs to.</param>
/// <param name="Start">The start of the interval.</param>
/// <param name="End">Its end, at which the cumulative estimates stand.</param>
/// <param name="AtRisk">All who are in the interval at any time (n).</param>
/// <param name="Deaths">The deaths (d).</param>
/// <param name="Censored">Those censored before its end (w).</param>
/// <param name="PersonYears">The time at risk (y).</param>
public sealed record LifeTableRow(
    CohortGroup Group, double Start, double End, double AtRisk, double Deaths, double Censored, double PersonYears)
{
    /// <summary>The number at risk less half the censored (n_prime).</summary>
    public double EffectiveAtRisk => AtRisk - Censored / 2;

    /// <summary>The deaths expected from the life table (d_star).</summary>
    public double? ExpectedDeaths { get; init; }

    /// <summary>Observed survival through the interval (p).</summary>
    public Proportion? IntervalObserved { get; init; }

    /// <summary>Expected survival through the interval (p_star).</summary>
    public double? IntervalExpected { get; init; }

    /// <summary>Relative survival through the interval (r).</summary>
    public Proportion? IntervalRelative { get; init; }

    /// <summary>Cumulative observed survival (cp).</summary>
    public Proportion? Observed { get; init; }

    /// <summary>Cumulative expected survival by Ederer II (cp_e2).</summary>
    public double? ExpectedEderer2 { get; init; }

    /// <summary>Cumulative relative survival by Ederer II (cr_e2).</summary>
    public Proportion? Ederer2 { get; init; }

    /// <summary>Cumulative expected survival by Ederer I (cp_e1).</summary>
    public double? ExpectedEderer1 { get; init; }

    /// <summary>Cumulative relative survival by Ederer I (cr_e1).</summary>
    public Proportion? Ederer1 { get; init; }

    /// <summary>Cumulative expected survival by Hakulinen's method (cp_hak); null without potential follow-up.</summary>
    public double? ExpectedHakulinen { get; init; }

    /// <summary>Cumulative relative survival by Hakulinen's method (cr_hak); null without potential follow-up.</summary>
    public Proportion? Hakulinen { get; init; }

    /// <summary>Cumulative net survival by Pohar Perme's method (cns_pp).</summary>
    public Proportion? PoharPerme { get; init; }

    /// <summary>The number of equally weighted patients that the Pohar Perme weights of those at risk amount to (ess_pp).</summary>
    public double? EffectiveSize { get; init; }

    /// <summary>The crude probability of death from the disease (ci_dc).</summary>
    public Proportion? CrudeDisease { get; init; }

    /// <summary>The crude probability of death from other causes (ci_do).</summary>
    public Proportion? CrudeOther { get; init; }

    /// <summary>
    /// The piecewise excess death rate (d - d*) / y, with Poisson limits for d from its square root; not finite without time at risk.
    /// </summary>
    internal (double Estimate, double Lower, double Upper) ExcessRate(double z)
    {
        double Rate(double deaths) => (deaths - (ExpectedDeaths ?? 0)) / PersonYears;
        double fewest = Math.Pow(Math.Max(0, Math.Sqrt(Deaths) - z / 2), 2);
        double most = Math.Pow(Math.Sqrt(Deaths + 1) + z / 2, 2);
        return (Rate(Deaths), Rate(fewest), Rate(most));
    }
}
