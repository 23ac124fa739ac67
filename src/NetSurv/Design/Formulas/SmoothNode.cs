using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>A term whose coefficients are penalised: a smooth or a random effect. It stands alone between plus signs.</summary>
internal abstract record PenalisedNode(string Written) : FormulaNode
{
    public sealed override string Text => Written;

    public abstract IEnumerable<Expression> Expressions { get; }
}

/// <summary>re(g): a normal random intercept for each value of g.</summary>
internal sealed record RandomEffectNode(string Written, Expression Cluster) : PenalisedNode(Written)
{
    public override IEnumerable<Expression> Expressions => [Cluster];

    public static FormulaNode Read(Call call)
    {
        if (!call.Fits(positional: 1))
            throw call.Fault("Write re(hospital): a random intercept for each value of one column.");
        return new RandomEffectNode(call.Text, call.Positional[0].Atom(call.Option).Value);
    }
}

/// <summary>One variable of a smooth, with its knots or their number.</summary>
/// <param name="Value">Gives the variable.</param>
/// <param name="KnotCount">How many knots to place, where none are given.</param>
/// <param name="Knots">The knots that the user gave, boundaries included.</param>
internal sealed record MarginRequest(Expression Value, int KnotCount, double[]? Knots);

/// <summary>s(x), te(x, y) or ti(x, y), each with k=, knots= and by=.</summary>
/// <param name="Written">The call as the user wrote it.</param>
/// <param name="Function">The call's name, which starts the term's name in the results.</param>
/// <param name="Margins">Its variables.</param>
/// <param name="HasMainEffects">Whether it also holds the functions of fewer variables, as te does and ti does not.</param>
/// <param name="By">A factor whose levels each get a smooth of their own, or a number that multiplies the smooth.</param>
internal sealed record SmoothNode(string Written, string Function, MarginRequest[] Margins, bool HasMainEffects, Atom? By)
    : PenalisedNode(Written)
{
    public const int FewestKnots = 3;
    public const int MostMargins = 4;
    private const int SplineKnots = 10;
    private const int TensorKnots = 5;

    public override IEnumerable<Expression> Expressions => Margins.Select(margin => margin.Value).Concat(By is null ? [] : [By.Value]);

    public static FormulaNode ReadSpline(Call call) => call.Fits(positional: 1, "k", "knots", "by")
        ? Read(call, SplineKnots, hasMainEffects: true)
        : throw call.Fault("Write s(x), with any of k=10, knots=(0, 1, 5) and by=factor(g). For several variables, write te(x, y).");

    public static FormulaNode ReadTensor(Call call) => ReadProduct(call, hasMainEffects: true);

    public static FormulaNode ReadInteraction(Call call) => ReadProduct(call, hasMainEffects: false);

    private static SmoothNode ReadProduct(Call call, bool hasMainEffects) =>
        call.Positional.Count <= MostMargins && call.Fits(call.Positional.Count, "k", "knots", "by")
            ? Read(call, TensorKnots, hasMainEffects)
            : throw call.Fault(
                $"Write {call.Name}(x, y) with up to {MostMargins} variables, and any of k=(5, 4), knots=((0, 1, 5), (40, 60, 80)) " +
                "and by=factor(g).");

    private static SmoothNode Read(Call call, int defaultKnots, bool hasMainEffects)
    {
        int count = call.Positional.Count;
        if (call["k"] is not null && call["knots"] is not null)
            throw call.Fault("Give k or knots, not both.");
        double[] counts = call["k"]?.Numbers() ?? [defaultKnots];
        if (counts.Length != 1 && counts.Length != count)
            throw call.Fault("k takes one number, or one for each variable.");
        var knots = call["knots"] is { } given ? count == 1 ? [given] : given.Items() : null;
        if (knots is not null && (knots.Length != count || !knots.All(list => list.IsTuple)))
            throw call.Fault("knots takes a list in brackets for each variable, as in knots=(0, 1, 5) or knots=((0, 1, 5), (40, 60, 80)).");

        MarginRequest Margin(int i)
        {
            double[]? own = knots?[i].Numbers();
            double knotCount = own?.Length ?? counts[counts.Length == 1 ? 0 : i];
            if (!double.IsInteger(knotCount) || knotCount is < FewestKnots or > Limits.DegreesOfFreedom)
                throw call.Fault($"A smooth takes from {FewestKnots} to {Limits.DegreesOfFreedom} knots for each variable.");
            NumberList.RequireRising(own ?? [], $"The knots of {call.Text}");
            return new(call.Variable(i), (int)knotCount, own);
        }

        var by = call["by"]?.Atom(call.Option);
        if (by is not (null or PlainAtom or FactorAtom))
            throw call.Fault("by takes a number or a factor, as in by=dose or by=factor(sex).");
        return new(call.Text, call.Name, [.. Enumerable.Range(0, count).Select(Margin)], hasMainEffects, by);
    }
}
