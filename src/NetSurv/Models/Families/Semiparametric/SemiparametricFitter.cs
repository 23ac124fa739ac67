using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The steps that the Cox model and the EM method share.</summary>
internal abstract class SemiparametricFitter(SemiparametricForm form) : ModelFitter
{
    /// <summary>The most that one term of a start may spread the linear predictor.</summary>
    private const double WidestStart = 10;

    /// <summary>Null for a start at which a few rows might hold all the risk, since collinear terms are sought there.</summary>
    protected double[]? Moderate(double[]? start, double[] ranges)
    {
        if (start is null)
            return null;
        var spreads = form.ByInterval(start).SelectMany(own => own.Zip(ranges, (coefficient, range) => Math.Abs(coefficient * range)));
        return spreads.All(spread => spread < WidestStart) ? start : null;
    }

    /// <summary>
    /// Finds collinear terms from the information, which holds the covariates' cross-products within risk sets. So a term that is the same
    /// for all who are at risk together, as a function of the strata or of time is, has none and is omitted.
    /// </summary>
    protected Maximiser Prepare(Maximiser maximiser, PartialLikelihood likelihood, Symmetric information)
    {
        double deaths = Lanes.Dot(likelihood.Shares, likelihood.Sets.Weights ?? likelihood.Sets.Deaths);
        double[] ranges = [.. form.Terms.Terms.Select(term => likelihood.Design.Ranges[Array.IndexOf(form.Columns, term.Covariate)])];
        var uninformed = Enumerable.Range(0, form.Terms.Count)
            .Where(j => ranges[j] == 0 || information[j, j] <= 1e-12 * deaths * ranges[j] * ranges[j]);
        double LengthOf(double[] step)
        {
            double rootMeanSquare = Math.Sqrt(Math.Abs(information.Quadratic(step)) / deaths);
            var changesOfLevels = step.Where((_, j) => ranges[j] == 1).Select(Math.Abs);
            return changesOfLevels.Append(rootMeanSquare).Max();
        }

        return Collinearity.Prepare(maximiser, form.Terms, information, form.Terms.Count, uninformed) with
        {
            Sizes = [.. ranges.Select(range => range * range)],
            LengthOf = LengthOf,
        };
    }

    /// <summary>The likelihood must stand at the maximum.</summary>
    protected Solution Solved(
        PartialLikelihood likelihood, Maximum maximum, bool[] held, int rows, Func<int, Range, Baseline> baseline)
    {
        int[] starts = likelihood.Sets.StratumStarts;
        var residuals = new Lazy<ScoreResiduals>(() => new(form, likelihood, maximum.Parameters, rows));
        Baseline[] baselines = [.. Enumerable.Range(0, form.Strata.Count)
            .Select(stratum => baseline(stratum, starts[stratum]..starts[stratum + 1]))];
        var solved = form with { Centres = likelihood.Design.Centres, Baselines = baselines };
        return new(solved, maximum, held, some => residuals.Value.Of(some));
    }

    /// <summary>One stratum's part of an array, uncopied if it is the whole.</summary>
    protected static T[] Part<T>(T[] values, Range times, int width = 1) =>
        (times.End.Value - times.Start.Value) * width == values.Length ? values
            : values[(times.Start.Value * width)..(times.End.Value * width)];
}
