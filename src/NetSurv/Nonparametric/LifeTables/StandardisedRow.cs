namespace NetSurv.Nonparametric;

/// <summary>Traditional standardisation of a life table: each estimate is the weighted mean of the strata's.</summary>
internal static class StandardisedRow
{
    /// <param name="counts">The interval's counts over all strata.</param>
    /// <param name="strata">Each stratum's share in the standard, and its own row for the interval.</param>
    /// <param name="z">The normal quantile of the confidence level.</param>
    public static LifeTableRow Mean(LifeTableRow counts, (double Share, LifeTableRow Row)[] strata, double z)
    {
        // A sum is missing if any of its terms is.
        double? Expected(Func<LifeTableRow, double?> pick) =>
            strata.Aggregate((double?)0, (sum, part) => sum + part.Share * pick(part.Row));

        Proportion? Estimate(Func<LifeTableRow, Proportion?> pick, bool isFailure = false) =>
            Proportion.Mean(strata.Select(part => (part.Share, pick(part.Row))), z, isFailure);

        return counts with
        {
            IntervalObserved = Estimate(row => row.IntervalObserved),
            IntervalExpected = Expected(row => row.IntervalExpected),
            IntervalRelative = Estimate(row => row.IntervalRelative),
            Observed = Estimate(row => row.Observed),
            ExpectedEderer2 = Expected(row => row.ExpectedEderer2),
            Ederer2 = Estimate(row => row.Ederer2),
            ExpectedEderer1 = Expected(row => row.ExpectedEderer1),
            Ederer1 = Estimate(row => row.Ederer1),
            ExpectedHakulinen = Expected(row => row.ExpectedHakulinen),
            Hakulinen = Estimate(row => row.Hakulinen),
            PoharPerme = Estimate(row => row.PoharPerme),
            EffectiveSize = EffectiveSizes.OfMean(strata.Select(part => (part.Share, part.Row.EffectiveSize))),
            CrudeDisease = Estimate(row => row.CrudeDisease, isFailure: true),
            CrudeOther = Estimate(row => row.CrudeOther, isFailure: true),
        };
    }
}
