using System.Collections.Concurrent;
using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Items of one stratum that one task sums for one interval.</summary>
/// <param name="Interval">Whose coefficients apply.</param>
/// <param name="FirstTime">The stratum's first death time in the interval.</param>
/// <param name="EndTime">The time after its last.</param>
/// <param name="Start">The first item.</param>
/// <param name="End">The item after the last. No block ends among one time's deaths.</param>
internal sealed record RiskBlock(int Interval, int FirstTime, int EndTime, int Start, int End);

/// <summary>
/// Is given a death time's sums of risk x covariates, over the risk set and over the tied deaths, both divided by the total risk.
/// </summary>
internal delegate void TimeVisitor(int time, in TiedDeaths deaths, ReadOnlySpan<double> atRisk, ReadOnlySpan<double> dying);

/// <summary>
/// Cox's partial likelihood, in which a death may count in part. With r = exp(xb) and the cumulative baseline hazard H that a row is
/// exposed to, the score is the sum of x (d - r H), and the information the sum of r H x x' less the outer products of the risk sets'
/// means. Running sums over the sorted items give those means; each block starts from the total of the blocks after it.
/// </summary>
internal sealed class PartialLikelihood
{
    private const long MostTiedDeaths = 1_000_000_000;

    private readonly SemiparametricForm form;
    private readonly RiskBlock[] blocks;
    private readonly ConcurrentQueue<RiskKernel> idleKernels = [];

    /// <summary>For each block, the sums of risk x each column, and then of risk, over the items after it.</summary>
    private readonly CompensatedSum[][] carries;

    /// <summary>Kept where times are few, and ties make them costly.</summary>
    private readonly TiedDeaths[]? knownDeaths;
    private double[][] coefficients = [];

    public PartialLikelihood(SemiparametricForm form, Cohort cohort, RunContext run)
    {
        this.form = form;
        Sets = new(cohort, form.Strata.OfRows(form.Terms.Covariates, cohort.Data), form.Strata.Count, run);
        Design = new(form, cohort.Data, Sets);
        if (form.Ties == Ties.Efron && Sets is { WeightsAreCopies: true, Weights: not null })
            Limits.Check((long)cohort.Totals.Deaths, MostTiedDeaths, "The deaths that ⟦Weights⟧ stand for", "Use ⟦Ties=breslow⟧.");
        blocks = [.. Blocks()];
        carries = [.. blocks.Select(_ => new CompensatedSum[Design.Centres.Length])];
        knownDeaths = Sets.Times.Length < Math.Max(10_000, Sets.Rows.Length / 8) ? new TiedDeaths[Sets.Times.Length] : null;
        Shares = Sets.Deaths;
        Risks = GC.AllocateUninitializedArray<double>(Sets.Rows.Length);
        Totals = GC.AllocateUninitializedArray<double>(Sets.Times.Length);
        Jumps = GC.AllocateUninitializedArray<double>(Sets.Times.Length);
        Cumulative = new CompensatedSum[Sets.Times.Length + 1];
    }

    public RiskSets Sets { get; }

    public CentredDesign Design { get; }

    /// <summary>How much of a death each item counts as. The rest of it is censored.</summary>
    public double[] Shares { get; set; }

    /// <summary>Each item's weight x exp(xb), at its own time.</summary>
    public double[] Risks { get; }

    /// <summary>The total risk at each time.</summary>
    public double[] Totals { get; }

    /// <summary>The baseline's increment at each time.</summary>
    public double[] Jumps { get; }

    /// <summary>The sum of the increments before each time.</summary>
    public CompensatedSum[] Cumulative { get; }

    public Evaluation Evaluate(double[] parameters)
    {
        SetParameters(parameters);
        return Sum();
    }

    /// <summary>Computes the risks and their totals, which do not depend on the shares.</summary>
    public void SetParameters(double[] parameters)
    {
        coefficients = form.ByInterval(parameters);
        ForBlocks((kernel, b) => kernel.Weigh(blocks[b], coefficients[blocks[b].Interval], carries[b]));
        var after = new CompensatedSum[Design.Centres.Length];
        for (int b = blocks.Length - 1; b >= 0; b--)
        {
            if (b + 1 < blocks.Length && blocks[b + 1].FirstTime != blocks[b].FirstTime)
                Array.Clear(after);
            for (int c = 0; c < after.Length; c++)
            {
                var own = carries[b][c];
                carries[b][c] = after[c];
                after[c].Add(own);
            }
        }
        Sets.Run.For(blocks.Length, b => SumRisks(blocks[b], carries[b][^1]));
    }

    /// <summary>
    /// The likelihood at the parameters that were set. With lessMissing, shares are probabilities, and the information leaves out what is
    /// lost by not knowing the causes (equation 6 of Pohar Perme, Henderson and Stare 2009).
    /// </summary>
    public Evaluation Sum(bool lessMissing = false)
    {
        double denominators = SumJumps();
        int size = form.Terms.Count;
        double[] sums = Sets.Run.SumBlocks(blocks.Length, size * size + size + 1, 1, () => 0, (b, _, block, _) => WithKernel(kernel =>
        {
            kernel.Sweep(blocks[b], coefficients[blocks[b].Interval], carries[b], lessMissing, null);
            kernel.AddTo(block, form.ActiveTerms(blocks[b].Interval), size);
        }));
        return new(sums[^1] - denominators, sums[(size * size)..^1], Symmetric.FromLower(size, sums));
    }

    /// <summary>Computes the jumps, and shows each death time to the visitor, in any order and on any thread.</summary>
    public void Visit(TimeVisitor visitor)
    {
        SumJumps();
        ForBlocks((kernel, b) => kernel.Sweep(blocks[b], coefficients[blocks[b].Interval], carries[b], false, visitor));
    }

    /// <summary>A time's deaths, once the jumps are computed.</summary>
    public TiedDeaths DeathsAt(int time) => knownDeaths?[time] ?? CountDeaths(time);

    private TiedDeaths CountDeaths(int time)
    {
        int start = Sets.Starts[time], rows = Sets.DeathEnds[time] - start;
        if (rows == 1 && Sets.Weights is null)
            return TiedDeaths.Breslow(Shares[start]);
        ReadOnlySpan<double> shares = Shares.AsSpan(start, rows), weights = (Sets.Weights ?? Sets.Deaths).AsSpan(start, rows);
        double deaths = Lanes.Dot(shares, weights);
        double risk = Lanes.Dot(shares, Risks.AsSpan(start, rows));
        double count = rows - shares.Count(0.0);
        if (Sets is { WeightsAreCopies: true, Weights: not null })
        {
            for (int i = 0; i < rows; i++)
                count += shares[i] == 0 ? 0 : weights[i] - 1;
        }
        return form.Ties == Ties.Efron ? TiedDeaths.Efron(deaths, count, risk / Totals[time]) : TiedDeaths.Breslow(deaths);
    }

    private IEnumerable<RiskBlock> Blocks()
    {
        int size = RowBlocks.Size(Sets.Rows.Length);
        for (int stratum = 0; stratum < form.Strata.Count; stratum++)
        {
            int[] cuts = form.IntervalStarts(Sets.Times, Sets.StratumStarts[stratum], Sets.StratumStarts[stratum + 1]);
            for (int interval = 0; interval + 1 < cuts.Length; interval++)
            {
                if (cuts[interval] == cuts[interval + 1])
                    continue;

                // The interval's own items come first, and then those of later intervals, who are at risk in it too.
                int own = Sets.Starts[cuts[interval + 1]], last = Sets.Starts[cuts[^1]];
                int start = Sets.Starts[cuts[interval]];
                while (start < last)
                {
                    int end = (int)Math.Min((long)start + size, start < own ? own : last);
                    end = Math.Max(end, Sets.DeathEnds[Sets.Ends[end - 1] - 1]);
                    yield return new(interval, cuts[interval], cuts[interval + 1], start, end);
                    start = end;
                }
            }
        }
    }

    /// <summary>The times of the block's interval whose deaths are in the block.</summary>
    private (int First, int End) TimesOf(RiskBlock block)
    {
        int first = Sets.Ends[block.Start] - 1;
        return (Sets.Starts[first] == block.Start ? first : first + 1, Math.Min(block.EndTime, Sets.Ends[block.End - 1]));
    }

    private void SumRisks(RiskBlock block, CompensatedSum sum)
    {
        var (first, end) = TimesOf(block);
        double[] risks = Risks, totals = Totals;
        int[] ends = Sets.Ends;
        int start = first < end ? Sets.Starts[first] : block.End;
        for (int item = block.End - 1; item >= start; item--)
        {
            sum.Add(risks[item]);
            totals[ends[item] - 1] = sum.Value;
        }
    }

    /// <summary>Returns the sum of the logarithms of the likelihood's denominators.</summary>
    private double SumJumps()
    {
        double[] logs = Sets.Run.SumBlocks(blocks.Length, 1, 1, () => new Tile(2), (b, _, sum, work) =>
        {
            for (var (first, end) = TimesOf(blocks[b]); first < end; first += Tile.Rows)
            {
                work.Resize(Math.Min(Tile.Rows, end - first)).Load(0, Totals.AsSpan(first, work.Count));
                work[1].Clear();
                for (int i = 0; i < work.Count; i++)
                {
                    var deaths = CountDeaths(first + i);
                    knownDeaths?[first + i] = deaths;
                    Jumps[first + i] = deaths.Inverse / Totals[first + i];
                    work.At(1, i) = deaths.Deaths;
                    sum[0] += deaths.Logarithm;
                }
                foreach (ref var lane in work.Lanes(0))
                    lane = System.Numerics.Vector.Log(lane);
                sum[0] += Lanes.Dot(work.Lanes(0), work.Lanes(1));
            }
        });
        CompensatedSum running = default;
        for (int time = 0; time < Jumps.Length; time++)
        {
            running.Add(Jumps[time]);
            Cumulative[time + 1] = running;
        }
        return logs[0];
    }

    private void ForBlocks(Action<RiskKernel, int> task) => Sets.Run.For(blocks.Length, b => WithKernel(kernel => task(kernel, b)));

    private void WithKernel(Action<RiskKernel> use)
    {
        var kernel = idleKernels.TryDequeue(out var idle) ? idle : new RiskKernel(this);
        use(kernel);
        idleKernels.Enqueue(kernel);
    }
}
