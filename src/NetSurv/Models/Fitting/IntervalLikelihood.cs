using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Any family's likelihood where some deaths are known only to lie within intervals. A death in (a, b] adds
/// ln[S(a) - S(b) exp(-(H*(b) - H*(a)))] - ln S(t0). That is the term of a row censored at a, which the family's own likelihood gives,
/// plus ln(1 - exp(-D)), where D is the rise of the expected and the excess cumulative hazard over the interval.
/// </summary>
internal sealed class IntervalLikelihood : Likelihood
{
    private readonly Cohort cohort;
    private readonly RunContext run;
    private readonly DesignRows design;
    private readonly Func<IntervalHazard> createHazard;

    /// <summary>The family's likelihood with the deaths at their midpoints. It serves to start from, and to find collinear terms.</summary>
    private readonly Lazy<Likelihood> atMidpoints;

    /// <summary>The family's likelihood of all that happens before the intervals; null if they all start at entry.</summary>
    private readonly Likelihood? beforeIntervals;
    private readonly int[] rowsBefore;
    private readonly int[] deaths;

    /// <summary>H*(b) - H*(a), at each death's own row.</summary>
    private readonly double[] expected;

    public IntervalLikelihood(
        Func<Cohort, Likelihood> exactLikelihood, IntervalHazardSource hazards, CovariateDesign covariates, Cohort cohort, RunContext run)
    {
        this.cohort = cohort;
        this.run = run;
        design = covariates.Bind(cohort.Data);
        createHazard = () => hazards(cohort, design);
        atMidpoints = new(() => exactLikelihood(cohort));

        (var before, rowsBefore) = CensorAtIntervals(cohort);
        beforeIntervals = rowsBefore.Length == 0 ? null : exactLikelihood(before);
        deaths = cohort.Outcomes.IntervalRows();
        expected = new double[cohort.Count];
        run.ForBlocks(deaths.Length, (start, end) =>
        {
            foreach (int row in deaths.AsSpan(start..end))
                expected[row] = cohort.ExpectedWithinInterval(row);
        });
    }

    public override double[] Start() => atMidpoints.Value.Start();

    public override Symmetric CrossProducts() => atMidpoints.Value.CrossProducts();

    public override IEnumerable<int> Uninformed() => atMidpoints.Value.Uninformed();

    public override Evaluation Evaluate(double[] parameters)
    {
        int size = parameters.Length;
        double[] sums = run.SumBlocks(
            deaths.Length, IntervalKernel.SumCount(size), RowBlocks.Size(deaths.Length, least: 2560), () => CreateKernel(size),
            (start, end, block, kernel) =>
            {
                foreach (var rows in new RowTiles(start, end, deaths))
                {
                    kernel.Load(rows, parameters);
                    kernel.AddTo(block);
                }
            });
        var withinIntervals = IntervalKernel.Unpack(size, sums);
        return beforeIntervals is null ? withinIntervals : beforeIntervals.Evaluate(parameters) + withinIntervals;
    }

    public override Evaluation Evaluate(double[] parameters, ClusterSums clusters)
    {
        var sums = new double[IntervalKernel.SumCount(parameters.Length)];
        var kernel = CreateKernel(parameters.Length);
        foreach (var rows in new RowTiles(0, deaths.Length, deaths))
        {
            kernel.Load(rows, parameters);
            kernel.AddTo(sums);
            clusters.SetRows(design, rows);
            kernel.AddTo(clusters);
        }
        var withinIntervals = IntervalKernel.Unpack(parameters.Length, sums);
        return beforeIntervals is null ? withinIntervals : beforeIntervals.Evaluate(parameters, clusters) + withinIntervals;
    }

    public override double[] RowScores(double[] parameters)
    {
        int size = parameters.Length;
        var scores = new double[cohort.Count * size];
        double[] before = beforeIntervals?.RowScores(parameters) ?? [];
        for (int i = 0; i < rowsBefore.Length; i++)
            Array.Copy(before, i * size, scores, rowsBefore[i] * size, size);

        var kernel = CreateKernel(size);
        foreach (var rows in new RowTiles(0, deaths.Length, deaths))
        {
            kernel.Load(rows, parameters);
            kernel.AddScores(rows, scores);
        }
        return scores;
    }

    /// <summary>The cohort with each person censored where the interval of their death starts, and the rows that it keeps.</summary>
    private static (Cohort Censored, int[] Rows) CensorAtIntervals(Cohort cohort)
    {
        var outcomes = cohort.Outcomes;
        var exits = new double[cohort.Count];
        double lastAlive = double.PositiveInfinity;
        for (int row = cohort.Count - 1; row >= 0; row--)
        {
            if (cohort.IsLastEpisode(row))
                lastAlive = outcomes.IsWithinInterval(row) ? outcomes.Interval(row).Start : double.PositiveInfinity;
            exits[row] = Math.Min(cohort.Exit[row], lastAlive);
        }
        int[] rows = [.. Enumerable.Range(0, cohort.Count).Where(row => exits[row] > cohort.Entry[row])];
        var censored = cohort.With(exit: exits, outcomes: outcomes.KeepDeaths(row => !outcomes.IsWithinInterval(row)));
        return (censored.Take(rows), rows);
    }

    private IntervalKernel CreateKernel(int size) => new(createHazard(), size, cohort.Weights, expected);
}
