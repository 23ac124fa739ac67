using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>One variable of a smooth.</summary>
/// <param name="Name">The column or expression: <c>age</c>, <c>log(_t)</c>.</param>
/// <param name="IsTime">Whether it is time or a function of time. Its range and its grids are then in years.</param>
/// <param name="Least">Its least value in the fitted data.</param>
/// <param name="Greatest">Its greatest.</param>
/// <param name="Knots">Its knots, in the units of the expression.</param>
public sealed record SmoothVariable(string Name, bool IsTime, double Least, double Greatest, IReadOnlyList<double> Knots);

/// <summary>What a fit made of one penalised term: a smooth, a tensor product or a random effect.</summary>
/// <param name="Term">Its name: <c>s(age)</c>, <c>te(_t,age)</c>, <c>s(_t):sex=1</c>, <c>re(hospital)</c>.</param>
/// <param name="Edf">Its effective degrees of freedom.</param>
/// <param name="Coefficients">The number of its coefficients, which is the most that <paramref name="Edf"/> can be.</param>
/// <param name="Weights">The weight (lambda) of each of its penalties. A huge one has gone to infinity.</param>
/// <param name="Variables">A smooth's variables; none for a random effect.</param>
public sealed record SmoothSummary(
    string Term, double Edf, int Coefficients, IReadOnlyList<double> Weights, IReadOnlyList<SmoothVariable> Variables)
{
    /// <summary>Whether it is a random effect.</summary>
    public bool IsRandomEffect => Variables.Count == 0;

    /// <summary>A random effect's standard deviation; null for a smooth.</summary>
    public double? Sd => IsRandomEffect ? 1 / Math.Sqrt(Weights[0]) : null;

    internal ProfilePoint[] Profile { get; init; } = [];

    /// <summary>
    /// The profile-likelihood confidence interval of <see cref="Sd"/>, at a level in percent. An end that is not known is NaN.
    /// </summary>
    public (double Lower, double Upper) SdInterval(double level = 95)
    {
        double z = Normal.CriticalValue(level);
        return (SdProfile.SdAt(Profile, -z), SdProfile.SdAt(Profile, z));
    }

    internal static SmoothSummary Of(PenalisedBlock block)
    {
        var margins = (block as Smooth)?.Margins ?? [];
        SmoothVariable[] variables =
            [.. margins.Select(margin => new SmoothVariable(margin.Name, margin.IsTime, margin.Least, margin.Greatest, margin.Knots))];
        return new(block.Name, block.Edf, block.Count, block.Weights!, variables) { Profile = (block as RandomEffect)?.Profile ?? [] };
    }
}
