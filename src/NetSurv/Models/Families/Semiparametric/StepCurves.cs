using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The curves of a model with step baselines: H(t) sums, over the intervals, r = exp((x - centre) b) times the baseline's rise there up
/// to t. Its derivative in a coefficient sums r x jump x (x - the risk set's mean), and the baseline's own variance sums r^2 x the jumps'
/// variances (Tsiatis 1981). The columns after the coefficients' hold the square roots of those sums, one for each stratum and interval.
/// </summary>
internal sealed class StepCurves(SemiparametricForm form, double[] parameters) : CurveEvaluator
{
    private readonly double[][] coefficients = form.ByInterval(parameters);
    private readonly (int Term, int Column)[][] terms = [.. Enumerable.Range(0, form.IntervalCount).Select(form.ActiveTerms)];
    private readonly Func<double[], int> findStratum = form.Strata.Finder(form.Terms.Covariates);
    private readonly double[] centred = new double[form.Columns.Length];
    private readonly Dictionary<int, Rises> known = [];
    private readonly int[]?[] intervalStarts = new int[form.Strata.Count][];
    private double[] times = [];
    private double[]? stretches;
    private int[] intervals = [];

    public override void SetTimes(ReadOnlySpan<double> times)
    {
        this.times = [.. times];
        stretches = null;
        intervals = Array.ConvertAll(this.times, form.IntervalOf);
        known.Clear();
    }

    public override void SetStretches(double[] edges) => stretches = edges;

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        Clear(cumulativeHazard);
        int stratum = findStratum(subject.Covariates), width = centred.Length;
        var baseline = form.Baselines[stratum];
        int[] starts = intervalStarts[stratum] ??= form.IntervalStarts(baseline.Times, 0, baseline.Times.Length);
        if (!known.TryGetValue(stratum, out var rises))
        {
            rises = Locate(baseline, starts);
            known[stratum] = rises;
        }
        for (int c = 0; c < width; c++)
            centred[c] = subject.Covariates[form.Columns[c]] - form.Centres[c];
        if (hazard is not null)
            Clear(hazard);
        for (int interval = 0; interval < coefficients.Length; interval++)
        {
            double linear = subject.Covariates[^1] - form.Centres[^1];
            for (int c = 0; c < width; c++)
                linear += coefficients[interval][c] * centred[c];
            double risk = Math.Min(Math.Exp(linear), double.MaxValue);
            Lanes.AddScaled(cumulativeHazard.Lanes(0), risk, rises.ByInterval.Lanes(interval));
            if (cumulativeHazard.Columns > 1 + parameters.Length)
                AddGradient(cumulativeHazard, stratum, interval, risk, rises.Counts);
            for (int i = 0; i < times.Length && hazard is not null; i++)
            {
                if (intervals[i] == interval)
                    Set(hazard, i, risk * BaselineHazard(baseline, i, rises.Counts[i]), proportional: true, subject.Covariates);
            }
        }
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope)
    {
        Clear(predictor);
        for (int i = 0; i < times.Length; i++)
        {
            double linear = subject.Covariates[^1];
            for (int c = 0; c < centred.Length; c++)
                linear += coefficients[intervals[i]][c] * subject.Covariates[form.Columns[c]];
            Set(predictor, i, linear, proportional: false, subject.Covariates);
        }
        if (slope is not null)
            Clear(slope);
    }

    private void Clear(Tile curve)
    {
        for (int column = 0; column < curve.Resize(times.Length).Columns; column++)
            curve[column].Clear();
    }

    /// <summary>Sets a value that is linear in the terms, or the exponential of such a one.</summary>
    private void Set(Tile curve, int i, double value, bool proportional, double[] covariates)
    {
        curve.At(0, i) = value;
        if (curve.Columns == 1)
            return;
        foreach (var (term, c) in terms[intervals[i]])
            curve.At(1 + term, i) = covariates[form.Columns[c]] * (proportional ? value : 1);
    }

    /// <summary>The baseline hazard at time i, up to which there are so many jumps; 1 where only ratios of hazards are wanted.</summary>
    private double BaselineHazard(Baseline baseline, int i, int jumps)
    {
        if (baseline.Excess is not { } excess || Use == HazardUse.Ratio)
            return 1;
        bool isDeathTime = jumps > 0 && times[i] <= TimeIndex.Tied(baseline.Times[jumps - 1]);
        return Use == HazardUse.OwnDeath && isDeathTime ? excess.Hazards[jumps - 1] : excess.Smoothed.At(times[i]);
    }

    private Rises Locate(Baseline baseline, int[] starts)
    {
        var rises = new Rises(Array.ConvertAll(times, baseline.Index.CountUpTo), new(coefficients.Length, times.Length));
        double[] sums = baseline.Cumulative;
        for (int i = 0; i < times.Length; i++)
        {
            double level = stretches is null ? sums[rises.Counts[i]] : baseline.MeanOver(stretches[i], stretches[i + 1]);
            for (int interval = 0; interval <= intervals[i]; interval++)
            {
                rises.ByInterval.At(interval, i) =
                    Math.Clamp(level, sums[starts[interval]], sums[starts[interval + 1]]) - sums[starts[interval]];
            }
        }
        return rises;
    }

    private void AddGradient(Tile curve, int stratum, int interval, double risk, int[] counts)
    {
        var baseline = form.Baselines[stratum];
        int width = centred.Length, from = intervalStarts[stratum]![interval],
            own = 1 + parameters.Length + stratum * coefficients.Length + interval;
        double[] sums = baseline.Cumulative, means = baseline.CumulativeMeans(width), variances = baseline.CumulativeVariances;
        for (int i = 0; i < counts.Length; i++)
        {
            int to = Math.Clamp(counts[i], from, intervalStarts[stratum]![interval + 1]);
            curve.At(own, i) = risk * Math.Sqrt(variances[to] - variances[from]);
            foreach (var (term, c) in terms[interval])
                curve.At(1 + term, i) += risk * (centred[c] * (sums[to] - sums[from]) - (means[to * width + c] - means[from * width + c]));
        }
    }

    /// <summary>For one stratum and each time: the jumps up to it, and the baseline's rise up to it within each interval.</summary>
    private sealed record Rises(int[] Counts, Tile ByInterval);
}
