using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>
/// A flexible model for an analysis that runs unattended. The baseline's degrees of freedom are those given, or else those from 1 to 6
/// with the lowest AIC. Each fit is made when it is first needed, and a fit that fails throws each time that it is asked for.
/// Likelihoods cannot be pooled, so of imputed copies the first chooses the degrees of freedom for all.
/// </summary>
internal sealed class ModelChoice
{
    private const int MostDf = 6;

    private readonly FlexibleOptions options;
    private readonly int? effectDf;
    private readonly Lazy<ModelSelection> selection;
    private readonly Lazy<Model> chosen;
    private readonly Lazy<Model> proportional;

    /// <param name="cohort">The patients.</param>
    /// <param name="options">The covariates, those whose effects change with time, and the degrees of freedom if they are given.</param>
    /// <param name="effectDf">The degrees of freedom of any time-dependent effect; null for the default.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public ModelChoice(Cohort cohort, FlexibleOptions options, int? effectDf, RunContext run)
    {
        Cohort = cohort;
        Run = run;
        this.options = options;
        this.effectDf = effectDf;
        var search = new SelectionOptions(options with { Df = null })
        {
            Df = Dfs,
            TimeDependentDf = options.TimeDependent is not null && effectDf is { } given ? [given] : null,
        };
        selection = new(() => ModelSelection.Run(cohort.FirstCopy, search, run));
        bool isBestItself = options.Df is null && cohort.Copies is null;
        chosen = new(() => isBestItself ? Selection.Best : Model.Fit(cohort, OptionsFor(Df, options.TimeDependent), run));
        proportional = options.TimeDependent is null ? chosen : new(() => Model.Fit(cohort, OptionsFor(Df, null), run));
    }

    public Cohort Cohort { get; }

    public RunContext Run { get; }

    /// <summary>The baseline's degrees of freedom that are compared.</summary>
    public int[] Dfs => [.. Enumerable.Range(1, MostDf).Append(options.Df ?? 1).Distinct()];

    /// <summary>Those of the chosen model.</summary>
    public int Df => options.Df ?? Selection.Candidates[0].Df!.Value;

    public ModelSelection Selection => selection.Value;

    public Model Chosen => chosen.Value;

    /// <summary>The chosen model without its time-dependent effects.</summary>
    public Model Proportional => proportional.Value;

    /// <summary>A warning if the chosen model's mean survival is far from the estimate that needs no model; else null.</summary>
    public Note? Disagreement()
    {
        if (options.Df is null)
            return Selection.Notes.FirstOrDefault(note => note.Code == Code.PoorFit);
        Expression[] covariates = [.. options.Formulas().SelectMany(formula => formula.Expressions)];
        var fit = Chosen.Pooling?.Fits(Chosen.State)[0] ?? Chosen;
        return CurveAgreement.Check(fit, new(Cohort.FirstCopy.WithValuesFor(covariates), covariates), Run);
    }

    /// <summary>The options of a model with the same covariates.</summary>
    public FlexibleOptions OptionsFor(int? df, string? timeDependent) => options with
    {
        Df = df,
        TimeDependent = timeDependent,
        TimeDependentDf = timeDependent is not null && effectDf is { } given ? DegreesOfFreedom.Of(given).ToString() : null,
    };
}
