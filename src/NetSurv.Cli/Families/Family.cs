using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

/// <summary>A model family on the command line, shared by fit and select.</summary>
/// <param name="Name">The word after fit.</param>
/// <param name="Description">The model, for help.</param>
/// <param name="Example">Options that make a worked example.</param>
/// <param name="Declare">Declares its own options. When searching, those that select takes lists of are left to it.</param>
internal sealed record Family(string Name, string Description, string Example, Func<Verb, bool, Setting<FitOptions>> Declare)
{
    public static IReadOnlyList<Family> All =>
        [FlexibleFamily.Family, PiecewiseFamily.Family, LogHazardFamily.Family, PenalisedFamily.Family,
            SemiparametricFamilies.Cox, SemiparametricFamilies.Em,
            MultiplicativeFamily.Family, CureFamily.Family];

    /// <summary>What select can search in it; null if select does not apply.</summary>
    public FamilySearch? Search { get; init; }

    /// <summary>Declares the options that all families share, and this one's.</summary>
    public Setting<FitOptions> Options(Verb verb, bool searching = false)
    {
        var covariates = verb.Group("The model")
            .Text("--covariates", "FORMULA", "The covariates, as in 'age + factor(stage) + rcs(glucose, 4) + a:b + fp(ck, -1, " +
                "2) + offset(lp)'.");
        var own = Declare(verb, searching);
        var fitting = verb.Group("Maximising the likelihood");
        var iterate = fitting.Integer("--iterate", "N", "The maximum number of iterations.");
        var tolerance = fitting.Number("--tolerance", "X", "Convergence tolerance, for the scaled gradient. Default: 1e-10.");
        var trace = fitting.Flag("--trace", "Show each iteration's log likelihood.");
        return new(call => own[call] with
        {
            Covariates = covariates[call],
            Iterations = iterate[call],
            Tolerance = tolerance[call],
            Trace = trace[call] ? (iteration, value) =>
                call.Terminal.Say($"Iteration {iteration}: log likelihood = {Words.Number(value, 12)}") : null,
        });
    }
}
