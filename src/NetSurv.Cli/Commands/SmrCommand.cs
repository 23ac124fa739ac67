using NetSurv.Cli.Frame;
using NetSurv.Nonparametric;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class SmrCommand : Verb
{
    private readonly Setting<MortalityRatioOptions> options;
    private readonly CohortArguments cohort;

    public SmrCommand()
        : base(
            "smr",
            "Estimate the standardised mortality ratio and the excess death rate. The rate is per 1,000 person-years. Confidence " +
            "intervals are exact, or use robust standard errors with --robust, --cluster or --sampling-weights.",
            "netsurv smr cohort.csv @cohort.args --by agegroup --breaks 0,1/12,1,5")
    {
        var ratio = Group("The ratio");
        var breaks = ratio.List("--breaks", "The ends of intervals of follow-up in years. Default: all follow-up as one.");
        var by = SurvivalArguments.By(ratio);
        cohort = new(this);
        options = new(call => new() { Breaks = breaks[call], By = by[call], Level = call.Level });
    }

    protected override ResultDocument Run(Invocation call)
    {
        var chosen = options[call];
        return MortalityRatio.Estimate(cohort.Read(call, chosen.ColumnNames()), chosen, call.Run).ToDocument();
    }
}
