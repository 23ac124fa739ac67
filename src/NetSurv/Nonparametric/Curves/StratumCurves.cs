namespace NetSurv.Nonparametric;

/// <summary>The curve of one stratum, or of a whole group.</summary>
/// <param name="Points">Its value at each time.</param>
/// <param name="Findings">The edge cases met.</param>
/// <param name="Influences">What gives a patient's influence on it, as a sum of parts; none unless that was asked for.</param>
internal sealed record StratumCurve(CurvePoint[] Points, Findings Findings, CurveInfluence[] Influences);

/// <summary>Chooses the estimator for a method, and walks it over any set of patients.</summary>
/// <param name="method">The method.</param>
/// <param name="times">Where the curves are read off.</param>
/// <param name="potentialExits">The ends of potential follow-up, for Hakulinen's method.</param>
/// <param name="recordsInfluence">Whether the jackknife will follow.</param>
/// <param name="z">The normal quantile of the confidence level.</param>
internal sealed class StratumCurves(CurveMethod method, double[] times, double[]? potentialExits, bool recordsInfluence, double z)
{
    private readonly CurveReadings readings = new(times, z);

    /// <summary>The walk of a method that needs only one. Ending is the finding to make when follow-up ends before the last time.</summary>
    public CurveWalk Start(SweepInput patients, Findings findings, Finding ending, RunContext run) =>
        new(Estimator(patients), patients, readings, findings, ending, run);

    /// <summary>The whole curve, by any method.</summary>
    public StratumCurve Of(SweepInput patients, Findings findings, Finding ending, RunContext run)
    {
        StratumCurve Walk(CurveEstimator estimator, SweepInput input, Findings found)
        {
            var influence = recordsInfluence ? new CurveInfluence(input, estimator) : null;
            return new CurveWalk(estimator, input, readings, found, ending, run) { Influence = influence }.Finish();
        }

        if (method is not (CurveMethod.Ederer1 or CurveMethod.Hakulinen or CurveMethod.Expected))
            return Walk(Estimator(patients), patients, findings);

        // Expected survival goes on whatever becomes of the patients.
        var matches = patients with { MatchesUntil = row => potentialExits?[row] ?? double.PositiveInfinity };
        var observed = Walk(new KaplanMeierCurve(), patients with { Sheet = null }, method == CurveMethod.Expected ? new("") : findings);
        var expected = Walk(new ExpectedCurve(), matches, new(""));
        if (method == CurveMethod.Expected)
            return expected with { Points = [.. observed.Points.Zip(expected.Points, (own, match) => own with { Value = match.Value })] };
        return Relative(observed, expected);
    }

    private CurveEstimator Estimator(SweepInput patients) => method switch
    {
        CurveMethod.KaplanMeier => new KaplanMeierCurve(),
        CurveMethod.PoharPerme => new PoharPermeCurve(),
        CurveMethod.Ederer2 => new Ederer2Curve(),
        CurveMethod.Incidence => new AalenJohansenCurve(),
        CurveMethod.AllCause => new AllCauseCurve(hasReference: patients.Sheet is not null),
        _ => new CrudeCurve(ofDisease: method == CurveMethod.CrudeDisease, hasReference: patients.OtherCauses is not null),
    };

    /// <summary>R = S / S*, so dR = dS / S* - R dS* / S*.</summary>
    private StratumCurve Relative(StratumCurve observed, StratumCurve expected)
    {
        var points = new CurvePoint[times.Length];
        for (int i = 0; i < points.Length; i++)
        {
            var match = expected.Points[i].Value;
            points[i] = observed.Points[i] with { Value = ExpectedCurve.Relative(observed.Points[i].Value, match, z) };
            if (!recordsInfluence)
                continue;
            double perExpected = 1 / match?.Estimate ?? 0;
            observed.Influences[0].Scale(i, perExpected);
            expected.Influences[0].Scale(i, -(points[i].Value?.Estimate ?? 0) * perExpected);
        }
        return new(points, observed.Findings, [.. observed.Influences, .. expected.Influences]);
    }
}
