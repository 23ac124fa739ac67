using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Makes a piecewise model's functions of the intervals' midpoints.</summary>
internal sealed class PiecewiseBases(PiecewiseOptions options, double[] breaks, Cohort cohort, List<Note> notes, RunContext run)
{
    private readonly TimePanels panels = new(breaks, GaussLegendre.Midpoint, logTime: false);

    public double[] Breaks => breaks;

    public Basis Baseline()
    {
        if (options.Baseline == PiecewiseBaseline.Step)
            return new Steps(breaks, [.. Enumerable.Range(1, panels.Count - 1)]);
        NumberList.RequireRising(options.Knots ?? [], "⟦Knots⟧");
        InputException.RefuseIf(
            options.Knots?.Any(knot => knot <= breaks[0] || knot >= breaks[^1]) == true,
            Code.InvalidOption,
            $"⟦Knots⟧ must lie between the first and last breaks that are reached, {Words.Number(breaks[0])} and " +
                $"{Words.Number(breaks[^1])} years.");
        if (options.PartitionAt is not { } point)
            return Smooth(0, panels.Count);
        int cut = InnerBreak(point, "⟦PartitionAt⟧");
        return new Partitioned(breaks[cut], Smooth(0, cut), Smooth(cut, panels.Count));
    }

    /// <summary>An indicator for each interval before a break; the later ones are the reference.</summary>
    public Steps StepsUntil(double until) => new(breaks, [.. Enumerable.Range(0, InnerBreak(until, "⟦TimeDependentUntil⟧"))]);

    /// <summary>A smooth basis for the intervals from first up to end.</summary>
    private Basis Smooth(int first, int end)
    {
        InputException.RefuseIf(
            end - first < 2, Code.TooLittleData,
            "A smooth baseline needs at least two intervals, on each side of ⟦PartitionAt⟧ too. Use finer ⟦Breaks⟧.");
        Basis basis = options.Baseline switch
        {
            PiecewiseBaseline.Poly => new TruncatedPowers(options.Degree ?? 3, []),
            PiecewiseBaseline.Fp => FractionalPolynomial.Of(options.Powers!, ofLogarithm: false, "⟦Powers⟧"),
            PiecewiseBaseline.Bspline => new BSpline(options.Degree ?? 3, KnotsOf(first, end)),
            _ => Orthogonalised.Over(new RestrictedCubic(KnotsOf(first, end)), panels.Nodes[first..end], null, run),
        };
        InputException.RefuseIf(
            basis.Count >= end - first,
            Code.TooLittleData,
            $"The baseline has {basis.Count + 1} parameters for only {end - first} intervals. Use finer ⟦Breaks⟧ or a simpler baseline.");
        return basis;
    }

    private double[] KnotsOf(int first, int end)
    {
        double[] interior = options.Knots is { } given
            ? [.. given.Where(knot => knot > breaks[first] && knot < breaks[end])]
            : DeathCentiles(first, end, Knots.DefaultCentiles(Knots.CheckDf(options.Df ?? 4, "⟦Df⟧")));
        var (least, greatest) = GivenBoundaries() ?? (panels.Nodes[first], panels.Nodes[end - 1]);
        return Knots.Merge(least, interior, greatest, "The baseline", notes);
    }

    private (double Least, double Greatest)? GivenBoundaries()
    {
        if (options.BoundaryKnots is not { } given)
            return null;
        InputException.RefuseIf(
            given is not [>= 0, _] || !(given[0] < given[1]) || !double.IsFinite(given[1]),
            Code.InvalidOption,
            "⟦BoundaryKnots⟧ takes two times of 0 or more, in years: the least knot and the greatest.");
        InputException.RefuseIf(
            options.Knots?.Any(knot => knot <= given[0] || knot >= given[1]) == true,
            Code.InvalidOption,
            $"⟦Knots⟧ must lie between the boundary knots, {Words.Number(given[0])} and {Words.Number(given[1])} years.");
        return (given[0], given[1]);
    }

    private double[] DeathCentiles(int first, int end, double[] centiles)
    {
        var deaths = new double[panels.Count];
        foreach (int row in cohort.Outcomes.DeathRows())
            deaths[panels.Locate(cohort.Exit[row]).Panel] += cohort.Weight(row);
        int[] used = [.. Enumerable.Range(first, end - first).Where(interval => deaths[interval] > 0)];
        return used.Length == 0 ? [] : new Centiles(panels.Nodes.Gather(used), deaths.Gather(used)).At(centiles);
    }

    private int InnerBreak(double time, string option)
    {
        int index = Array.FindIndex(breaks, point => Math.Abs(point - time) <= 1e-3 * point);
        return index > 0 && index < breaks.Length - 1 ? index : throw new InputException(
            Code.InvalidOption,
            $"{option} must be a time in years at one of the inner ⟦Breaks⟧ " +
                $"({Words.List(breaks[1..^1].Select(point => Words.Number(point)))}), but is {Words.Number(time)}.");
    }
}
