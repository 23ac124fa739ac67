using NetSurv.Cli.Frame;
using NetSurv.Inference;
using NetSurv.IO;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class CompareCommand : Verb
{
    private readonly Setting<string[]> files;

    public CompareCommand()
        : base(
            "compare",
            "Compare saved models of the same data by AIC and BIC. " +
            "Each model has a likelihood-ratio test against the one before it, if the two are nested.",
            """
            netsurv fit flexible cohort.csv @cohort.args --covariates 'agegroup + sex' --df 5 --save smaller.json
            netsurv compare smaller.json model.json
            """,
            hasLimits: false) => files = InputFiles("MODEL", "Models saved by fit or select.");

    protected override ResultDocument Run(Invocation call) =>
        ModelComparison.Of([.. files[call].Select(ModelFile.Load)], files[call]).ToDocument();
}
