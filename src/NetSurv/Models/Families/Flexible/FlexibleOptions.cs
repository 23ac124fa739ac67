using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>The functions of time that a flexible parametric model is made of.</summary>
public enum FlexibleBaseline
{
    /// <summary>A restricted cubic spline in log time.</summary>
    Rcs,

    /// <summary>A cubic spline in log time with the same interior knots, but not linear in the tails.</summary>
    Cubic,

    /// <summary>A fractional polynomial in time.</summary>
    Fp,

    /// <summary>A natural spline in log time, with the knots and basis of Stata's stpm3. It is not orthogonalised.</summary>
    Ns,
}

/// <summary>
/// The flexible parametric model (Royston and Parmar 2002; Nelson and others 2007; Stata's stpm2). A transform of relative
/// survival, the log cumulative excess hazard by default, is s(ln t) + x b + the sum of x_j s_j(ln t), where each s is a spline.
/// A row adds d ln(h* + h(t)) + ln S(t) - ln S(t0) to the log likelihood; h* is zero without expected mortality.
/// </summary>
public sealed record FlexibleOptions : SplineOptions
{
    /// <summary>The transform of survival that is linear in the terms.</summary>
    public Scale Scale { get; init; }

    /// <summary>Fixes theta on the theta scale, where 1 gives the odds scale and 0 the hazard scale; estimated if null.</summary>
    public double? Theta { get; init; }

    /// <summary>Makes the excess hazard zero from the last knot on, so that a fraction is cured.</summary>
    public bool Cure { get; init; }

    /// <summary>Whether the excess hazard, or without expected mortality the hazard, may be negative.</summary>
    public ExcessHazardRule ExcessHazard { get; init; }

    /// <summary>The kind of function for the baseline and the time-dependent effects.</summary>
    public FlexibleBaseline Baseline { get; init; }

    /// <summary>The powers of a fractional polynomial baseline; 0 is the logarithm.</summary>
    public IReadOnlyList<double>? Powers { get; init; }

    /// <summary>The powers of its time-dependent effects, as <c>0,1</c> or <c>x1:0,1 x2:0</c>; the baseline's if null.</summary>
    public string? TimeDependentPowers { get; init; }

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        Validate(cohort);
        PerTerm? effectPowers = null;
        var terms = new SplineTerms(this, cohort, logTime: true, notes, run)
        {
            UsesKnots = Baseline != FlexibleBaseline.Fp,
            Inspect = (design, effects) => effectPowers = new(TimeDependentPowers, "⟦TimeDependentPowers⟧", effects, design),
            FollowsStpm3 = Baseline == FlexibleBaseline.Ns,
            BaselineCentiles = Cure ? df => [.. Design.Knots.DefaultCentiles(Math.Max(1, df - 1)), 95] : null,
            MakeBasis = (knots, effect) => Baseline switch
            {
                FlexibleBaseline.Fp =>
                    FractionalPolynomial.Of((effect is null ? null : effectPowers!.For(effect)) ?? Powers!, ofLogarithm: true, "⟦Powers⟧"),
                FlexibleBaseline.Cubic => new TruncatedPowers(3, knots[1..^1]),
                FlexibleBaseline.Ns => new NaturalSpline(knots),
                _ when !Cure => new RestrictedCubic(knots),
                _ => knots.Length > 2
                    ? new CureSpline(knots)
                    : throw new InputException(
                        Code.InvalidOption, "In a cure model every spline needs an interior knot: use 2 or more df."),
            },
            Adjust = basis => Cure ? basis.ZeroAt(basis.AllKnots[^1]) : basis,
        }.Build();
        return new FlexibleForm(terms, Theta == 0 ? Scale.Hazard : Scale, Theta == 0 ? null : Theta) { ExcessHazard = ExcessHazard };
    }

    private void Validate(Cohort cohort)
    {
        bool fractional = Baseline == FlexibleBaseline.Fp;
        InputException.RefuseIf(Theta is not null && Scale != Scale.Theta, Code.MissingOption, "⟦Theta⟧ needs ⟦Scale=theta⟧.");
        InputException.RefuseIf(Theta is not (null or (>= 0 and < 1e6)), Code.InvalidOption, "⟦Theta⟧ must be 0 or more.");
        InputException.RefuseIf(
            fractional && Powers is null, Code.MissingOption,
            "⟦Baseline=fp⟧ needs ⟦Powers⟧, such as -0.5,0. Model selection (select) can search for them.");
        InputException.RefuseIf(
            !fractional && (Powers is not null || TimeDependentPowers is not null), Code.MissingOption,
            "⟦Powers⟧ and ⟦TimeDependentPowers⟧ need ⟦Baseline=fp⟧.");
        InputException.RefuseIf(
            TimeDependentPowers is not null && TimeDependent is null, Code.MissingOption, "⟦TimeDependentPowers⟧ needs ⟦TimeDependent⟧.");
        InputException.RefuseIf(
            Baseline == FlexibleBaseline.Cubic && BoundaryKnots is not null,
            Code.ConflictingOptions,
            "⟦Baseline=cubic⟧ has no boundary knots, so ⟦BoundaryKnots⟧ does not apply.");
        if (fractional)
            RefuseKnots("fp");
        InputException.RefuseIf(
            Cure && (Scale != Scale.Hazard || Baseline != FlexibleBaseline.Rcs), Code.MissingOption,
            "⟦Cure⟧ needs ⟦Scale=hazard⟧ and ⟦Baseline=rcs⟧.");
        InputException.RefuseIf(Cure && Df == 1, Code.InvalidOption, "⟦Cure⟧ needs ⟦Df⟧ 2 or more.");
        InputException.RefuseIf(
            Cure && !cohort.Options.HasExpectedMortality && BoundaryKnots is null,
            Code.TooLittleData,
            "A cure model has no hazard at its last knot, so the death there needs another cause. " +
                "Give ⟦Population⟧, or put the last knot after the last death with ⟦BoundaryKnots⟧.");
    }
}
