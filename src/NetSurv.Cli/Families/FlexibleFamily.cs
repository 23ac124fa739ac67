using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class FlexibleFamily
{
    public static Family Family => new(
        "flexible",
        "Flexible parametric model, as Stata's stpm2. " +
        "The log cumulative excess hazard is a restricted cubic spline in log time, plus the " +
        "covariates' effects, which may be splines in log time too. Without expected mortality it is an ordinary survival model.",
        "--covariates 'agegroup + sex + diabetes' --df 5 --tvc agegroup --dftvc 2",
        Declare)
    {
        Search = FamilySearch.Splines,
    };

    private static Setting<FitOptions> Declare(Verb verb, bool searching)
    {
        var group = verb.Group("The model");
        var scale = group.Choice<Scale>("--scale", "The link function: the scale on which covariates act. Default: hazard.");
        var theta = group.Number("--theta", "VALUE", "Fix theta on the theta scale. Default: estimate it.");
        var cure = group.Flag("--cure", "Make the excess hazard zero from the last knot on.");
        var excessHazard = group.Choice<ExcessHazardRule>(
            "--excess-hazard",
            "Whether the excess hazard may be negative, as in stpm2. Default: auto, " +
                "which forbids that if the unconstrained fit fails or rebounds (its survival falls and then rises again).");
        var baseline = group.Choice<FlexibleBaseline>(
            "--baseline", "A restricted or unrestricted cubic spline, a fractional polynomial, or stpm3's natural spline. Default: rcs.");
        var powers = group.List("--powers", "The powers of time in --baseline fp; 0 is the logarithm.");
        var effectPowers = group.Text(
            "--tvc-powers", "POWERS", "The powers of time in the time-dependent effects: 0,1 or 'x1:0,1 x2:0'. Default: --powers.");
        return SplineArguments.Declare(verb, searching, call => new FlexibleOptions
        {
            Scale = scale[call] ?? (theta[call] is null ? Scale.Hazard : Scale.Theta),
            Theta = theta[call],
            Cure = cure[call],
            ExcessHazard = excessHazard[call] ?? ExcessHazardRule.Auto,
            Baseline = baseline[call] ?? FlexibleBaseline.Rcs,
            Powers = powers[call],
            TimeDependentPowers = effectPowers[call],
        });
    }
}
