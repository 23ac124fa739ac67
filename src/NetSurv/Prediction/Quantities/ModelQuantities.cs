namespace NetSurv.Prediction;

/// <summary>Quantities that belong to one fit: its linear predictor, and its residuals.</summary>
internal static class ModelQuantities
{
    public static Curve LinearPredictor(QuantityInput input) => Mean(input, subject => subject.LinearPredictor(input.Points));

    public static Curve PredictorWithoutBaseline(QuantityInput input) =>
        Mean(input, subject => subject.LinearPredictor(input.Points) - subject.BaselinePredictor(input.Points));

    public static Curve PredictorSlope(QuantityInput input) => Mean(input, subject => subject.PredictorSlope(input.Points));

    /// <summary>m = d - E, where d is 1 for a death and E is the fitted number of deaths.</summary>
    public static Curve MartingaleResidual(QuantityInput input) =>
        Mean(input, subject => Curve.Constant(Deaths(subject) - FittedDeaths(subject)));

    /// <summary>sqrt(-2 (m + d ln E)), with the sign of m.</summary>
    public static Curve DevianceResidual(QuantityInput input) => Mean(input, subject =>
    {
        double fitted = FittedDeaths(subject);
        double martingale = Deaths(subject) - fitted;
        double deviance = -2 * (martingale + (Deaths(subject) == 1 ? Math.Log(fitted) : 0));
        return Curve.Constant(Math.CopySign(Math.Sqrt(deviance), martingale));
    });

    private static Curve Mean(QuantityInput input, Func<ModelCurves, Curve> ofSubject) =>
        input.Curves.Mean(subject => ofSubject((ModelCurves)subject));

    private static double Deaths(SubjectCurves subject) => subject.Rows.FollowUp!.Outcomes.IsDeath(subject.Row) ? 1 : 0;

    /// <summary>The fitted cumulative hazard over (entry, exit], with its expected part.</summary>
    private static double FittedDeaths(SubjectCurves subject)
    {
        double entry = subject.Rows.FollowUp!.Entry[subject.Row];
        double exit = subject.Rows.FollowUp.Exit[subject.Row];
        var cumulative = subject.CumulativeHazard(entry, exit);
        return cumulative[1] - cumulative[0] + (subject.Line?.CumulativeHazard(entry, exit) ?? 0);
    }
}
