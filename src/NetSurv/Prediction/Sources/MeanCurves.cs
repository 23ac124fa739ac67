using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// The weighted mean of many subjects' curves. They are summed as they are made, so memory does not grow with subjects x times.
/// </summary>
internal sealed class MeanCurves(HazardSource source, Func<SubjectCurves> createCurves, WeightedRows subjects, RunContext run)
    : RowCurves(source)
{
    private const int LeastBlockSize = 1024;

    /// <summary>H = -ln(mean S), and h = mean(S h) / mean(S).</summary>
    public override HazardCurves Hazards(double[] times, bool withHazard, double[]? stretches = null)
    {
        Curve[] means = withHazard || stretches is not null
            ? SurvivalAndDensity(times, withHazard, stretches)
            : [Sum(SurvivalSums.AtEach(times)).Survival];
        var cumulative = means[0].Map(survival => (-Math.Log(survival), -1 / survival));
        for (int i = 0; i < times.Length; i++)
        {
            // The weights sum to 1 only up to rounding.
            if (times[i] == 0)
                cumulative.Set(i, 0);
        }
        return new(cumulative, withHazard ? means[1] / means[0] : default);
    }

    public override Curve[] Means(Func<SubjectCurves, Curve[]> ofSubject) => SumBlocks((subject, start, end) =>
    {
        CurveSum[]? sums = null;
        for (int position = start; position < end; position++)
        {
            subject.MoveTo(subjects.Rows, position);
            var curves = ofSubject(subject);
            sums ??= Array.ConvertAll(curves, _ => new CurveSum());
            for (int k = 0; k < curves.Length; k++)
                sums[k].Add(subjects.Weights[position], curves[k]);
        }
        return sums!;
    });

    /// <summary>The means of weighted sums of survival, and of their weights alone.</summary>
    public (Curve Survival, Curve Weights) Sum(SurvivalSums sums)
    {
        var means = SumBlocks((subject, start, end) =>
        {
            var (survival, weights) = sums.Over(subject, subjects, start, end);
            return [CurveSum.Of(survival), CurveSum.Of(weights)];
        });
        return (means[0], means[1]);
    }

    private Curve[] SurvivalAndDensity(double[] times, bool withDensity, double[]? stretches) => SumBlocks((subject, start, end) =>
    {
        CurveSum survival = new(), density = new();
        var work = new Tile(2, times.Length);
        for (int position = start; position < end; position++)
        {
            subject.MoveTo(subjects.Rows, position);
            var curves = subject.Hazards(times, withDensity, stretches);
            AddSubject(curves, subjects.Weights[position], survival, withDensity ? density : null, work);
        }
        return withDensity ? [survival, density] : [survival];
    });

    /// <summary>Adds w S, whose gradient is -w S grad H, and w S h, whose gradient is w S (grad h - h grad H).</summary>
    private static void AddSubject(HazardCurves curves, double weight, CurveSum survivalSum, CurveSum? densitySum, Tile work)
    {
        Span<Lane> cumulative = curves.Cumulative.Tile.Lanes(0);
        Span<Lane> survival = work.Lanes(0);
        Span<Lane> byCumulative = work.Lanes(1);
        for (int i = 0; i < survival.Length; i++)
        {
            survival[i] = weight * Vector.Exp(-cumulative[i]);
            byCumulative[i] = -survival[i];
        }
        Lanes.AddScaled(survivalSum.Values(work.Count), 1, survival);
        survivalSum.AddGradient(byCumulative, curves.Cumulative);
        if (densitySum is null)
            return;

        Span<Lane> hazard = curves.Hazard.Tile.Lanes(0);
        Lanes.AddProduct(densitySum.Values(work.Count), survival, hazard);
        Lanes.Multiply(byCumulative, byCumulative, hazard);
        densitySum.AddGradient(survival, curves.Hazard);
        densitySum.AddGradient(byCumulative, curves.Cumulative);
    }

    /// <summary>Sums blocks of positions on all threads. The blocks are added in order, so no result depends on the threads.</summary>
    private Curve[] SumBlocks(Func<SubjectCurves, int, int, CurveSum[]> sumBlock)
    {
        int count = subjects.Rows.Length;
        int size = RowBlocks.Size(count, LeastBlockSize);
        var waiting = new CurveSum[]?[(count + size - 1) / size];
        CurveSum[]? totals = null;
        int added = 0;
        run.For(waiting.Length, createCurves, (block, subject) =>
        {
            var sums = sumBlock(subject, block * size, Math.Min(count, (block + 1) * size));
            lock (waiting)
            {
                waiting[block] = sums;
                totals ??= Array.ConvertAll(sums, _ => new CurveSum());
                for (; added < waiting.Length && waiting[added] is { } next; added++)
                {
                    for (int k = 0; k < totals.Length; k++)
                        totals[k].Add(next[k]);
                    waiting[added] = null;
                }
            }
        }, "Averaging");
        return Array.ConvertAll(totals!, total => total.ToCurve());
    }
}
