using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Sums the flexible model's likelihood over a cohort, strip by strip.</summary>
internal sealed class FlexibleLikelihood(FlexibleForm form, Cohort cohort, RunContext run) : Likelihood
{
    private const int Strip = DeathsFirst.Strip;

    /// <summary>A rough information is taken from one strip in so many.</summary>
    private const int RoughStride = 8;

    /// <summary>With fewer terms, the information is too little of the work for that to pay.</summary>
    private const int ManyTerms = 10;

    private readonly DesignRows design = form.Terms.Covariates.Bind(cohort.Data);
    private readonly double[] logExits = cohort.LogExits(run);

    public override Func<double[], Evaluation>? Rough =>
        form.Terms.Count >= ManyTerms && Strips >= 4 * RoughStride ? parameters => Evaluate(parameters, RoughStride) : null;

    private int Strips => (cohort.Count + Strip - 1) / Strip;

    private DeathsFirst Rows => field ??= DeathsFirst.Of(cohort, run);

    public override Evaluation Evaluate(double[] parameters) => Evaluate(parameters, stride: 1);

    public override Evaluation Evaluate(double[] parameters, ClusterSums clusters)
    {
        var sums = new double[FlexibleKernel.SumCount(form)];
        var kernel = FlexibleKernel.For(form);
        Visit(Rows, 0, cohort.Count, kernel, parameters, rows =>
        {
            kernel.AddTo(sums);
            clusters.SetRows(design, rows);
            kernel.AddTo(clusters);
        });
        return FlexibleKernel.Unpack(form, sums);
    }

    public override double[] RowScores(double[] parameters)
    {
        var scores = new double[cohort.Count * parameters.Length];
        var kernel = FlexibleKernel.For(form);
        Visit(Rows, 0, cohort.Count, kernel, parameters, rows => kernel.AddScores(rows, scores));
        return scores;
    }

    public override Symmetric CrossProducts()
    {
        int size = form.Terms.Count;
        double[] sums = run.SumBlocks(cohort.Count, size * size, (start, end, block) =>
        {
            var kernel = FlexibleKernel.For(form);
            foreach (var rows in new RowTiles(start, end))
                kernel.AddCrossProducts(design, rows, logExits, cohort.Weights, block);
        });
        return Symmetric.FromLower(size, sums);
    }

    /// <summary>
    /// Where a level has no deaths, its main effect alone takes its hazard to zero, and no shape over time is left to estimate.
    /// </summary>
    public override IEnumerable<int> Uninformed()
    {
        var unseen = form.Terms.TimeDependentColumns.ToList();
        if (unseen.Count == 0)
            return [];
        var tile = new Tile(design.OffsetColumn + 1);
        for (int strip = 0; strip < Strips && unseen.Count > 0; strip++)
        {
            foreach (var rows in new RowTiles(strip * Strip, Rows.DeathsEnd[strip], Rows.Order))
            {
                design.Fill(rows, tile);
                unseen.RemoveAll(column => Lanes.Dot(tile.Lanes(column), tile.Lanes(column)) > 0);
            }
        }
        return form.Terms.Where(term => term.HasTime && unseen.Contains(term.Covariate));
    }

    /// <summary>
    /// The exponential model, e = ln(deaths / person-time) + ln t. Every basis has a sum of columns that is monotone in time,
    /// so scaling that sum to that model's rise gives a hazard that is nowhere negative.
    /// </summary>
    public override double[] Start()
    {
        var terms = form.Terms;
        var (first, last) = Lanes.Range(logExits);
        var ends = terms.Bases[0].At(first, last).Values;
        double[] weights = terms.Bases[0].MonotoneWeights;
        double SumAt(int end) => weights.Select((weight, column) => weight * ends[column][end]).Sum();

        double share = form.Rules.StartingShare;
        double slope = share * (last - first) / (SumAt(1) - SumAt(0));
        var start = new double[form.ParameterNames.Length];
        foreach (var (term, weight) in terms.Where(term => term is { HasTime: true, HasCovariate: false }).Zip(weights))
            start[term] = slope * weight;
        if (terms.Constant >= 0)
            start[terms.Constant] = share * (CrudeLogRate(cohort, design) + last) - slope * SumAt(1);
        return start;
    }

    /// <summary>The information is scaled up from evenly spread strips, unless the stride is 1.</summary>
    private Evaluation Evaluate(double[] parameters, int stride)
    {
        var arranged = Rows;
        int size = (RowBlocks.Size(cohort.Count, least: Strip) + Strip - 1) / Strip * Strip;
        double[] sums = run.SumBlocks(cohort.Count, FlexibleKernel.SumCount(form), size, () => 0, (start, end, block, _) =>
        {
            var kernel = FlexibleKernel.For(form);
            for (int first = start; first < end; first += Strip)
            {
                kernel.ScoresOnly = first / Strip % stride != 0;
                Action<double[]> add = kernel.ScoresOnly ? kernel.AddWithoutInformation : kernel.AddTo;
                Visit(arranged, first, Math.Min(end, first + Strip), kernel, parameters, _ => add(block));
            }
        });
        var evaluation = FlexibleKernel.Unpack(form, sums);
        double scale = Strips / Math.Ceiling(Strips / (double)stride);
        foreach (ref double entry in evaluation.Information.Values.AsSpan())
            entry *= scale;
        return evaluation;
    }

    /// <summary>Loads each tile into the kernel in turn. A delayed entry is a censored row with its weight negated.</summary>
    private void Visit(DeathsFirst arranged, int start, int end, FlexibleKernel kernel, double[] parameters, Action<ReadOnlySpan<int>> use)
    {
        for (int strip = start / Strip; strip * Strip < end; strip++)
        {
            int position = strip * Strip;
            foreach (var rows in new RowTiles(position, arranged.DeathsEnd[strip], arranged.Order))
            {
                kernel.Load(design, rows, logExits, cohort.Weights, 1, arranged.ScaledRates.AsSpan(position, rows.Length), parameters);
                position += rows.Length;
                use(rows);
            }
            foreach (var rows in new RowTiles(position, Math.Min(end, (strip + 1) * Strip), arranged.Order))
            {
                kernel.Load(design, rows, logExits, cohort.Weights, 1, [], parameters);
                use(rows);
            }
            foreach (var rows in new RowTiles(0, arranged.LateEntries[strip].Length, arranged.LateEntries[strip]))
            {
                kernel.Load(design, rows, arranged.LogEntries!, cohort.Weights, -1, [], parameters);
                use(rows);
            }
        }
    }
}
