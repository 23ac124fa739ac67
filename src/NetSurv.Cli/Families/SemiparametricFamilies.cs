using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

/// <summary>The families with a free baseline.</summary>
internal static class SemiparametricFamilies
{
    public static Family Cox => new(
        "cox",
        "Cox proportional hazards model, for all-cause or cause-specific mortality. The hazard is an unspecified baseline times " +
        "exp(covariates' effects). The model does not use expected mortality.",
        "--covariates 'agegroup + diabetes' --strata sex --tvc diabetes --breaks 0,1,5",
        (verb, _) => Declare(verb, _ => new CoxOptions()))
    {
        Search = FamilySearch.CovariatePowers,
    };

    public static Family Em => new(
        "em",
        "Excess hazard model with an unspecified baseline, by the EM method of Pohar Perme, Henderson and Stare. " +
            "It is a Cox model in which each " +
        "death counts by its probability of being due to the disease.",
        "--covariates 'agegroup + sex + diabetes' --save em.json",
        (verb, _) =>
        {
            var group = verb.Group("The model");
            var smoothing = group.Choice<EmSmoothing>(
                "--smoothing",
                "Smooth the baseline over earlier deaths, as the paper does (the default), or on both sides. Use two-sided where " +
                "under 80% of the deaths are excess deaths.");
            var bandwidth = group.Number(
                "--bandwidth",
                "FACTOR",
                "The smoothing bandwidth, as a multiple of the largest gap between deaths. Default: 2, " +
                    "or 16 median gaps if that is longer.");
            var cause = group.Text("--cause", "EXPR", "Known causes of death: 1 the disease, 0 another, missing unknown.");
            return Declare(verb, call => new EmOptions
            {
                Smoothing = smoothing[call] ?? EmSmoothing.OneSided,
                Bandwidth = bandwidth[call],
                Cause = cause[call],
            });
        });

    private static Setting<FitOptions> Declare(Verb verb, Func<Invocation, SemiparametricOptions> own)
    {
        var model = verb.Group("The model");
        var ties = model.Choice<Ties>("--ties", "The method for tied death times. Default: efron, as in R; Stata's is breslow.");
        var strata = model.Text("--strata", "COLUMNS", "Stratify by these columns, so that each combination has its own baseline: " +
            "'sex + stage'.");
        var effects = verb.Group("Time-dependent effects");
        var tvc = effects.Text("--tvc", "FORMULA", "The covariates that get a hazard ratio for each interval.");
        var breaks = effects.List("--breaks", "The times at which those ratios change. Follow-up past the last is one more interval.");
        return new(call => own(call) with
        {
            Ties = ties[call] ?? Ties.Efron,
            Strata = strata[call],
            TimeDependent = tvc[call],
            Breaks = breaks[call],
        });
    }
}
