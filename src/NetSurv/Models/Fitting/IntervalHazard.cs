using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Makes one thread's <see cref="IntervalHazard"/> for a cohort and its covariates.</summary>
internal delegate IntervalHazard IntervalHazardSource(Cohort cohort, DesignRows design);

/// <summary>
/// All that a family gives for deaths within intervals: the rise of its cumulative excess hazard over each interval, with first and
/// second derivatives. <see cref="IntervalLikelihood"/> does the rest. One for each thread.
/// </summary>
internal abstract class IntervalHazard
{
    /// <summary>
    /// Fills a tile that has a row for each of these deaths. Column 0 gets the rise, and column 1 + j its derivative in parameter j.
    /// The padding must be left finite.
    /// </summary>
    public abstract void Load(ReadOnlySpan<int> rows, double[] parameters, Tile rises);

    /// <summary>
    /// Adds the second derivatives of the rises last loaded, each times its weight, to a lower triangle that has a row for each parameter.
    /// The weights cover the tile's padding too, where they are zero.
    /// </summary>
    public abstract void AddCurvature(ReadOnlySpan<double> weights, double[] lowerTriangle);

    /// <summary>
    /// The second derivative of each rise last loaded, in the row's offset and one parameter. Where the offset multiplies the hazard,
    /// that is the rise's first derivative in the parameter.
    /// </summary>
    public virtual ReadOnlySpan<Lane> OffsetCurvature(int parameter, Tile rises) => rises.Lanes(1 + parameter);
}
