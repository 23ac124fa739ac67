using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class BaselineCommand : Verb
{
    private readonly Setting<string> modelFile;
    private readonly Setting<bool> centred;

    public BaselineCommand()
        : base(
            "baseline",
            "List the baseline of a cox or em model at each death time: cumulative hazard and survival and, for em, the excess hazard, " +
            "raw and smoothed.",
            """
            netsurv fit em cohort.csv @cohort.args --covariates 'agegroup + sex' --save em.json
            netsurv baseline em.json --out baseline.csv
            """,
            hasLimits: false)
    {
        modelFile = InputFile("MODEL", "A model saved by fit cox or fit em.");
        centred = Group("Covariate values").Flag("--centred", "Set each term to its mean among the deaths. Default: zero.");
    }

    protected override ResultDocument Run(Invocation call) =>
        BaselineHazard.Of(ModelFile.Load(modelFile[call]), centred[call]).ToDocument();
}
