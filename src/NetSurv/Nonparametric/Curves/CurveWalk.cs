namespace NetSurv.Nonparametric;

/// <summary>A curve's value at one time. The value is null where nobody is followed that long.</summary>
internal readonly record struct CurvePoint(double AtRisk, Proportion? Value, double? EffectiveSize = null);

/// <summary>Takes an estimator through a sweep, reads it off at given times, and notes the edge cases on the way.</summary>
/// <param name="estimator">A new estimator.</param>
/// <param name="patients">Those whom the sweep follows.</param>
/// <param name="influence">Records the steps, if the jackknife will need them.</param>
/// <param name="findings">Receives the edge cases.</param>
/// <param name="ending">The finding to make when follow-up ends before the last time.</param>
/// <param name="run">Threads and cancellation.</param>
internal sealed class CurveWalk(
    CurveEstimator estimator, SweepInput patients, CurveInfluence? influence, Findings findings, Finding ending, RunContext run)
{
    private readonly RiskSweep sweep = new(patients, estimator.Weighting, run);
    private readonly bool isWeighted = estimator.Weighting == Weighting.PoharPerme;

    /// <summary>Unequal sampling weights lessen the effective size from the start, which is no sign of instability.</summary>
    private readonly double sizePerPerson = EffectiveSizes.PerSampledPerson(patients.Cohort, patients.Rows);

    public CurvePoint[] At(double[] times, double z) => Array.ConvertAll(times, time => At(time, z));

    private CurvePoint At(double time, double z)
    {
        bool isFollowed;
        do
        {
            isFollowed = !sweep.IsOver;
            Step(influence is null ? time : Math.Min(time, influence.Limit));
        }
        while (sweep.Time < time);

        influence?.RecordReading();
        if (!sweep.HasStarted && time > 0)
            findings.Add(Finding.NotStarted, "by", time);
        bool isKnown = sweep.HasStarted && (isFollowed || estimator.Survival.Value == 0);
        var step = sweep.LastStep;
        return new(step.AtRisk, isKnown ? estimator.Estimate(z) : null, isWeighted && step.AtRisk > 0 ? step.EffectiveSize : null);
    }

    private void Step(double limit)
    {
        if (sweep.IsEmpty)
        {
            StepWithoutPatients(limit);
            return;
        }
        sweep.Step(limit);
        var step = sweep.LastStep;
        estimator.Add(step);
        influence?.Record(sweep.Time, step);
        if (step.AllDied)
            findings.Add(sweep.IsOver ? Finding.AllDie : Finding.AllDieBeforeOthersEnter, "at", sweep.Time);
        if (isWeighted)
            findings.CheckWeights(sweep.Time, step.EffectiveSize, step.AtRisk * sizePerPerson);
    }

    /// <summary>No one is at risk: before the first entry, in a gap, or after the last exit.</summary>
    private void StepWithoutPatients(double limit)
    {
        double from = sweep.Time;
        bool hadStarted = sweep.HasStarted;
        bool wasOver = sweep.IsOver;
        sweep.Step(limit);
        influence?.Record(sweep.Time, null);
        if (!hadStarted && sweep.HasStarted)
            findings.Add(Finding.Conditional, "at", sweep.Time);
        else if (hadStarted && estimator.Survival.Value > 0)
            findings.Add(wasOver ? ending : Finding.Gap, "after", from);
    }
}
