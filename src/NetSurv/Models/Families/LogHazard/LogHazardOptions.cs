using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>The functions of time that a log-hazard model is made of.</summary>
public enum LogHazardBaseline
{
    /// <summary>A restricted cubic spline.</summary>
    Rcs,

    /// <summary>A B-spline.</summary>
    Bspline,

    /// <summary>A polynomial.</summary>
    Poly,

    /// <summary>A natural spline, with the knots and basis of Stata's stpm3. It is not orthogonalised.</summary>
    Ns,
}

/// <summary>The axis along which a log-hazard model's splines run.</summary>
public enum TimeAxis
{
    /// <summary>The logarithm of time.</summary>
    Log,

    /// <summary>Time.</summary>
    Linear,
}

/// <summary>
/// Splines on the log excess hazard in continuous time (Bolard and others 2002; Giorgi and others 2003; Stata's stpm3):
/// ln h(t) = s(t) + x b + the sum of x_j s_j(t). A hazard ratio here never depends on other covariates.
/// </summary>
public sealed record LogHazardOptions : SplineOptions
{
    /// <summary>The kind of function for the baseline and the time-dependent effects.</summary>
    public LogHazardBaseline Baseline { get; init; }

    /// <summary>Whether those are functions of log time or of time.</summary>
    public TimeAxis TimeScale { get; init; }

    /// <summary>The degree of a B-spline or polynomial; 3 if null.</summary>
    public int? Degree { get; init; }

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        InputException.RefuseIf(
            Degree is not null && Baseline is LogHazardBaseline.Rcs or LogHazardBaseline.Ns,
            Code.MissingOption,
            "⟦Degree⟧ needs ⟦Baseline=bspline⟧ or poly.");
        InputException.RefuseIf(Degree is < 1 or > 10, Code.InvalidOption, "⟦Degree⟧ must be from 1 to 10.");
        if (Baseline == LogHazardBaseline.Poly)
            RefuseKnots("poly");
        bool logTime = TimeScale == TimeAxis.Log;
        SplineTerms? splines = null;
        Basis Tamed(Basis basis) => logTime ? new LinearBelow(splines!.Least, basis) : basis;

        splines = new(this, cohort, logTime, notes, run)
        {
            UsesKnots = Baseline != LogHazardBaseline.Poly,
            FollowsStpm3 = Baseline == LogHazardBaseline.Ns,
            MakeBasis = (knots, _) => Baseline switch
            {
                LogHazardBaseline.Bspline => Tamed(new BSpline(Degree ?? 3, knots)),
                LogHazardBaseline.Poly => Tamed(new TruncatedPowers(Degree ?? 3, [])),
                LogHazardBaseline.Ns => new NaturalSpline(knots),
                _ => new RestrictedCubic(knots),
            },
        };
        return LogHazardForm.Over(splines.Build(), logTime, cohort);
    }
}
