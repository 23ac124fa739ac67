using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class LogHazardFamily
{
    public static Family Family => new(
        "log-hazard",
        "Splines on the log excess hazard in continuous time, as Stata's stpm3. The excess hazard is always positive, and a hazard ratio " +
        "does not depend on other covariates.",
        "--covariates 'agegroup + sex' --df 4 --tvc sex --dftvc 1",
        Declare)
    {
        Search = FamilySearch.Splines,
    };

    private static Setting<FitOptions> Declare(Verb verb, bool searching)
    {
        var group = verb.Group("The model");
        var baseline = group.Choice<LogHazardBaseline>(
            "--baseline", "A restricted cubic spline, a B-spline, a polynomial, or stpm3's natural spline. Default: rcs.");
        var timeScale = group.Choice<TimeAxis>("--time-scale", "Whether the baseline is a function of log time or of time. Default: log.");
        var degree = searching ? null : group.Integer("--degree", "D", "The degree of bspline or poly. Default: 3.");
        return SplineArguments.Declare(verb, searching, call => new LogHazardOptions
        {
            Baseline = baseline[call] ?? LogHazardBaseline.Rcs,
            TimeScale = timeScale[call] ?? TimeAxis.Log,
            Degree = degree?[call],
        });
    }
}
