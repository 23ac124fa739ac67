using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>One model that a selection tried.</summary>
/// <param name="Options">The options that fit it.</param>
/// <param name="Model">The fit; null if it failed.</param>
/// <param name="Problem">Why it failed, or the first warning that is its own; null if there is neither.</param>
public sealed record Candidate(FitOptions Options, Model? Model, string? Problem)
{
    /// <summary>The same as <see cref="Problem"/>, before its options are spelt.</summary>
    internal Problem? Trouble { get; init; }

    /// <summary>The baseline's degrees of freedom, where they were searched.</summary>
    public int? Df { get; init; }

    /// <summary>Those of the time-dependent effects, where they were searched.</summary>
    public int? TimeDependentDf { get; init; }

    /// <summary>Its interior knots, where they are one of the sets that were given.</summary>
    public IReadOnlyList<double>? Knots { get; init; }

    /// <summary>The centiles of its random knots.</summary>
    public IReadOnlyList<double>? KnotCentiles { get; init; }

    /// <summary>The baseline's powers, where they were searched.</summary>
    public IReadOnlyList<double>? Powers { get; init; }

    /// <summary>The powers of time-dependent effects and covariates, where they were searched: "glucose: 0,2".</summary>
    public string? OtherPowers { get; init; }

    /// <summary>Its Akaike weight under the criterion; 0 if it failed.</summary>
    public double Weight { get; init; }

    /// <summary>The share of bootstrap samples in which it was chosen.</summary>
    public double? BootstrapShare { get; init; }

    /// <summary>The cohort's average survival at 1 and 5 years and the covariates' ratios, by name; NaN where undetermined.</summary>
    public IReadOnlyDictionary<string, double> Estimates { get; init; } = new Dictionary<string, double>();

    /// <summary>What sets it apart, in a few words: "df 4, dftvc 2".</summary>
    public string Label => string.Join(", ", new[]
    {
        Df is null ? null : $"df {Df}",
        Knots is null ? null : $"knots {SearchSpace.List(Knots)}",
        TimeDependentDf is null ? null : $"dftvc {TimeDependentDf}",
        KnotCentiles is null ? null : $"knots at centiles {SearchSpace.List(KnotCentiles)}",
        Powers is null ? null : $"powers {SearchSpace.List(Powers)}",
        OtherPowers,
    }.OfType<string>());
}

/// <summary>How far one estimate moves across the candidates. A value that they do not determine is NaN.</summary>
/// <param name="Name">Which estimate.</param>
/// <param name="Best">Its value in the chosen model.</param>
/// <param name="Average">Its mean under the candidates' weights; for a ratio, the geometric mean.</param>
/// <param name="Least">Its least value in any candidate that was fitted.</param>
/// <param name="Greatest">Its greatest.</param>
public sealed record Sensitivity(string Name, double Best, double Average, double Least, double Greatest)
{
    internal const double CloseRange = 10;

    /// <summary>Its least value in the candidates whose criterion is within 10 of the best.</summary>
    public double LeastClose { get; init; }

    /// <summary>Its greatest in those.</summary>
    public double GreatestClose { get; init; }

    /// <summary>Its standard deviation when the selection is repeated in each bootstrap sample.</summary>
    public double? BootstrapError { get; init; }

    /// <summary>That bootstrap's lower limit.</summary>
    public double? BootstrapLower { get; init; }

    /// <summary>That bootstrap's upper limit.</summary>
    public double? BootstrapUpper { get; init; }
}
