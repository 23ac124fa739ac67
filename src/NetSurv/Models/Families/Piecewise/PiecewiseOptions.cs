using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>The likelihood of a piecewise model.</summary>
public enum PiecewiseMethod
{
    /// <summary>Each patient's exact follow-up (Estève and others 1990; Dickman and others 2004).</summary>
    Individual,

    /// <summary>Poisson deaths in the cells of a life table (Dickman and others 2004).</summary>
    Grouped,

    /// <summary>Binomial survivors in those cells (Hakulinen and Tenkanen 1987).</summary>
    Binomial,
}

/// <summary>
/// How the baseline of a piecewise model changes from interval to interval. The smooth ones are functions of the midpoint.
/// </summary>
public enum PiecewiseBaseline
{
    /// <summary>A free level for each interval.</summary>
    Step,

    /// <summary>A polynomial.</summary>
    Poly,

    /// <summary>A restricted cubic spline.</summary>
    Rcs,

    /// <summary>A B-spline.</summary>
    Bspline,

    /// <summary>A fractional polynomial.</summary>
    Fp,
}

/// <summary>Models in which the excess hazard is constant within intervals of follow-up: ln h = baseline(interval) + x b.</summary>
public sealed record PiecewiseOptions : FitOptions
{
    /// <summary>The intervals' limits in years, in rising order. Follow-up runs from the first to the last.</summary>
    public required IReadOnlyList<double> Breaks { get; init; }

    /// <summary>The likelihood.</summary>
    public PiecewiseMethod Method { get; init; }

    /// <summary>The baseline's shape, which time-dependent effects share.</summary>
    public PiecewiseBaseline Baseline { get; init; }

    /// <summary>The degree of a polynomial or B-spline; 3 if null.</summary>
    public int? Degree { get; init; }

    /// <summary>The powers of a fractional polynomial; 0 is the logarithm, and a power may repeat.</summary>
    public IReadOnlyList<double>? Powers { get; init; }

    /// <summary>A spline's interior knots in years.</summary>
    public IReadOnlyList<double>? Knots { get; init; }

    /// <summary>Its two boundary knots in years; the first and last midpoints if null.</summary>
    public IReadOnlyList<double>? BoundaryKnots { get; init; }

    /// <summary>
    /// In place of <see cref="Knots"/>: one more than the number of interior knots, at centiles of the deaths. 4 if null.
    /// </summary>
    public int? Df { get; init; }

    /// <summary>A break at which the smooth baseline is cut into two that need not meet.</summary>
    public double? PartitionAt { get; init; }

    /// <summary>A formula of the covariates whose effects change with time.</summary>
    public string? TimeDependent { get; init; }

    /// <summary>A break before which those effects differ by interval, and after which they are constant.</summary>
    public double? TimeDependentUntil { get; init; }

    /// <summary>Makes those effects fractional polynomials with these powers: <c>0,1</c> for all, or <c>x1:0,1 x2:0</c>.</summary>
    public string? TimeDependentPowers { get; init; }

    internal override bool TakesPenalisedTerms => Method == PiecewiseMethod.Individual;

    internal override Formula[] Formulas() => [.. base.Formulas(), Formula.Parse(TimeDependent, "⟦TimeDependent⟧", allowOffsets: false)];

    internal override Cohort Restrict(Cohort cohort, List<Note> notes) =>
        FollowUpWindow.Restrict(cohort, Breaks, deathAtEndCounts: Method == PiecewiseMethod.Individual, notes);

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        Validate(cohort);
        var bases = new PiecewiseBases(this, FollowUpWindow.Reached(cohort, Breaks, notes), cohort, notes, run);
        if (Baseline == PiecewiseBaseline.Step && Method == PiecewiseMethod.Individual)
            BreaksAndIntervals.RequireDeathsOnEitherSide(cohort, bases.Breaks);
        var (design, covariates) = new DesignBuilder(cohort.Data, cohort.CovariateWeights(), notes, run).Build(Formulas());
        notes.AddRange(FitWarnings.AboutMainEffects(covariates[0], covariates[1]));
        var powers = new PerTerm(TimeDependentPowers, "⟦TimeDependentPowers⟧", covariates[1], design);
        var baseline = bases.Baseline();
        var early = TimeDependentUntil is { } until ? bases.StepsUntil(until) : null;
        Basis EffectOf(Covariate effect) =>
            powers.For(effect) is { } own ? FractionalPolynomial.Of(own, ofLogarithm: false, "⟦TimeDependentPowers⟧") : early ?? baseline;

        var effects = covariates[1].Select(effect => (effect, EffectOf(effect)));
        var ordinary = ModelTerms.Of(design, covariates[0], baseline, effects, constant: true);
        return new PiecewiseForm(PenalisedTerms.Add(ordinary, Formulas()[0], cohort, notes, run), bases.Breaks, Method);
    }

    private void Validate(Cohort cohort)
    {
        bool spline = Baseline is PiecewiseBaseline.Rcs or PiecewiseBaseline.Bspline;
        InputException.RefuseIf(
            Degree is not null && Baseline is not (PiecewiseBaseline.Poly or PiecewiseBaseline.Bspline),
            Code.MissingOption,
            "⟦Degree⟧ needs ⟦Baseline=poly⟧ or bspline.");
        InputException.RefuseIf(Degree is < 1 or > 10, Code.InvalidOption, "⟦Degree⟧ must be from 1 to 10.");
        InputException.RefuseIf(
            (Powers is null) == (Baseline == PiecewiseBaseline.Fp),
            Code.MissingOption,
            "⟦Baseline=fp⟧ and ⟦Powers⟧ go together. Model selection (select) can search for the powers.");
        InputException.RefuseIf(
            (Knots is not null || Df is not null) && !spline, Code.MissingOption, "⟦Knots⟧ and ⟦Df⟧ need ⟦Baseline=rcs⟧ or bspline.");
        InputException.RefuseIf(
            BoundaryKnots is not null && !spline, Code.MissingOption, "⟦BoundaryKnots⟧ needs ⟦Baseline=rcs⟧ or bspline.");
        InputException.RefuseIf(
            BoundaryKnots is not null && PartitionAt is not null,
            Code.ConflictingOptions,
            "With ⟦PartitionAt⟧ each side has boundaries of its own, so ⟦BoundaryKnots⟧ does not apply.");
        InputException.RefuseIf(Knots is not null && Df is not null, Code.ConflictingOptions, "Give ⟦Df⟧ or ⟦Knots⟧, not both.");
        InputException.RefuseIf(
            PartitionAt is not null && Baseline == PiecewiseBaseline.Step, Code.MissingOption, "⟦PartitionAt⟧ needs a smooth ⟦Baseline⟧.");
        InputException.RefuseIf(
            TimeDependent is null && (TimeDependentUntil is not null || TimeDependentPowers is not null),
            Code.MissingOption,
            "⟦TimeDependentUntil⟧ and ⟦TimeDependentPowers⟧ need ⟦TimeDependent⟧.");
        InputException.RefuseIf(
            TimeDependentUntil is not null && TimeDependentPowers is not null, Code.ConflictingOptions,
            "Give ⟦TimeDependentUntil⟧ or ⟦TimeDependentPowers⟧, not both.");
        if (Method == PiecewiseMethod.Individual)
            return;
        InputException.RefuseIf(
            cohort.Options.WantsSandwich,
            Code.NotApplicable,
            "Robust standard errors need individual patients, not grouped data. " +
                "For ⟦Robust⟧, ⟦Cluster⟧ or ⟦SamplingWeights⟧, use ⟦Method=individual⟧.");
        if (cohort.ExpectedRates is not null)
            cohort.RequirePopulation("A grouped model");
    }
}
