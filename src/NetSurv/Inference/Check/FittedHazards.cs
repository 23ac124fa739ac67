using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// A stratum's death times in runs, over which each person's fitted hazard is constant up to a factor that all share. That is exact for
/// proportional hazards and for step models. Any other hazard gets a run for each time while that is cheap, and else some hundreds of runs.
/// </summary>
internal sealed class FittedHazards
{
    private const int LeastRuns = 256;
    private const int CheapEvaluations = 20_000_000;
    private const int TimesAtOnce = 1024;

    private readonly Model model;

    /// <summary>The time in years at which each run's hazard is taken.</summary>
    private readonly double[] points = [];

    /// <summary>Where hazards are proportional, the covariates of the person whose hazard is the shared factor; else null.</summary>
    private readonly double[]? reference;

    public FittedHazards(Model model, RiskSets sets, int stratum, double[] deaths, double[] anyonesCovariates)
    {
        this.model = model;
        int first = sets.StratumStarts[stratum], end = sets.StratumStarts[stratum + 1];
        if (IsProportionalCurve(model.Form))
        {
            reference = anyonesCovariates;
            Starts = [first];
            Factors = HazardsOf(reference, sets);
            return;
        }

        var steps = model.Form as SemiparametricForm;
        int[] edges = steps is null ? Runs(sets, model.Form.Kinks, deaths) : [.. steps.IntervalStarts(sets.Times, first, end).Distinct()];
        double MeanTime(int from, int to) =>
            to == from + 1 ? sets.Times[from] : Lanes.Dot(deaths.AsSpan(from..to), sets.Times.AsSpan(from..to)) / deaths[from..to].Sum();

        Starts = edges[..^1];
        points = [.. edges.Zip(edges.Skip(1), MeanTime)];
        Factors = steps?.Baselines[stratum].Excess?.Hazards;
        IsApproximate = model.Form is not (SemiparametricForm or PiecewiseForm) && points.Length < end - first;
    }

    /// <summary>Each run's first time.</summary>
    public int[] Starts { get; }

    /// <summary>The shared factor at each of the stratum's times; null if it is 1.</summary>
    public double[]? Factors { get; }

    /// <summary>Whether a smooth hazard is taken as constant over runs of several times.</summary>
    public bool IsApproximate { get; }

    /// <summary>
    /// Gives a person's hazard in each run, from the design's columns. Each thread needs its own, and the tile is reused.
    /// </summary>
    public Func<double[], Tile> CreateEvaluator()
    {
        var hazards = new Tile(1, 1);
        if (reference is not null)
        {
            var terms = new TermsOverTime(model.Form.Terms, model.State.Coefficients);
            double centre = terms.Fixed(reference);
            return covariates =>
            {
                hazards.At(0, 0) = Math.Exp(terms.Fixed(covariates) - centre);
                return hazards;
            };
        }

        var curves = model.Form.Curves(model.State.Coefficients);
        var cumulative = new Tile(1, 0);
        curves.Use = HazardUse.Ratio;
        curves.SetTimes(points);
        return covariates =>
        {
            curves.Hazards(new(covariates), cumulative, hazards);
            return hazards;
        };
    }

    /// <summary>The run that a time belongs to.</summary>
    public int RunOf(int time)
    {
        int found = Starts.Length == 1 ? 0 : Array.BinarySearch(Starts, time);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>Whether the hazard is one parametric curve times the exponential of the terms that are free of time.</summary>
    private static bool IsProportionalCurve(ModelForm form) =>
        form is FlexibleForm { Scale: Scale.Hazard } or LogHazardForm or PiecewiseForm && form.Terms.TimeDependentColumns.Length == 0;

    /// <summary>
    /// Each run's first time, and then the end. A run is short both in deaths and in log time, and has no kink. A death on a kink stands
    /// alone.
    /// </summary>
    private static int[] Runs(RiskSets sets, double[] kinks, double[] deaths)
    {
        double[] times = sets.Times;
        int runs = Math.Max(LeastRuns, CheapEvaluations / sets.Rows.Length);
        if (times.Length <= runs)
            return [.. Enumerable.Range(0, times.Length + 1)];

        double total = deaths.Sum();
        double logSpan = Math.Log(times[^1] / times[0]);
        double deathsInRun = deaths[0];
        int kink = 0;
        List<int> starts = [0];
        for (int time = 1; time < times.Length; time++)
        {
            while (kink < kinks.Length && TimeIndex.Tied(kinks[kink]) < times[time - 1])
                kink++;
            bool crossesKink = kink < kinks.Length && kinks[kink] <= TimeIndex.Tied(times[time]);
            double length = deathsInRun / total + Math.Log(times[time] / times[starts[^1]]) / logSpan;
            if (crossesKink || length >= 2.0 / runs)
            {
                starts.Add(time);
                deathsInRun = 0;
            }
            deathsInRun += deaths[time];
        }
        return [.. starts, times.Length];
    }

    private double[] HazardsOf(double[] covariates, RiskSets sets)
    {
        var all = new double[sets.Times.Length];
        sets.Run.ForBlocks(all.Length, (start, end) =>
        {
            var curves = model.Form.Curves(model.State.Coefficients);
            Tile cumulative = new(1, 0), hazards = new(1, 0);
            for (int first = start; first < end; first += TimesAtOnce)
            {
                int count = Math.Min(TimesAtOnce, end - first);
                curves.SetTimes(sets.Times.AsSpan(first, count));
                curves.Hazards(new(covariates), cumulative, hazards);
                hazards[0][..count].CopyTo(all.AsSpan(first));
            }
        });
        return all;
    }
}
