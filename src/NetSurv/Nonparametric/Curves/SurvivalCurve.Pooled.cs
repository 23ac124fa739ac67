using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

// The curves of imputed copies, pooled by Rubin's rules.
public sealed partial class SurvivalCurve
{
    private SurvivalCurve(SurvivalCurve[] curves, ImputedCohorts copies)
        : base(curves[0], PooledEstimates.CheckedNotes(curves, copies), copies.Count)
    {
        Options = curves[0].Options;
        Method = curves[0].Method;
        Versus = curves[0].Versus;
        Test = Rubin.PoolTests([.. curves.Select(curve => curve.Test)]);
        var pooling = new PooledEstimates(Options.Level);
        var aligned = PooledEstimates.Align([.. curves.Select(curve => curve.Rows)], row => row.Time, "⟦Times⟧");
        Rows = [.. aligned.Select(rows => Pool(rows, pooling))];
    }

    private static SurvivalCurve Pooled(ImputedCohorts copies, CurveOptions options, RunContext run) =>
        new(copies.Each((copy, _, inner) => Estimate(copy, options, inner), run), copies);

    private CurveRow Pool(CurveRow[] rows, PooledEstimates pooling)
    {
        var values = rows.Select(row =>
            row.Estimate is { } estimate ? new Proportion(estimate, row.StandardError ?? 0, row.Lower, row.Upper) : (Proportion?)null);
        var pooled = (Options.Versus is not null, Method) switch
        {
            (true, _) => pooling.OnScale(values, Options.Contrast == CurveContrast.Ratio ? IntervalScale.Log : IntervalScale.Plain),
            (_, CurveMethod.Expected) => pooling.OnScale(values, IntervalScale.Plain),
            (_, CurveMethod.Incidence) => pooling.OnScale(values, IntervalScale.Log) is { } incidence
                ? incidence with { Lower = Math.Max(0, incidence.Lower ?? 0), Upper = Math.Min(1, incidence.Upper ?? 1) }
                : null,
            _ when Method.IsProbabilityOfEvent() => pooling.Failure(values, mayBeNegative: Method == CurveMethod.CrudeDisease),
            _ => pooling.Survival(values, mayExceedOne: Method.NeedsLifeTable() || Options.Reference is not null),
        };
        return rows[0] with
        {
            AtRisk = rows.Average(row => row.AtRisk),
            Estimate = pooled?.Estimate,
            StandardError = rows.All(row => row.StandardError is not null) ? pooled?.StandardError : null,
            Lower = pooled?.Lower,
            Upper = pooled?.Upper,
            EffectiveSize = PooledEstimates.Mean(rows.Select(row => row.EffectiveSize)),
        };
    }
}
