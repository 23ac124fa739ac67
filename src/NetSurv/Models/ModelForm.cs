using System.Text.Json.Serialization;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>
/// A model family with all that it learnt from the data except the coefficients. It can solve for those on any cohort,
/// and give curves for any values of them. Its public properties are saved in the model file.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "family")]
[JsonDerivedType(typeof(FlexibleForm), "flexible")]
[JsonDerivedType(typeof(PiecewiseForm), "piecewise")]
[JsonDerivedType(typeof(LogHazardForm), "log-hazard")]
[JsonDerivedType(typeof(MultiplicativeForm), "multiplicative")]
[JsonDerivedType(typeof(CoxForm), "cox")]
[JsonDerivedType(typeof(EmForm), "em")]
internal abstract record ModelForm(ModelTerms Terms)
{
    /// <summary>From this many rows on, the first steps are taken on a sample.</summary>
    private const int LargeCohort = 150_000;

    internal abstract string Family { get; }

    /// <summary>The parameters, block after block: the terms, and then any others.</summary>
    internal virtual ParameterBlock[] Blocks => [new("terms", 0, [.. Terms.Terms.Select(term => term.Name)])];

    internal string[] ParameterNames => [.. Blocks.SelectMany(block => block.ParameterNames)];

    /// <summary>The baseline's knots in years, boundaries included.</summary>
    internal virtual double[] KnotTimes => [];

    /// <summary>Times at which the hazard is not smooth, in rising order. Integrals are split there.</summary>
    internal virtual double[] Kinks => KnotTimes;

    /// <summary>
    /// The times at which a step model's cumulative hazard jumps, in rising order. Its kinks may leave out the small ones.
    /// </summary>
    internal virtual double[] Jumps => [];

    /// <summary>Gives 1 for a death that is known to be from the disease, and 0 for one that is known not to be.</summary>
    internal virtual Expression? KnownCause => null;

    internal virtual CurveTraits Traits => new();

    /// <summary>Log likelihoods compare only between models with the same kind.</summary>
    internal virtual string LikelihoodKind => "individual";

    internal virtual string LikelihoodName => "Log likelihood";

    /// <summary>If not, the value that it reports was not maximised, and serves neither tests nor AIC.</summary>
    internal virtual bool HasLikelihood => true;

    /// <summary>What to try when a fit fails.</summary>
    internal abstract string Advice { get; }

    /// <summary>The heading of the results; excess says whether there is expected mortality.</summary>
    public abstract string Title(bool excess);

    /// <summary>What an exponentiated coefficient is, in the singular; null if it means nothing.</summary>
    public virtual string? RatioName(bool excess) => excess ? "excess hazard ratio" : "hazard ratio";

    /// <summary>The part of follow-up that it models, as <see cref="FitOptions.Restrict"/> chose it.</summary>
    public virtual Cohort Restrict(Cohort cohort) => cohort;

    public abstract Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run);

    public abstract CurveEvaluator Curves(double[] parameters);

    /// <summary>
    /// The covariance that goes with the gradients of the curves. It may have more rows, for a baseline's own uncertainty.
    /// </summary>
    public virtual Symmetric CurveCovariance(Symmetric covariance) => covariance;

    /// <summary>Warnings about the fit, after it has converged.</summary>
    public virtual IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) => [];

    /// <summary>Whether the other model is a special case of this one.</summary>
    public virtual bool Spans(ModelForm other) => other.GetType() == GetType() && Terms.Spans(other.Terms);

    /// <summary>Paragraphs and tables that follow the coefficients in text.</summary>
    public virtual IEnumerable<object> Details(Model model, double level) => [];

    /// <summary>Its own fields in JSON.</summary>
    public virtual IEnumerable<ResultField> Fields(Model model, double level) => [];

    private protected double[]? StartFromSample(Cohort cohort, RunContext run)
    {
        if (cohort.Count < LargeCohort)
            return null;
        int stretch = cohort.Count / Math.Max(25_000, cohort.Count / 100);
        var random = new RandomStream(0);
        var sample = cohort.Take([.. Enumerable.Range(0, cohort.Count / stretch).Select(i => i * stretch + random.Below(stretch))]);
        var maximum = sample.Died.Contains(true)
            ? Solve(sample, new() { MostIterations = 30 }, null, run with { Progress = null }).Maximum
            : null;
        return maximum is { Failure: null } && !maximum.Unbounded.Contains(true) ? maximum.Parameters : null;
    }
}

/// <summary>What solving gave.</summary>
/// <param name="Form">The form, with anything else that was estimated, such as a baseline.</param>
/// <param name="Maximum">The estimates.</param>
/// <param name="Omitted">Parameters held at zero because the data say nothing of them.</param>
/// <param name="RowScores">Gives some rows' weighted scores, row after row, for sandwich errors.</param>
internal sealed record Solution(ModelForm Form, Maximum Maximum, bool[] Omitted, Func<int[], double[]> RowScores)
{
    /// <summary>The family's own statistics, such as the deviance, under their names in JSON.</summary>
    public Dictionary<string, double> Statistics { get; init; } = [];
}
