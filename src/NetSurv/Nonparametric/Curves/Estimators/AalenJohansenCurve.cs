namespace NetSurv.Nonparametric;

/// <summary>
/// The cumulative incidence of one cause where others compete (Aalen and Johansen 1978). With S the Kaplan-Meier estimate of freedom from
/// all causes just before a time, and d1 events of this cause among the Y at risk:
/// <code>F = the sum of S d1 / Y</code>
/// Its standard error always comes from the <see cref="Jackknife"/>.
/// </summary>
internal sealed class AalenJohansenCurve : CurveEstimator
{
    private double incidence;

    public override double Accrued => incidence;

    public override (double OnLogSurvival, double OnAccrued) Slopes => (0, 1);

    public override void Add(in SweepStep step)
    {
        incidence += Survival.Value * step.CountedDeaths / step.Weight;
        Survival *= KaplanMeierCurve.Factor(step);
    }

    public override Proportion Estimate(double z) => new(Math.Min(1, incidence), 0, null, null);
}
