using NetSurv.Cli.Frame;
using NetSurv.Nonparametric;

namespace NetSurv.Cli.Commands;

/// <summary>The options that lifetable and curve share.</summary>
internal sealed class SurvivalArguments(OptionGroup group)
{
    private readonly Setting<string[]> by = By(group);
    private readonly Setting<string?> potential =
        group.Text("--potfu", "EXPR", "For Hakulinen's method: the date or time to which those who died would have been followed.");

    private readonly Setting<string?> standardise =
        group.Text("--standardise", "STANDARD", "Standardise by age with icss1, icss2 or icss3, " +
            "or by an expression that gives your own strata.", "--standardize");

    private readonly Setting<IReadOnlyList<double>?> weights =
        group.List("--standard-weights", "The weights of your own strata, in the strata's ascending order.");
    private readonly Setting<bool> brenner = group.Flag("--brenner", "Use Brenner's method: standardise by weighting each patient, " +
        "not by averaging the strata.");

    public static Setting<string[]> By(OptionGroup group) =>
        group.Texts("--by", "EXPR,...", "Analyse each combination of these columns or expressions separately.");

    public T Read<T>(Invocation call, T options)
        where T : SurvivalOptions => (T)((SurvivalOptions)options with
        {
            By = by[call],
            PotentialFollowUp = potential[call],
            Standardise = standardise[call],
            StandardWeights = weights[call],
            Brenner = brenner[call],
            Level = call.Level,
        });
}
