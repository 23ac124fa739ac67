namespace NetSurv.Nonparametric;

/// <summary>A curve's value at one time. The value is null where nobody is followed that long.</summary>
internal readonly record struct CurvePoint(double AtRisk, Proportion? Value, double? EffectiveSize = null);

/// <summary>Where a curve is read off, and the normal quantile of its confidence level.</summary>
internal sealed record CurveReadings(double[] Times, double Z);

/// <summary>
/// Takes an estimator through a sweep, reads it off at given times, and notes the edge cases on the way. The test between groups may lead
/// the walks of all groups side by side, so that one sweep serves both it and the curve.
/// </summary>
/// <param name="estimator">A new estimator.</param>
/// <param name="patients">Those whom the sweep follows.</param>
/// <param name="readings">Where to read the curve off.</param>
/// <param name="findings">Receives the edge cases up to the last reading.</param>
/// <param name="ending">The finding to make when follow-up ends before that.</param>
/// <param name="run">Threads and cancellation.</param>
internal sealed class CurveWalk(
    CurveEstimator estimator, SweepInput patients, CurveReadings readings, Findings findings, Finding ending, RunContext run)
{
    private readonly RiskSweep sweep = new(patients, estimator.Weighting, run);
    private readonly bool isWeighted = estimator.Weighting == Weighting.PoharPerme;
    private readonly double[] times = readings.Times;
    private readonly List<CurvePoint> points = [];

    /// <summary>Unequal sampling weights lessen the effective size from the start, which is no sign of instability.</summary>
    private readonly double sizePerPerson = EffectiveSizes.PerSampledPerson(patients.Cohort, patients.Rows);

    /// <summary>Records the steps, if the jackknife will need them.</summary>
    public CurveInfluence? Influence { get; init; }

    /// <summary>The time of the next entry or exit; infinity once everyone has left.</summary>
    public double NextEvent => sweep.NextEvent;

    private bool HasReadingsLeft => points.Count < times.Length;

    /// <summary>Goes on to a time that is not after <see cref="NextEvent"/>, and returns the way there as one step.</summary>
    public SweepStep AdvanceTo(double time)
    {
        double? startWeight = null;
        do
        {
            // A reading that is tied with the time takes its place, since it must see those who leave then as still at risk.
            bool readsOnTheWay = HasReadingsLeft && times[points.Count] <= RiskSweep.LastTiedWith(time);
            Step(readsOnTheWay ? times[points.Count] : time);
            startWeight ??= sweep.LastStep.StartWeight;
        }
        while (RiskSweep.LastTiedWith(sweep.Time) < time);
        return sweep.LastStep with { StartWeight = startWeight.Value };
    }

    /// <summary>Goes on to the last reading, and returns them all.</summary>
    public StratumCurve Finish()
    {
        while (HasReadingsLeft)
            Step(times[points.Count]);
        return new([.. points], findings, Influence is null ? [] : [Influence]);
    }

    private void Step(double limit)
    {
        if (!HasReadingsLeft)
        {
            sweep.Step(limit);
            return;
        }
        bool isFollowed = !sweep.IsOver;
        limit = Influence is null ? limit : Math.Min(limit, Influence.Limit);
        if (sweep.IsEmpty)
            StepWithoutPatients(limit);
        else
            StepWithPatients(limit);
        if (sweep.Time >= times[points.Count])
            Read(isFollowed);
    }

    private void StepWithPatients(double limit)
    {
        bool endsInEventOrReading = sweep.NextEvent <= RiskSweep.LastTiedWith(limit) || limit >= times[points.Count];
        sweep.Step(limit);
        ref readonly var step = ref sweep.LastStep;
        estimator.Add(step);
        Influence?.Record(sweep.Time, step);
        if (step.AllDied)
            findings.Add(sweep.IsOver ? Finding.AllDie : Finding.AllDieBeforeOthersEnter, "at", sweep.Time);
        if (isWeighted && endsInEventOrReading)
            findings.CheckWeights(sweep.Time, step.EffectiveSize, step.AtRisk * sizePerPerson);
    }

    /// <summary>No one is at risk: before the first entry, in a gap, or after the last exit.</summary>
    private void StepWithoutPatients(double limit)
    {
        double from = sweep.Time;
        bool hadStarted = sweep.HasStarted;
        bool wasOver = sweep.IsOver;
        sweep.Step(limit);
        Influence?.Record(sweep.Time, null);
        if (!hadStarted && sweep.HasStarted)
            findings.Add(Finding.Conditional, "at", sweep.Time);
        else if (hadStarted && estimator.Survival.Value > 0)
            findings.Add(wasOver ? ending : Finding.Gap, "after", from);
    }

    private void Read(bool isFollowed)
    {
        Influence?.RecordReading();
        if (!sweep.HasStarted && sweep.Time > 0)
            findings.Add(Finding.NotStarted, "by", sweep.Time);
        bool isKnown = sweep.HasStarted && (isFollowed || estimator.Survival.Value == 0);
        var step = sweep.LastStep;
        double? effectiveSize = isWeighted && step.AtRisk > 0 ? step.EffectiveSize : null;
        points.Add(new(step.AtRisk, isKnown ? estimator.Estimate(readings.Z) : null, effectiveSize));
    }
}
