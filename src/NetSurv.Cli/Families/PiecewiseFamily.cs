using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class PiecewiseFamily
{
    public static Family Family => new(
        "piecewise",
        "Excess hazard that is constant within intervals. The baseline has a level for each interval, or is a smooth function of their " +
        "midpoints. These are the models of Estève, of Dickman, and of Hakulinen and Tenkanen.",
        "--covariates 'agegroup + sex' --breaks 0,1/12,1,5,10 --tvc agegroup --tvc-until 1/12",
        Declare)
    {
        Search = new("--covariates agegroup --breaks 0:1:1/12,2:10 --baseline fp --degree 2") { BaselineKnots = true },
    };

    private static Setting<FitOptions> Declare(Verb verb, bool searching)
    {
        var group = verb.Group("The model");
        var breaks = group.List("--breaks", "The ends of the intervals in years, such as 0:5:1. " +
            "Follow-up runs from the first to the last.");
        var method = group.Choice<PiecewiseMethod>(
            "--method", "Fit to individual follow-up, or to grouped data with a Poisson or binomial likelihood. Default: individual.");
        var baseline = group.Choice<PiecewiseBaseline>("--baseline", "The baseline's shape. Default: step.");
        var degree = searching ? null : group.Integer("--degree", "D", "The degree of poly or bspline. Default: 3.");
        var powers = group.List("--powers", "The powers of fp; 0 is the logarithm, and a power may repeat.");
        var knots = searching ? null : group.List("--knots", "The interior knots of rcs or bspline, in years.");
        var boundaries = group.List("--bknots", "The two boundary knots of rcs or bspline, in years. Default: " +
            "the first and last midpoints.");
        var df = searching ? null : group.Integer("--df", "N", "The degrees of freedom, in place of --knots. There are N - 1 knots, " +
            "at centiles of the death times. Default: 4.");
        var partition = group.Number("--partition-at", "T", "Fit separate smooth baselines before and after this break.");
        var effects = verb.Group("Time-dependent effects");
        var tvc = effects.Text("--tvc", "FORMULA", "The covariates whose effects change with time, in the baseline's shape.");
        var until = effects.Number("--tvc-until", "T", "Let those effects differ by interval before this break only.");
        var effectPowers = effects.Text("--tvc-powers", "POWERS", "Make those effects fractional polynomials with these powers: " +
            "0,1 for all, or 'x1:0,1 x2:0'.");
        return new(call => new PiecewiseOptions
        {
            Breaks = breaks[call] ?? throw new InputException(
                Code.MissingOption, "A piecewise model needs --breaks, such as 0:5:1 or 0,1/12,0.5,1,5."),
            Method = method[call] ?? PiecewiseMethod.Individual,
            Baseline = baseline[call] ?? PiecewiseBaseline.Step,
            Degree = degree?[call],
            Powers = powers[call],
            Knots = knots?[call],
            BoundaryKnots = boundaries[call],
            Df = df?[call],
            PartitionAt = partition[call],
            TimeDependent = tvc[call],
            TimeDependentUntil = until[call],
            TimeDependentPowers = effectPowers[call],
        });
    }
}
