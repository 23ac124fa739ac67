namespace NetSurv.Nonparametric;

/// <summary>
/// Turns the sums of successive intervals into a life table's estimates, as Stata's strs does (Dickman and Coviello 2015).
/// </summary>
internal sealed class LifeTableProducts(bool hazardTransformation, bool hasPopulation, bool hasPotential, double z)
{
    private double observed = 1, ederer1 = 1, ederer2 = 1, hakulinen = 1, net = 1, logVariance, netLogVariance;
    private CrudeSum disease, other;

    public static LifeTableRow Counts(CohortGroup group, Intervals intervals, int interval, IntervalSums sums, bool hasPopulation) =>
        new(
            group,
            intervals.Start(interval),
            intervals.End(interval),
            sums[Sum.AtRisk],
            sums[Sum.Deaths],
            sums[Sum.Censored],
            sums[Sum.PersonYears])
        {
            ExpectedDeaths = hasPopulation ? sums[Sum.ExpectedDeaths] : null,
        };

    /// <summary>Those who leave exactly at an interval's start are counted in it, but tell nothing of survival through it.</summary>
    public bool IsEmpty(LifeTableRow row) =>
        row.PersonYears <= Intervals.Slack * row.AtRisk && (hazardTransformation || row.Deaths == 0);

    /// <summary>An interval without anyone has no estimates, unless survival has reached 0.</summary>
    public LifeTableRow Skip(LifeTableRow row) => observed > 0 ? row
        : Cumulative(row) with { ExpectedEderer1 = null, ExpectedEderer2 = null, ExpectedHakulinen = null };

    /// <param name="row">The interval's counts.</param>
    /// <param name="sums">Its sums.</param>
    /// <param name="squares">The same with Brenner's weights squared, for the variances; else the sums again.</param>
    public LifeTableRow Add(LifeTableRow row, IntervalSums sums, IntervalSums squares)
    {
        var (p, variance) = hazardTransformation ? FromHazard(row, squares) : Actuarial(row, squares);
        double before = observed;
        observed *= p;
        logVariance += variance;
        row = row with { IntervalObserved = Proportion.FromLogVariance(p, variance, z) };
        if (!hasPopulation)
            return Cumulative(row);

        double expected = sums[Sum.ExpectedSurvival] / row.AtRisk, r = p / expected;
        ederer2 *= expected;
        ederer1 *= sums[Sum.StartersSurviving] / sums[Sum.Starters];
        hakulinen *= hasPotential ? Hakulinen(sums) : 1;

        // Cronin and Feuer (2000): half of those who would die of both causes in an interval go to each.
        disease.Add(before * (1 - r) * (1 + expected) / 2, -before * r * (1 + expected) / 2, variance);
        other.Add(before * (1 - expected) * (1 + r) / 2, before * (1 - expected) * r / 2, variance);

        double exposure = sums[Sum.WeightedExposure], deaths = sums[Sum.WeightedDeaths];
        net *= Math.Exp(sums[Sum.WeightedHazard] / exposure)
            * (hazardTransformation ? Math.Exp(-deaths / exposure) : p == 0 ? 0 : 1 - deaths / (exposure + deaths / 2));
        netLogVariance += squares[Sum.WeightSquaredDeaths] / (exposure * exposure);
        return Cumulative(row) with
        {
            IntervalExpected = expected,
            IntervalRelative = row.IntervalObserved?.Over(expected),
            EffectiveSize = sums[Sum.Weight] * sums[Sum.Weight] / squares[Sum.WeightSquared],
        };
    }

    /// <summary>
    /// p = 1 - d / n', and the variance of ln p is Greenwood's d / (n' (n' - d)), written so that weights can be squared.
    /// </summary>
    private static (double, double) Actuarial(LifeTableRow row, IntervalSums squares)
    {
        double q = row.Deaths / row.EffectiveAtRisk, survivors = row.EffectiveAtRisk - row.Deaths;
        double spread = squares[Sum.Deaths] * (1 - 2 * q) + (squares[Sum.AtRisk] - squares[Sum.Censored] / 2) * q * q;
        return q > 1 - 1e-13 ? (0, 0) : (1 - q, spread / (survivors * survivors));
    }

    /// <summary>p = exp(-k d / y), and the variance of ln p is k^2 d / y^2.</summary>
    private static (double, double) FromHazard(LifeTableRow row, IntervalSums squares)
    {
        double scale = (row.End - row.Start) / row.PersonYears;
        return (Math.Exp(-scale * row.Deaths), scale * scale * squares[Sum.Deaths]);
    }

    /// <summary>Hakulinen (1982): Chiang's estimate for the expected cohort, in which withdrawals are due at the midpoint.</summary>
    private static double Hakulinen(IntervalSums sums)
    {
        double withdrawn = sums[Sum.PartialSurviving], dead = sums[Sum.Partial] - withdrawn;
        double exposed = sums[Sum.Followed] + sums[Sum.Partial] / 2;
        double root =
            (-dead / 2 + Math.Sqrt(dead * dead / 4 + 4 * exposed * (sums[Sum.FollowedSurviving] + withdrawn / 2))) / (2 * exposed);
        return root * root;
    }

    private LifeTableRow Cumulative(LifeTableRow row)
    {
        var survival = Proportion.FromLogVariance(observed, logVariance, z);
        return !hasPopulation ? row with { Observed = survival } : row with
        {
            Observed = survival,
            ExpectedEderer2 = ederer2,
            Ederer2 = survival.Over(ederer2),
            ExpectedEderer1 = ederer1,
            Ederer1 = survival.Over(ederer1),
            ExpectedHakulinen = hasPotential ? hakulinen : null,
            Hakulinen = hasPotential ? survival.Over(hakulinen) : null,
            PoharPerme = Proportion.FromLogVariance(net, netLogVariance, z),
            CrudeDisease = disease.ToProportion(z),
            CrudeOther = other.ToProportion(z),
        };
    }
}
