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
        RatioOfMeans(input, subject => [ExpectedYears(subject, input), Expected(subject, [input.Given])]);

    public static Curve AllCauseSurvival(QuantityInput input) => MeanAlive(input, input.Points) / AliveAtGiven(input);

    /// <summary>The integral of A h*.</summary>
    public static Curve CrudeOther(QuantityInput input) => MeanIntegral(input, timesRate: true) / AliveAtGiven(input);

    /// <summary>
    /// The integral of A h is, by parts, A(g) - A(t) - the integral of A h*. That needs no hazard, which may be infinite at 0 or a jump.
    /// </summary>
    public static Curve CrudeDisease(QuantityInput input)
    {
        var atGiven = AliveAtGiven(input);
        return (atGiven - MeanAlive(input, input.Points) - MeanIntegral(input, timesRate: true)) / atGiven;
    }

    /// <summary>The integral of S* (R(g) - R).</summary>
    public static Curve LifeLost(QuantityInput input) =>
        (YearsWithoutDisease(input) - MeanIntegral(input, timesRate: false)) / AliveAtGiven(input);

    /// <summary>The integral of A.</summary>
    public static Curve LifeExpectancy(QuantityInput input) => MeanIntegral(input, timesRate: false) / AliveAtGiven(input);

    /// <summary>The years lost, over the years that would be lived without the disease.</summary>
    public static Curve LifeLostShare(QuantityInput input)
    {
        var withoutDisease = YearsWithoutDisease(input);
        return (withoutDisease - MeanIntegral(input, timesRate: false)) / withoutDisease;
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

    private static Curve AliveAtGiven(QuantityInput input) => input.Given == 0 ? Curve.Constant(1) : MeanAlive(input, [input.Given]);

    private static Curve MeanAlive(QuantityInput input, double[] times) => input.Curves.Mean(subject => Alive(subject, times));

    /// <summary>A, at rising times.</summary>
    private static Curve Alive(SubjectCurves subject, double[] times) =>
        Mesh.WeightSurvival(subject.CumulativeHazard(times), Expected(subject, times).Tile).Slice(0, times.Length);

    /// <summary>S*, at rising times.</summary>
    private static Curve Expected(SubjectCurves subject, double[] times)
    {
        var line = subject.Line!.Value;
        var survival = Curve.Zeros([], times.Length);
        double cumulative = 0;
        for (int i = 0; i < times.Length; i++)
        {
            cumulative += line.CumulativeHazard(i == 0 ? 0 : times[i - 1], times[i]);
            survival.Tile.At(0, i) = Math.Exp(-cumulative);
        }
        return survival;
    }

    /// <summary>The mean of R(g) times the integral of S*: the years to come, if the disease took no more from g on.</summary>
    private static Curve YearsWithoutDisease(QuantityInput input) => input.Curves.Mean(subject =>
    {
        var years = ExpectedYears(subject, input);
        return input.Given == 0 ? years : years * subject.CumulativeHazard(input.Given).Decay();
    });

    /// <summary>The integral of S*, exactly: within a cell of the life table it is exponential.</summary>
    private static Curve ExpectedYears(SubjectCurves subject, QuantityInput input)
    {
        var line = subject.Line!.Value;
        var integrals = Curve.Zeros([], input.Points.Length);
        double alive = Math.Exp(-line.CumulativeHazard(0, input.Given));
        double years = 0;
        for (int i = 0; i < input.Points.Length; i++)
        {
            foreach (var cell in line.Cells(i == 0 ? input.Given : input.Points[i - 1], input.Points[i]))
            {
                double length = cell.End - cell.Start;
                double exposure = cell.Rate * length;
                double surviving = Math.Exp(-exposure);
                years += alive * length * (exposure < 1e-5 ? 1 - exposure / 2 : (1 - surviving) / exposure);
                alive *= surviving;
            }
            integrals.Tile.At(0, i) = years;
        }
        return integrals;
    }

    /// <summary>
    /// The mean integral of A, or of A h*. Where R is smooth, one mesh serves all subjects, so its bases are evaluated once.
    /// </summary>
    private static Curve MeanIntegral(QuantityInput input, bool timesRate)
    {
        Curve Terms(Mesh mesh, SubjectCurves subject)
        {
            var cumulative = subject.Hazards(mesh.Nodes, withHazard: false, mesh.Stretches).Cumulative;
            return Mesh.WeightSurvival(cumulative, LifeTableWeights.Of(mesh, subject.Line!.Value, timesRate));
        }

        Curve OnOwnMesh(SubjectCurves subject)
        {
            var own = new Mesh(input.Given, input.Points, input.Source, subject.Line);
            return own.Sum(Terms(own, subject));
        }

        if (input.Source.Traits.IsStep)
            return input.Curves.Mean(OnOwnMesh);
        var shared = new Mesh(input.Given, input.Points, input.Source);
        return shared.Sum(input.Curves.Mean(subject => Terms(shared, subject)));
    }
}
