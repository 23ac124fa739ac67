using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// Time as a variable of a formula, where it is written _t. The model's axis is t if the formula has nothing but _t itself.
/// Otherwise it is ln t, on which functions that are steep at time zero can be integrated.
/// </summary>
internal sealed class FormulaTime
{
    private const int CheckedTimes = 200;

    /// <summary>By this time a negative power of time has grown by a huge factor, and a logarithm has not.</summary>
    private const double AlmostZero = 1e-100;
    private const double HugeValue = 1e6;

    /// <summary>
    /// Deaths crowd at the start if this share come before the second knot, and half of those in the first tenth of that time.
    /// </summary>
    private const double CrowdedShare = 1.0 / 3;

    /// <summary>As a multiple of the last exit.</summary>
    private const double FarPastTheEnd = 2;

    private readonly Cohort cohort;

    /// <summary>Times from far before the first exit to the last, even on the log scale.</summary>
    private readonly double[] checkedTimes;

    public FormulaTime(Formula formula, Cohort cohort)
    {
        this.cohort = cohort;
        ExitWeights = cohort.ExitWeights();
        (FirstExit, LastExit) = Lanes.Range(cohort.Exit);
        double first = FirstExit / 1000;
        checkedTimes = [.. Enumerable.Range(0, CheckedTimes).Select(i => first * Math.Pow(LastExit / first, i / (CheckedTimes - 1.0)))];
        foreach (var expression in formula.TimeExpressions)
            Check(expression);
        InputException.RefuseIf(
            formula.Offsets.Any(OfTime.IsIn), Code.NotApplicable, "An offset cannot change with time. Take _t out of offset().");
        IsLogAxis = !formula.TimeExpressions.All(expression => expression.IsColumn);
    }

    public bool IsLogAxis { get; }

    /// <summary>The weights from which a smooth of time is learnt. Only the last of a person's episodes has any.</summary>
    public double[]? ExitWeights { get; }

    public double FirstExit { get; }

    public double LastExit { get; }

    /// <summary>A basis in the values of an expression, as a basis on the model's axis.</summary>
    public Basis OnAxis(Expression transform, Basis basis)
    {
        bool isAxis = !IsLogAxis || OfTime.Apply(transform, checkedTimes).SequenceEqual(checkedTimes.Select(time => Math.Log(time)));
        return isAxis ? basis : new OfTime(transform.Text, basis);
    }

    /// <summary>
    /// The knots of a smooth of time, given those at quantiles of the distinct exits. Those ignore ties, so where many die in the first
    /// days they leave all those deaths before the second knot. A function such as log(_t) then takes its knots from the deaths.
    /// </summary>
    /// <param name="node">The smooth.</param>
    /// <param name="transform">Its function of time.</param>
    /// <param name="values">That function at each row's exit.</param>
    /// <param name="knots">The usual knots.</param>
    /// <param name="notes">Gains what was done, or should be.</param>
    public double[] SuitKnots(SmoothNode node, Expression transform, double[] values, double[] knots, List<Note> notes)
    {
        int[] deaths = cohort.Outcomes.DeathRows();
        bool rises = values[deaths.MinBy(row => cohort.Exit[row])] <= values[deaths.MaxBy(row => cohort.Exit[row])];
        int[] early = Array.FindAll(deaths, row => rises ? values[row] <= knots[1] : values[row] >= knots[^2]);
        double share = early.Sum(cohort.Weight) / deaths.Sum(cohort.Weight);
        if (share < CrowdedShare)
            return knots;
        var times = new Centiles(cohort.Exit.Gather(early), cohort.Weights?.Gather(early));
        double median = times.At([50])[0];
        double start = Lanes.Range(cohort.Entry).Least;
        if (median - start > (times.Max - start) / 10)
            return knots;

        string crowding = $"{Words.Percent(share / 2)} of the deaths come by {Words.Number(median, 2)} years";
        var centiles = new Centiles(values.Gather(deaths), cohort.Weights?.Gather(deaths));
        double[] ofDeaths = Knots.Merge(knots[0], centiles.At(Knots.ExactCentiles(knots.Length - 1)), knots[^1], node.Text, []);
        if (transform.IsColumn || ofDeaths.Length < SmoothNode.FewestKnots)
        {
            notes.Add(Note.Warning(
                Code.FewKnots,
                $"{crowding}, long before the second knot of {node.Text}, which cannot follow so steep a hazard. That distorts the " +
                $"whole curve: {(transform.IsColumn ? "write log(_t) in place of _t" : "give knots=, with several in that early time")}."));
            return knots;
        }
        notes.Add(Note.Of(
            Code.KnotsMerged, $"{crowding}, so the knots in time of {node.Text} are at centiles of the deaths, not the exits."));
        return ofDeaths;
    }

    /// <summary>Knots far past the end of follow-up were most likely given in days or months, or in years for a function of time.</summary>
    public void CheckKnots(Expression transform, double[] knots, List<Note> notes)
    {
        double[] ends = OfTime.Apply(transform, [LastExit, FarPastTheEnd * LastExit]);
        int direction = Math.Sign(ends[1] - ends[0]);
        double[] beyond = Array.FindAll(knots, knot => direction * (knot - ends[1]) > 0);
        if (beyond.Length == 0)
            return;
        string units = transform.IsColumn ? "years" : $"values of {transform.Text}, not times";
        notes.Add(Note.Warning(
            Code.FewKnots,
            $"{transform.Text} is {Words.Number(ends[0], 3)} at the end of follow-up, but has knots far past that: " +
                $"{Words.List(beyond.Select(Words.Exact))}. Its knots= are {units}."));
    }

    /// <summary>Turns the variables that are functions of _t into bases in time. They were learnt from the times of exit.</summary>
    public void MoveToBases(TermList list, List<Note> notes)
    {
        foreach (var variable in list.Variables.Where(variable => OfTime.IsIn(variable.Parse())).ToList())
        {
            CheckKnots(variable.Parse(), (variable as BasisVariable)?.Basis.AllKnots ?? [], notes);
            var basis = OnAxis(variable.Parse(), variable switch
            {
                BasisVariable spline => spline.Basis,
                LinearVariable => new TruncatedPowers(1, []),
                _ => throw StepsRefused(variable.Expression),
            });
            list.Variables.Remove(variable);
            list.Bases.Add(basis);
            for (int j = 0; j < list.Terms.Count; j++)
                list.Terms[j] = WithBasis(list.Terms[j], variable, basis);
        }
    }

    private static LooseTerm WithBasis(LooseTerm term, Variable variable, Basis basis)
    {
        var factors = term.Factors.ToLookup(factor => factor.Variable == variable);
        if (!factors[true].Any())
            return term;
        InputException.RefuseIf(
            term.TimeBasis is not null,
            Code.NotApplicable,
            $"{term.Source} multiplies two functions of time. Write them as one expression.");
        return term with { Factors = [.. factors[false]], TimeBasis = basis, TimeColumn = factors[true].First().Column };
    }

    private static InputException StepsRefused(string text) => new(
        Code.NotApplicable,
        $"{text} must rise or fall steadily at all times above 0, as _t, log(_t) and sqrt(_t) do. " +
        "For a hazard that changes in steps, use a piecewise model.");

    private void Check(Expression expression)
    {
        InputException.RefuseIf(
            expression.ColumnNames.Count() > 1,
            Code.NotApplicable,
            $"{expression.Text} mixes _t with another column. For an effect that changes with time, write x:_t, s(_t, by=x) or te(_t, x).");
        var column = expression.Evaluate(new(new Column(OfTime.Name, ColumnKind.Number, checkedTimes)));
        double[] changes = [.. column.Values.Zip(column.Values.Skip(1), (before, after) => after - before)];
        if (!changes.All(change => change > 0) && !changes.All(change => change < 0))
            throw StepsRefused(expression.Text);
        InputException.RefuseIf(
            Math.Abs(OfTime.Apply(expression, [AlmostZero])[0]) > HugeValue * (1 + Math.Abs(column.Values[0])) && cohort.Entry.Contains(0),
            Code.NotApplicable,
            $"{expression.Text} grows so fast towards time zero that the hazard would have no finite integral. Use log(_t) or sqrt(_t).");
    }
}
