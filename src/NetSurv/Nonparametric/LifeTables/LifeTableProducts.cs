namespace NetSurv.Nonparametric;

/// <summary>Which estimates a life table has, and how its observed survival is estimated.</summary>
internal readonly record struct LifeTableForm(bool FromHazard, bool HasPopulation, bool HasPotentialFollowUp)
{
    public SurvivalProduct Observed(IntervalSums sums, IntervalSums squares, double length) =>
        FromHazard ? HazardInterval.Observed(sums, squares, length) : ActuarialInterval.Observed(sums, squares);
}

/// <summary>Multiplies the estimates of successive intervals into the cumulative ones, as Stata's strs does.</summary>
internal sealed class LifeTableProducts(LifeTableForm form, double z)
{
    private SurvivalProduct observed = SurvivalProduct.One, net = SurvivalProduct.One;
    private double ederer1 = 1, ederer2 = 1, hakulinen = 1;
    private CrudeSum disease, other;

    /// <summary>Those who leave exactly at an interval's start are counted in it, but tell nothing of survival through it.</summary>
    public bool IsEmpty(LifeTableRow row) => row.PersonYears <= Intervals.Slack * row.AtRisk && (form.FromHazard || row.Deaths == 0);

    /// <summary>An interval without anyone has no estimates, unless survival has reached 0.</summary>
    public LifeTableRow Skip(LifeTableRow row) =>
        observed.Value > 0 ? row : WithCumulative(row) with { ExpectedEderer1 = null, ExpectedEderer2 = null, ExpectedHakulinen = null };

    /// <summary>Takes in the next interval, and returns its row with the estimates.</summary>
    /// <param name="row">The interval's counts.</param>
    /// <param name="sums">Its sums.</param>
    /// <param name="squares">The same sums for the variances, in which weights that are not counts of people are squared.</param>
    public LifeTableRow Add(LifeTableRow row, IntervalSums sums, IntervalSums squares)
    {
        var interval = form.Observed(sums, squares, row.End - row.Start);
        double before = observed.Value;
        observed *= interval;
        row = row with { IntervalObserved = interval.ToProportion(z) };
        if (!form.HasPopulation)
            return WithCumulative(row);

        double expected = Ederer2Interval.Expected(sums);
        ederer2 *= expected;
        ederer1 *= Ederer1Interval.Expected(sums);
        if (form.HasPotentialFollowUp)
            hakulinen *= HakulinenInterval.Expected(sums);
        net *= PoharPermeInterval.Net(sums, squares, form.FromHazard, allDie: interval.Value == 0);

        double relative = interval.Value / expected;
        var ofDisease = CrudeInterval.Disease(before, expected, relative);
        var ofOther = CrudeInterval.Other(before, expected, relative);
        disease.Add(ofDisease.Term, ofDisease.RelativeSlope, interval.LogVariance);
        other.Add(ofOther.Term, ofOther.RelativeSlope, interval.LogVariance);
        return WithCumulative(row) with
        {
            IntervalExpected = expected,
            IntervalRelative = row.IntervalObserved?.Over(expected),
            EffectiveSize = PoharPermeInterval.EffectiveSize(sums, squares),
        };
    }

    private LifeTableRow WithCumulative(LifeTableRow row)
    {
        var survival = observed.ToProportion(z);
        if (!form.HasPopulation)
            return row with { Observed = survival };
        return row with
        {
            Observed = survival,
            ExpectedEderer2 = ederer2,
            Ederer2 = survival.Over(ederer2),
            ExpectedEderer1 = ederer1,
            Ederer1 = survival.Over(ederer1),
            ExpectedHakulinen = form.HasPotentialFollowUp ? hakulinen : null,
            Hakulinen = form.HasPotentialFollowUp ? survival.Over(hakulinen) : null,
            PoharPerme = net.ToProportion(z),
            CrudeDisease = disease.ToProportion(z),
            CrudeOther = other.ToProportion(z),
        };
    }
}
