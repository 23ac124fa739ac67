using static NetSurv.Prediction.AllCauseCurves;

namespace NetSurv.Prediction;

/// <summary>
/// Quantities that join the model's relative survival R to a subject's expected survival S*. All-cause survival is A = S* R.
/// Each quantity is a ratio of two means over the subjects, where the divisor is the share still alive at the given time g.
/// </summary>
internal static class LifeTableQuantities
{
    public static Curve ExpectedSurvival(QuantityInput input) =>
        RatioOfMeans(input, subject => [Expected(subject, input.Points), Expected(subject, [input.Given])]);

    /// <summary>The integral of S*.</summary>
    public static Curve ExpectedLife(QuantityInput input) =>
        RatioOfMeans(input, subject => [ExpectedYears(subject.Line!.Value, input), Expected(subject, [input.Given])]);

    public static Curve AllCauseSurvival(QuantityInput input) => Alive(input.Curves, input.Points) / AliveAtGiven(input);

    /// <summary>The integral of A h*.</summary>
    public static Curve CrudeOther(QuantityInput input) => OtherDeaths(input) / AliveAtGiven(input);

    /// <summary>
    /// The integral of A h is, by parts, A(g) - A(t) - the integral of A h*. That needs no hazard, which may be infinite at 0 or a jump.
    /// </summary>
    public static Curve CrudeDisease(QuantityInput input)
    {
        var atGiven = AliveAtGiven(input);
        return (atGiven - Alive(input.Curves, input.Points) - OtherDeaths(input)) / atGiven;
    }

    /// <summary>The integral of S* (R(g) - R).</summary>
    public static Curve LifeLost(QuantityInput input)
    {
        var (lived, withoutDisease) = YearsWithAndWithoutDisease(input);
        return (withoutDisease - lived) / AliveAtGiven(input);
    }

    /// <summary>The integral of A.</summary>
    public static Curve LifeExpectancy(QuantityInput input) => YearsLived(input) / AliveAtGiven(input);

    /// <summary>The years lost, over the years that would be lived without the disease.</summary>
    public static Curve LifeLostShare(QuantityInput input)
    {
        var (lived, withoutDisease) = YearsWithAndWithoutDisease(input);
        return (withoutDisease - lived) / withoutDisease;
    }

    /// <summary>h + h*. In a mean, each subject counts by the chance of being alive then.</summary>
    public static Curve AllCauseHazard(QuantityInput input) => RatioOfMeans(input, subject =>
    {
        var alive = ShareInMean(input, subject);
        return [alive * (subject.Hazards(input.Points, withHazard: true).Hazard + ExpectedRates(input, subject)), alive];
    });

    /// <summary>
    /// h / (h + h*). In a mean, each subject counts by the chance of being alive then. A row's own time counts only if it died then.
    /// </summary>
    public static Curve CauseProbability(QuantityInput input) => RatioOfMeans(input, subject =>
    {
        var followUp = subject.Rows.FollowUp;
        if (followUp is not null && !followUp.Outcomes.IsDeath(subject.Row))
            return [Curve.Constant(double.NaN), Curve.Constant(1)];
        if (subject.Rows.KnownCauses?[subject.Row] is (0 or 1) and double known)
            return [Curve.Constant(known), Curve.Constant(1)];

        var alive = ShareInMean(input, subject);
        var hazard = subject.Hazards(input.Points, withHazard: true).Hazard;
        return [alive * hazard, alive * (hazard + ExpectedRates(input, subject))];
    });

    private static Curve ShareInMean(QuantityInput input, SubjectCurves subject) =>
        input.Curves is MeanCurves ? Alive(subject, input.Points) : Curve.Constant(1);

    /// <summary>h*. Without a life table, the one point is the row's own exit, where the row gives the rate.</summary>
    private static Curve ExpectedRates(QuantityInput input, SubjectCurves subject) =>
        Curve.Constant([.. input.Points.Select(time => subject.Line?.Rate(time) ?? subject.Rows.FollowUp!.ExpectedRate(subject.Row))]);

    private static Curve RatioOfMeans(QuantityInput input, Func<SubjectCurves, Curve[]> numeratorAndDivisor)
    {
        var means = input.Curves.Means(numeratorAndDivisor);
        return means[0] / means[1];
    }

    private static Curve AliveAtGiven(QuantityInput input) => input.Given == 0 ? Curve.Constant(1) : Alive(input.Curves, [input.Given]);

    private static Curve Expected(SubjectCurves subject, double[] times) => AllCauseCurves.Expected(subject.Line!.Value, times);
}
