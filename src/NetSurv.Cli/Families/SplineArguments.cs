using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

/// <summary>The knot and time-dependence options of the spline families.</summary>
internal static class SplineArguments
{
    public static Setting<FitOptions> Declare(Verb verb, bool searching, Func<Invocation, SplineOptions> own)
    {
        var baseline = verb.Group("Knots");
        var df = searching
            ? null
            : baseline.Integer("--df", "N", "The baseline's degrees of freedom: one more than its interior knots. Default: 4.");
        var knots = searching ? null : baseline.List("--knots", "The interior knots, in place of --df.");
        var boundaries = baseline.List("--bknots", "The two boundary knots. Default: the first and last deaths.");
        var knotScale = baseline.Choice<KnotScale>("--knscale", "The units of the knots given. Default: time.");
        var raw = baseline.Flag("--noorthog", "Do not orthogonalise the spline terms in time.");
        var noConstant = baseline.Flag("--noconstant", "Leave out the constant.");
        var effects = verb.Group("Time-dependent effects");
        var tvc = effects.Text("--tvc", "FORMULA", "The covariates whose effects change with time.");
        var effectDf = searching ? null : effects.Text("--dftvc", "DF", "The degrees of freedom of those effects: 3, or 'x1:3,x2:2,1'. " +
            "Default: 3.");
        var effectKnots = effects.Text("--knotstvc", "KNOTS", "The interior knots of those effects: 1,2 for all, or 'x1:1,2 x2:1.5'.");
        var stratify = effects.Text(
            "--stratify", "FORMULA", "Covariates with a main effect and a time-dependent one on the baseline's knots.");
        var from = verb.Group("Maximising the likelihood").InputFile("--from", "MODEL.json", "Use this model's coefficients as starting " +
            "values.");
        return new(call => own(call) with
        {
            Df = df?[call],
            Knots = knots?[call],
            BoundaryKnots = boundaries[call],
            KnotScale = knotScale[call],
            Orthogonalise = !raw[call],
            Constant = !noConstant[call],
            TimeDependent = tvc[call],
            TimeDependentDf = effectDf?[call],
            TimeDependentKnots = effectKnots[call],
            Stratify = stratify[call],
            From = from[call] is { } path ? ModelFile.Load(path) : null,
        });
    }
}
