using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Prediction;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PredictCommand : Verb
{
    private readonly Setting<string> modelFile;
    private readonly Setting<string> quantity;
    private readonly PredictionArguments arguments;
    private readonly PlotArguments plot;
    private readonly Setting<Layout?> layout;

    public PredictCommand()
        : base(
            "predict",
            "Predict from a saved model, with confidence intervals. " +
                "With expected mortality, survival is relative survival and hazard is excess hazard.",
            """
            netsurv predict model.json survival --times 1,5 --at agegroup=76plus,sex=male,diabetes=0,1
            netsurv predict model.json survival --times 5 --average --data cohort.csv \
                --at diabetes=1 --versus diabetes=0 --contrast difference
            """)
    {
        modelFile = InputFile("MODEL", "A model saved by fit or select.");
        string[] quantities = OptionGroup.Choices<Quantity>();
        quantity = Positional("QUANTITY", "What to predict: one of those below.", quantities);
        Glossary = ("Quantities", [.. quantities.Zip(Enum.GetValues<Quantity>().Select(QuantityHelp.Of))]);
        arguments = new(this);
        plot = new(this, "Draw the predictions: over time, over a range of covariate values in --at, or at one time as a forest plot.");
        layout = plot.Kinds<Layout>("With a crude probability or incidence, stacked draws every cause of death. Default: plain.");
    }

    private enum Layout
    {
        Plain,
        Stacked,
    }

    protected override ResultDocument Run(Invocation call)
    {
        var model = ModelFile.Load(modelFile[call]);
        var wanted = arguments.Read(call, OptionGroup.ParseChoice<Quantity>(quantity[call], "The quantity"));
        var table = arguments.ReadData(call, () => wanted.ColumnNames(model));
        var result = model.Predict(wanted, table, call.Run);
        return plot.Write(
            call,
            result.ToDocument(),
            () => layout[call] == Layout.Stacked ? Figure.Stacked(model, wanted, table, call.Run) : Figure.Of(result));
    }
}
