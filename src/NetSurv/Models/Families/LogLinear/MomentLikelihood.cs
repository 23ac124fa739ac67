using System.Collections.Concurrent;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A cohort laid out for <see cref="MomentKernel"/>.</summary>
/// <param name="Design">The covariates.</param>
/// <param name="Entries">Each row's entry, on the model's axis.</param>
/// <param name="Exits">Its exit, on that axis.</param>
/// <param name="DeathPoints">The point at which the predictor gives its hazard at exit.</param>
/// <param name="Weights">Its weight; null if all are 1.</param>
/// <param name="Deaths">Its weight if it ends in a death, and else 0.</param>
/// <param name="Rates">The expected rate at its death.</param>
internal sealed record MomentRows(
    DesignRows Design, double[] Entries, double[] Exits, double[] DeathPoints, double[]? Weights, double[] Deaths, double[] Rates)
{
    /// <summary>By panel and row, weights that take the place of the rows' own; null if there are none.</summary>
    public double[][]? PanelWeights { get; init; }
}

/// <summary>
/// The likelihood of <see cref="ExposureLikelihood"/>, on the same panels, for models in which rows cannot share their work:
/// time-dependent effects of continuous covariates, tensors of time and covariates, and random effects.
/// </summary>
internal sealed class MomentLikelihood : Likelihood
{
    private const int LeastBlock = 4096;
    private const int LeastRowsToShare = 2000;
    private const int MostSharedValues = 128;

    /// <summary>A rough information is taken from one block of rows in so many.</summary>
    private const int RoughStride = 6;

    private readonly Cohort cohort;
    private readonly RunContext run;
    private readonly MomentLayout layout;
    private readonly MomentRows rows;
    private readonly SharedPanels? shared;
    private readonly int blockSize;

    /// <summary>The rows, sorted within each block by their exit or its panel.</summary>
    private readonly int[] order;
    private readonly ConcurrentQueue<MomentKernel> idleKernels = [];

    public MomentLikelihood(ModelTerms terms, TimePanels panels, Cohort cohort, RunContext run)
    {
        this.cohort = cohort;
        this.run = run;
        layout = new(terms, panels);
        double[] entries = panels.LogTime ? Lanes.Log(cohort.Entry, run) : cohort.Entry;
        double[] exits = panels.LogTime ? cohort.LogExits(run) : cohort.Exit;

        int count = cohort.Count;
        double[] ForEachRow() => HugePages.Allocate<double>(count);
        double[] deathPoints = panels.Order > 1 ? exits : ForEachRow();
        rows = new(terms.Covariates.Bind(cohort.Data), entries, exits, deathPoints, cohort.Weights, ForEachRow(), ForEachRow());
        order = HugePages.Allocate<int>(count);
        bool mayShare = count >= LeastRowsToShare && terms.Penalised.Length == 0 && !layout.IsProportional;
        shared = mayShare ? SharedPanels.Of(rows, panels, run) : null;

        // In a longer block, more of the tiles lie within one panel.
        blockSize = RowBlocks.Size(count, shared is null ? LeastBlock : 4 * LeastBlock);
        run.For((count + blockSize - 1) / blockSize, block => Arrange(block * blockSize, Math.Min(count, (block + 1) * blockSize)));
    }

    /// <summary>The quicker of the two likelihoods for these terms.</summary>
    public static Likelihood For(ModelTerms terms, TimePanels panels, Cohort cohort, RunContext run)
    {
        // A factor leaves few patterns of covariates, whose rows share their integrals. A continuous covariate leaves too many.
        bool HasManyValues(Variable variable) =>
            variable.Parse().Evaluate(cohort.Data).Distinct(MostSharedValues).Length > MostSharedValues;
        bool VariesByRow(Variable variable) => variable is not FactorVariable && (terms.Penalised.Length > 0 || HasManyValues(variable));

        var timeDependent = terms.Covariates.Variables.Gather(terms.TimeDependentVariables);
        bool needsMoments = terms.DiagonalEffect is not null || timeDependent.Any(VariesByRow);
        return needsMoments ? new MomentLikelihood(terms, panels, cohort, run) : new ExposureLikelihood(terms, panels, cohort, run);
    }

    public override Func<double[], Evaluation>? Rough => cohort.Count >= 4 * RoughStride * blockSize
        ? parameters => Sum(parameters, clusters: null, withDeaths: true, RoughStride)
        : null;

    public override double[] Start() => ConstantOnly(layout.Terms, CrudeLogRate(cohort, rows.Design));

    public override Evaluation Evaluate(double[] parameters) => Sum(parameters, clusters: null, withDeaths: true);

    public override Evaluation Evaluate(double[] parameters, ClusterSums clusters) => Sum(parameters, clusters, withDeaths: true);

    /// <summary>The information of the integrals where the hazard is constant is X'X weighted by person-time.</summary>
    public override Symmetric CrossProducts() => Sum(Start(), clusters: null, withDeaths: false).Information;

    public override double[] RowScores(double[] parameters)
    {
        var scores = new double[cohort.Count * parameters.Length];
        var kernel = new MomentKernel(layout);
        kernel.SetParameters(parameters);
        foreach (var some in new RowTiles(0, cohort.Count, order))
        {
            kernel.Load(rows, some, withDeaths: true);
            kernel.CopyScores(some, scores);
        }
        return scores;
    }

    private void Arrange(int start, int end)
    {
        for (int row = start; row < end; row++)
        {
            order[row] = row;
            if (rows.DeathPoints != rows.Exits)
                rows.DeathPoints[row] = layout.Panels.PointOf(cohort.Exit[row]);
            rows.Deaths[row] = cohort.Deaths(row);
            rows.Rates[row] = cohort.ExpectedRate(row) * (cohort.Outcomes.IsDeath(row) ? 1 : 0);
        }
        if (shared is null)
            cohort.Exit[start..end].AsSpan().Sort(order.AsSpan(start..end));
        else
            SortByPanel(start, end);
    }

    /// <summary>Where whole panels are shared, a row keeps only the panel of its exit, so a finer order would gain nothing.</summary>
    private void SortByPanel(int start, int end)
    {
        int[] sorted = new Groups(shared!.ExitPanels[start..end], layout.Panels.Count).Order;
        for (int i = 0; i < sorted.Length; i++)
            order[start + i] = start + sorted[i];
    }

    private Evaluation Sum(double[] parameters, ClusterSums? clusters, bool withDeaths, int stride = 1)
    {
        double[] sums = SumRows(new(shared?.Rows ?? rows, order, blockSize, withDeaths, stride), parameters, clusters);
        if (shared is not null)
        {
            var overPatterns = new Pass(shared.Patterns, Sequence: null, LeastBlock / 4, WithDeaths: false, Stride: 1);
            Lanes.AddScaled(sums.AsSpan(), 1, SumRows(overPatterns, parameters, clusters: null));
        }
        return MomentKernel.Unpack(layout, sums);
    }

    private double[] SumRows(Pass pass, double[] parameters, ClusterSums? clusters)
    {
        int count = pass.Rows.Exits.Length;
        double[] sums = run.SumBlocks(count, MomentKernel.SumCount(layout), pass.BlockSize, () => 0, (start, end, block, _) =>
        {
            var kernel = idleKernels.TryDequeue(out var idle) ? idle : new MomentKernel(layout);
            kernel.SetParameters(parameters);
            kernel.WithInformation = start / pass.BlockSize % pass.Stride == 0;
            foreach (var some in new RowTiles(start, end, pass.Sequence))
            {
                kernel.Load(pass.Rows, some, pass.WithDeaths);
                kernel.AddTo(block);
                if (clusters is null)
                    continue;
                clusters.SetRows(pass.Rows.Design, some);
                kernel.AddTo(clusters);
            }
            idleKernels.Enqueue(kernel);
        });
        if (pass.Stride == 1)
            return sums;

        var (periods, rest) = Math.DivRem(count, pass.Stride * pass.BlockSize);
        double scale = count / ((double)periods * pass.BlockSize + Math.Min(rest, pass.BlockSize));
        foreach (ref double entry in sums.AsSpan(0, layout.Order.Length * layout.Order.Length))
            entry *= scale;
        return sums;
    }

    /// <summary>Some rows, in a sequence and in blocks. The information is scaled up from one block in every stride.</summary>
    private sealed record Pass(MomentRows Rows, int[]? Sequence, int BlockSize, bool WithDeaths, int Stride);
}
