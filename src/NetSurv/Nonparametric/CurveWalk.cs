namespace NetSurv.Nonparametric;

/// <summary>A curve's value at one time. The value is null where nobody is followed that long.</summary>
internal readonly record struct CurvePoint(double AtRisk, Proportion? Value, double? EffectiveSize = null);

/// <summary>
/// The product-limit estimators, from one sweep. Pohar Perme, Stare and Estève (2012): between exits the curve grows with the
/// total weight at risk, and at a death it falls by the share of that weight that dies. Ederer II has weights of 1, and grows
/// by the mean expected hazard.
/// </summary>
internal sealed class CurveWalk(CurveMethod method, double z, Findings findings, Finding ending)
{
    private double survival = 1, logVariance;
    private CrudeSum crude;

    /// <summary>
    /// Expected survival: the product of the falls, between entries and exits, in the sum of the patients' own expected survival.
    /// </summary>
    public static double[] Expected(SweepInput input, double[] times, RunContext run)
    {
        var sweep = new RiskSweep(input, Weighting.ExpectedSurvival, run);
        double expected = 1;
        return Array.ConvertAll(times, time =>
        {
            bool reached = true;
            while (sweep.Time < time)
            {
                reached = !sweep.IsOver;
                sweep.Step(time);
                expected *= sweep.Sets[0].Start > 0 ? sweep.Sets[0].End / sweep.Sets[0].Start : 1;
            }
            return reached && sweep.HasStarted ? expected : double.NaN;
        });
    }

    /// <summary>Kaplan-Meier, unless the method is Pohar Perme, Ederer II or a crude probability.</summary>
    public CurvePoint[] Walk(SweepInput input, double[] times, RunContext run)
    {
        bool isNet = method == CurveMethod.PoharPerme;
        var sweep = new RiskSweep(input, isNet ? Weighting.PoharPerme : Weighting.None, run);
        return Array.ConvertAll(times, time =>
        {
            bool reached;
            do
            {
                var (from, started, empty) = (sweep.Time, sweep.HasStarted, sweep.IsEmpty);
                reached = !sweep.IsOver;
                sweep.Step(time);
                if (!empty)
                    Add(sweep);
                else if (!started && sweep.HasStarted)
                    findings.Add(Finding.Conditional, "at", sweep.Time);
                else if (started && survival > 0)
                    findings.Add(reached ? Finding.Gap : ending, "after", from);
            }
            while (sweep.Time < time);
            if (!sweep.HasStarted && time > 0)
                findings.Add(Finding.NotStarted, "by", time);
            return new CurvePoint(
                sweep.AtRisk,
                sweep.HasStarted && (reached || survival == 0) ? Value() : null,
                isNet && sweep.AtRisk > 0 ? EffectiveSize(sweep) : null);
        });
    }

    private static double EffectiveSize(RiskSweep sweep) => sweep.Sets[0].End * sweep.Sets[0].End / sweep.Squares;

    private Proportion Value() =>
        method is CurveMethod.CrudeDisease or CurveMethod.CrudeOther
            ? crude.ToProportion(z)
            : Proportion.FromLogVariance(survival, logVariance, z);

    private void Add(RiskSweep sweep)
    {
        ref var set = ref sweep.Sets[0];
        double dying = sweep.AllDied ? 1 : Math.Min(1, set.Deaths / set.End), expected = sweep.ExpectedDeaths / set.End;
        if (sweep.AllDied)
            findings.Add(sweep.IsOver ? Finding.AllDie : Finding.AllDieBeforeOthersEnter, "at", sweep.Time);
        if (method is CurveMethod.PoharPerme or CurveMethod.Ederer2)
        {
            survival *= (method == CurveMethod.Ederer2 ? Math.Exp(expected) : set.End / set.Start) * (1 - dying);
            logVariance += set.DeathSquares / (set.End * set.End);
            if (method == CurveMethod.PoharPerme)
                findings.CheckWeights(sweep.Time, EffectiveSize(sweep), sweep.AtRisk);
            return;
        }

        // Greenwood's d / (n (n - d)), written so that Brenner's weights are squared.
        double survivors = set.End - set.Deaths;
        double variance = dying is 0 or 1
            ? 0
            : (set.DeathSquares * (1 - 2 * dying) + sweep.Squares * dying * dying) / (survivors * survivors);
        if (method == CurveMethod.CrudeDisease)
            crude.Add(survival * (dying - expected), -survival * (1 - dying), variance);
        else
            crude.Add(survival * expected, 0, variance);
        survival *= 1 - dying;
        logVariance += variance;
    }
}
