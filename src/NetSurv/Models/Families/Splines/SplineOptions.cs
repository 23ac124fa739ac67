using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>The units in which knots are given.</summary>
public enum KnotScale
{
    /// <summary>Years.</summary>
    Time,

    /// <summary>The logarithm of years.</summary>
    Log,

    /// <summary>Centiles of the times of death.</summary>
    Centile,
}

/// <summary>The knots and time-dependent effects of the models that are splines in continuous time.</summary>
public abstract record SplineOptions : FitOptions
{
    private protected SplineOptions()
    {
    }

    /// <summary>
    /// The baseline's degrees of freedom: one more than its interior knots, which lie at centiles of the times of death. 4 if null.
    /// </summary>
    public int? Df { get; init; }

    /// <summary>The baseline's interior knots, in place of <see cref="Df"/>.</summary>
    public IReadOnlyList<double>? Knots { get; init; }

    /// <summary>The two boundary knots; the first and last times of death if null.</summary>
    public IReadOnlyList<double>? BoundaryKnots { get; init; }

    /// <summary>The units of all knots that are given; years if null.</summary>
    public KnotScale? KnotScale { get; init; }

    /// <summary>Whether the bases in time are orthogonalised. That changes their coefficients, but not the fit.</summary>
    public bool Orthogonalise { get; init; } = true;

    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A formula of the covariates whose effects change with time (Stata's tvc).</summary>
    public string? TimeDependent { get; init; }

    /// <summary>Their degrees of freedom: <c>3</c>, or <c>x1:3,x2:2,1</c> where the last is for all others. 3 if null.</summary>
    public string? TimeDependentDf { get; init; }

    /// <summary>Their interior knots: <c>1,2</c> for all, or <c>x1:1,2 x2:1.5</c>.</summary>
    public string? TimeDependentKnots { get; init; }

    /// <summary>A formula of covariates that get a main effect, and a time-dependent one on the baseline's knots.</summary>
    public string? Stratify { get; init; }

    /// <summary>A model whose coefficients are the starting values of the terms with the same names.</summary>
    public Model? From { get; init; }

    internal override bool TakesPenalisedTerms => true;

    internal override Model? StartingModel => From;

    internal override Formula[] Formulas() =>
        [.. base.Formulas(), Formula.Parse(TimeDependent, "⟦TimeDependent⟧", allowOffsets: false),
            Formula.Parse(Stratify, "⟦Stratify⟧", allowOffsets: false)];

    /// <summary>Refuses the options that place knots, for a baseline that has none.</summary>
    internal void RefuseKnots(string baseline) => InputException.RefuseIf(
        Df is not null || Knots is not null || BoundaryKnots is not null || TimeDependentDf is not null || TimeDependentKnots is not null,
        Code.ConflictingOptions,
        $"⟦Baseline={baseline}⟧ has no knots, so ⟦Df⟧, ⟦Knots⟧, ⟦BoundaryKnots⟧, ⟦TimeDependentDf⟧ and ⟦TimeDependentKnots⟧ do not apply.");
}
