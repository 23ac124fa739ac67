using NetSurv.Models;

namespace NetSurv.Cli.Frame;

/// <summary>The options of the bootstrap.</summary>
internal sealed class BootstrapArguments
{
    private readonly Setting<int?> replicates;
    private readonly Setting<BootstrapInterval?> interval;

    public BootstrapArguments(Verb verb, string description)
    {
        var group = verb.Group("The bootstrap");
        replicates = group.Integer("--bootstrap", "N", description);
        Seed = group.Long("--seed", "S", "The same seed gives the same results. Default: 1.");
        interval = group.Choice<BootstrapInterval>("--interval", "The type of bootstrap confidence interval. Default: normal.");
    }

    public Setting<long?> Seed { get; }

    /// <summary>The options, or null without --bootstrap. A seed may serve something else too.</summary>
    public BootstrapOptions? Read(Invocation call, bool seedHasOtherUse = false)
    {
        if (replicates[call] is { } count)
            return new(count) { Seed = Seed[call] ?? 1, Interval = interval[call] ?? BootstrapInterval.Normal };
        InputException.RefuseIf(
            interval[call] is not null || (Seed[call] is not null && !seedHasOtherUse), Code.MissingOption,
            "--seed and --interval need --bootstrap N.");
        return null;
    }
}
