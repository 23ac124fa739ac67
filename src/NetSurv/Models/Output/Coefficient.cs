namespace NetSurv.Models;

/// <summary>Whether the data could estimate a term.</summary>
public enum TermStatus
{
    /// <summary>It has an estimate.</summary>
    Estimated,

    /// <summary>Other terms already explain it, so it is held at zero.</summary>
    Omitted,

    /// <summary>The likelihood rises without end as it goes to infinity, as for a level without deaths.</summary>
    Unbounded,
}

/// <summary>One row of the coefficient table, never exponentiated. The numbers are null unless the term was estimated.</summary>
/// <param name="Term">Its name: <c>age</c>, <c>stage=2</c>, <c>_rcs1</c>.</param>
/// <param name="Status">Whether it could be estimated.</param>
/// <param name="Estimate">The coefficient.</param>
/// <param name="StandardError">From the observed information, or the sandwich.</param>
/// <param name="Z">The estimate over its standard error.</param>
/// <param name="P">The two-sided probability of that.</param>
/// <param name="Lower">The lower Wald limit.</param>
/// <param name="Upper">The upper Wald limit.</param>
public sealed record Coefficient(
    string Term, TermStatus Status, double? Estimate, double? StandardError, double? Z, double? P, double? Lower, double? Upper)
{
    /// <summary>The standard deviation over bootstrap refits, where they were run.</summary>
    public double? BootstrapError { get; init; }

    /// <summary>The bootstrap's lower limit.</summary>
    public double? BootstrapLower { get; init; }

    /// <summary>The bootstrap's upper limit.</summary>
    public double? BootstrapUpper { get; init; }

    /// <summary>In a model pooled over imputed copies, the share of the information on this term that the missing values cost.</summary>
    public double? MissingInformation { get; init; }

    /// <summary>In a pooled model, those of the t distribution that gives <see cref="P"/> and the confidence interval.</summary>
    public double? DegreesOfFreedom { get; init; }
}
