using NetSurv.Cli.Frame;
using NetSurv.Inference;
using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class CheckCommand : Verb
{
    private readonly Setting<string> modelFile, dataFile;
    private readonly Setting<FitCheckOptions> options;
    private readonly Setting<string?> residuals, bridges;
    private readonly DataArguments data;
    private readonly PlotArguments plot;
    private readonly Setting<CheckFigure?> figure;

    public CheckCommand()
        : base(
            "check",
            "Test the proportional hazards assumption for each covariate. The tests use Brownian bridges of the " +
            "partial (Schoenfeld) residuals. They apply to flexible, piecewise, log-hazard, penalised, cox, em and cure models.",
            "netsurv check model.json cohort.csv --rho 1 --bridges bridges.csv",
            hasLimits: false)
    {
        modelFile = InputFile("MODEL", "A model saved by fit or select.");
        dataFile = InputFile("DATA", "The data file that the model was fitted to.");
        var group = Group("The test");
        var rho = group.Number("--rho", "POWER",
            "Weight each death by the number at risk to this power; 1 stresses early follow-up. Default: 0.");
        var test = group.Choice<BridgeTest>("--test", "The test statistic: the maximum of the bridge, or Cramér-von Mises. Default: max.");
        options = new(call => new() { Rho = rho[call] ?? 0, Test = test[call] ?? BridgeTest.Max });
        data = new(this);
        plot = new(this, "Draw a panel for each term.");
        figure = plot.Kinds<CheckFigure>("Draw the Brownian bridges (the default), or the residuals over time.");
        residuals = Output.OutputFile("--residuals", "FILE", "Write each death's residuals to a .csv, .json, .dta or .parquet file.");
        bridges = Output.OutputFile("--bridges", "FILE", "Write the Brownian bridges to a file of one of those types.");
    }

    protected override ResultDocument Run(Invocation call)
    {
        var (model, wanted) = (ModelFile.Load(modelFile[call]), options[call]);

        // A file name without a known extension is refused before anything is written.
        foreach (string path in new[] { residuals[call], bridges[call] }.OfType<string>())
            ResultWriter.FormatOf(path);
        var check = FitCheck.Of(model, data.Read(call, dataFile[call], FitCheck.ColumnNames(model)), wanted, call.Run);
        var document = plot.Write(call, check.ToDocument(), () => Figure.Of(check, figure[call] ?? CheckFigure.Bridges));
        if (residuals[call] is { } residualFile)
            ResultWriter.Save(check.ResidualsToDocument(), residualFile);
        if (bridges[call] is { } bridgeFile)
            ResultWriter.Save(check.BridgesToDocument(), bridgeFile);
        return document;
    }
}
