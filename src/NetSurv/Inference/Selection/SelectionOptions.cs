using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>What ranks the candidates.</summary>
public enum Criterion
{
    /// <summary>-2 ln L + 2 p.</summary>
    Aic,

    /// <summary>-2 ln L + p ln(deaths).</summary>
    Bic,
}

/// <summary>
/// What to search over. Besides the lists here, powers are searched for a fractional polynomial baseline that has none,
/// for its time-dependent effects, and for each covariate written as <c>fp(x)</c>.
/// </summary>
/// <param name="Model">The options that all candidates share.</param>
public sealed record SelectionOptions(FitOptions Model)
{
    internal const double DefaultLevel = 95;

    /// <summary>The baseline's degrees of freedom to try; 1 to 6 if there is nothing else to search.</summary>
    public IReadOnlyList<int>? Df { get; init; }

    /// <summary>The time-dependent effects' degrees of freedom to try; 0 leaves those effects out.</summary>
    public IReadOnlyList<int>? TimeDependentDf { get; init; }

    /// <summary>Sets of the baseline's interior knots to try, besides any <see cref="Df"/>, in the units that the model takes.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? KnotSets { get; init; }

    /// <summary>For each df, tries this many sets of knots at random centiles of the deaths, from the 5th to the 95th.</summary>
    public int? RandomKnots { get; init; }

    /// <summary>The highest degree of the fractional polynomials, from 1 to 3; 2 if null.</summary>
    public int? Degree { get; init; }

    /// <summary>What ranks and weights the candidates.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>
    /// Chooses each fractional polynomial's degree by closed tests at this significance level, in place of the criterion.
    /// </summary>
    public double? Alpha { get; init; }

    /// <summary>Makes the random knots reproducible.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Repeats the whole selection in each bootstrap sample.</summary>
    public BootstrapOptions? Bootstrap { get; init; }

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = DefaultLevel;

    internal double ScoreOf(Model model) => Criterion == Criterion.Bic ? model.Bic : model.Aic;
}
