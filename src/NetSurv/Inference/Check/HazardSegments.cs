using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// A stratum's death times in runs over which each person's fitted hazard is taken as constant, up to a factor that all share. That is
/// exact for Cox, EM and piecewise models. A smooth hazard gets a run for each time while that is cheap, and else some hundreds of runs.
/// </summary>
/// <param name="Starts">Each run's first time, and then the end.</param>
/// <param name="Points">The time in years at which each run's hazard is taken.</param>
internal sealed record HazardSegments(int[] Starts, double[] Points)
{
    private const int LeastRuns = 256;
    private const int CheapEvaluations = 20_000_000;

    public static HazardSegments Of(ModelForm form, RiskSets sets, int stratum, double[] deaths)
    {
        int first = sets.StratumStarts[stratum], end = sets.StratumStarts[stratum + 1];
        int[] starts = form is SemiparametricForm steps ? [.. steps.IntervalStarts(sets.Times, first, end).Distinct()]
            : Runs(sets, form.Kinks, deaths);
        double MeanTime(int from, int to) =>
            to == from + 1 ? sets.Times[from] : Lanes.Dot(deaths.AsSpan(from..to), sets.Times.AsSpan(from..to)) / deaths[from..to].Sum();

        return new(starts, [.. starts.Zip(starts.Skip(1), MeanTime)]);
    }

    /// <summary>The runs that reach into some times, cut to them.</summary>
    public HazardSegments Within(int first, int end)
    {
        int[] runs = [.. Enumerable.Range(0, Points.Length).Where(run => Starts[run] < end && Starts[run + 1] > first)];
        return new([.. runs.Select(run => Math.Max(Starts[run], first)), end], [.. runs.Select(run => Points[run])]);
    }

    /// <summary>A run is short both in deaths and in log time, and has no kink. A death on a kink stands alone.</summary>
    private static int[] Runs(RiskSets sets, double[] kinks, double[] deaths)
    {
        double[] times = sets.Times;
        int runs = Math.Max(LeastRuns, CheapEvaluations / sets.Rows.Length);
        if (times.Length <= runs)
            return [.. Enumerable.Range(0, times.Length + 1)];
        double total = deaths.Sum(), span = Math.Log(times[^1] / times[0]), held = deaths[0];
        List<int> starts = [0];
        for (int time = 1, kink = 0; time < times.Length; held += deaths[time++])
        {
            while (kink < kinks.Length && TimeIndex.Tied(kinks[kink]) < times[time - 1])
                kink++;
            bool crosses = kink < kinks.Length && kinks[kink] <= TimeIndex.Tied(times[time]);
            if (!crosses && held / total + Math.Log(times[time] / times[starts[^1]]) / span < 2.0 / runs)
                continue;
            starts.Add(time);
            held = 0;
        }
        return [.. starts, times.Length];
    }
}
