namespace NetSurv.Prediction;

/// <summary>
/// Quantities that join the model's relative survival R to a person's expected survival S*. Each is a ratio of two means over
/// the people, where the divisor is the share still alive at the given time g. All-cause survival is A = S* R.
/// </summary>
internal static class LifeTableQuantities
{
    public static Curve ExpectedSurvival(Query query) =>
        Ratio(query, person => [Expected(person, query.Points), Expected(person, [query.Given])]);

    public static Curve AllCauseSurvival(Query query) =>
        Ratio(query, person => [AllCause(person, query.Points), AllCause(person, [query.Given])]);

    /// <summary>The integral of A h*.</summary>
    public static Curve CrudeOther(Query query) => Integral(query, timesRate: true) / Alive(query);

    /// <summary>
    /// The integral of A h is, by parts, A(g) - A(t) - the integral of A h*. That needs no hazard, which may be infinite at 0 or a jump.
    /// </summary>
    public static Curve CrudeDisease(Query query)
    {
        var alive = Alive(query);
        return (alive - Mean(query, person => AllCause(person, query.Points)) - Integral(query, timesRate: true)) / alive;
    }

    public static Curve ExpectedLife(Query query) =>
        Ratio(query, person => [ExpectedYears(person, query), Expected(person, [query.Given])]);

    /// <summary>The integral of S* (R(g) - R).</summary>
    public static Curve LifeLost(Query query)
    {
        var unharmed = Mean(query, person => query.Given == 0 ? ExpectedYears(person, query)
            : ExpectedYears(person, query) * person.Hazards([query.Given], withHazard: false).Cumulative.Decay());
        return (unharmed - Integral(query, timesRate: false)) / Alive(query);
    }

    /// <summary>
    /// h / (h + h*). In a crowd each person counts by the chance of being alive then. A row's own time counts only if it died then.
    /// </summary>
    public static Curve CauseProbability(Query query) => Ratio(query, person =>
    {
        var (columns, own) = (person.Subjects.Columns, person.Subjects.FollowUp);
        if (own is not null && !own.Died[person.Row])
            return [Curve.Constant(columns, double.NaN), Curve.Constant(columns, 1)];
        if (person.Subjects.KnownCauses?[person.Row] is (0 or 1) and double known)
            return [Curve.Constant(columns, known), Curve.Constant(columns, 1)];
        var rates = Curve.Constant(
            columns, [.. query.Points.Select(time => person.Subject.Line?.Rate(time) ?? own!.ExpectedRate(person.Row))]);
        var alive = query.People is Crowd ? AllCause(person, query.Points) : Curve.Constant(columns, 1);
        var hazard = person.Hazards(query.Points, withHazard: true).Hazard;
        return [alive * hazard, alive * (hazard + rates)];
    });

    /// <summary>The death, less the fitted cumulative hazard over (entry, exit] with its expected part.</summary>
    public static Curve Residual(Query query, bool deviance) => query.People.Mean(person =>
    {
        var own = person.Subjects.FollowUp!;
        double entry = own.Entry[person.Row], exit = own.Exit[person.Row], died = own.Died[person.Row] ? 1 : 0;
        var fitted = person.Hazards([entry, exit], withHazard: false).Cumulative;
        double expected = fitted[1] - fitted[0] + (person.Subject.Line?.CumulativeHazard(entry, exit) ?? 0), martingale = died - expected;
        double value = deviance
            ? Math.CopySign(Math.Sqrt(-2 * (martingale + (died == 1 ? Math.Log(expected) : 0))), martingale)
            : martingale;
        return [Curve.Constant(person.Subjects.Columns, value)];
    })[0];

    private static Curve Ratio(Query query, Func<Person, Curve[]> parts) =>
        query.People.Mean(parts) is var means ? means[0] / means[1] : default;

    public static Curve Mean(Query query, Func<Person, Curve> of) => query.People.Mean(person => [of(person)])[0];

    private static Curve Alive(Query query) =>
        query.Given == 0 ? Curve.Constant(query.People.Subjects.Columns, 1) : Mean(query, person => AllCause(person, [query.Given]));

    private static Curve Expected(Person person, double[] times) => Curve.Constant(person.Subjects.Columns, ExpectedAt(person, times));

    private static Curve AllCause(Person person, double[] times)
    {
        if (times is [0])
            return Curve.Constant(person.Subjects.Columns, 1);
        var terms = Mesh.Terms(person.Hazards(times, withHazard: false).Cumulative, Curve.Constant(1, ExpectedAt(person, times)).Tile);
        return terms.Slice(0, times.Length);
    }

    private static double[] ExpectedAt(Person person, double[] risingTimes)
    {
        var line = person.Subject.Line!.Value;
        double sum = 0;
        return [.. risingTimes.Select((time, i) => Math.Exp(-(sum += line.CumulativeHazard(i == 0 ? 0 : risingTimes[i - 1], time))))];
    }

    /// <summary>The integral of S*, exactly: within a cell of the life table it is exponential.</summary>
    private static Curve ExpectedYears(Person person, Query query)
    {
        var line = person.Subject.Line!.Value;
        double alive = Math.Exp(-line.CumulativeHazard(0, query.Given)), years = 0;
        return Curve.Constant(person.Subjects.Columns, [.. query.Points.Select((time, i) =>
        {
            foreach (var cell in line.Cells(i == 0 ? query.Given : query.Points[i - 1], time))
            {
                double length = cell.End - cell.Start, exposure = cell.Rate * length;
                years += alive * length * (exposure < 1e-5 ? 1 - exposure / 2 : (1 - Math.Exp(-exposure)) / exposure);
                alive *= Math.Exp(-exposure);
            }
            return years;
        })]);
    }

    /// <summary>
    /// The mean integral of A, or of A h*. Where R is smooth, one mesh serves all people, so its bases are evaluated once.
    /// </summary>
    private static Curve Integral(Query query, bool timesRate)
    {
        Curve Terms(Mesh mesh, Person person) => Mesh.Terms(
            person.Hazards(mesh.Nodes, withHazard: false, mesh.Spans).Cumulative, mesh.WeightsFor(person.Subject.Line!.Value, timesRate));

        Curve Alone(Person person)
        {
            var own = new Mesh(query.Given, query.Points, person.Subjects, person.Subject.Line);
            return own.Sum(Terms(own, person));
        }

        if (query.People.Subjects.Traits.IsStep)
            return Mean(query, Alone);
        var shared = new Mesh(query.Given, query.Points, query.People.Subjects);
        return shared.Sum(Mean(query, person => Terms(shared, person)));
    }
}
