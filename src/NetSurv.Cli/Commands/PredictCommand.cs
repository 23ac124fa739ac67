using NetSurv.Cli.Frame;
using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Prediction;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PredictCommand : Verb
{
    private readonly Setting<string> modelFile;
    private readonly Setting<string?> dataFile;
    private readonly Setting<PredictionOptions> options;
    private readonly DataArguments data;
    private readonly PlotArguments plot;
    private readonly Setting<Layout?> layout;

    public PredictCommand()
        : base(
            "predict",
            "Predict from a saved model, with limits. With expected mortality, survival is relative survival and hazard is excess hazard.",
            """
            netsurv predict model.json survival --times 1,5 --at agegroup=76plus,sex=male,diabetes=0,1
            netsurv predict model.json survival --times 5 --average --data cohort.csv \
                --at diabetes=1 --versus diabetes=0 --contrast difference
            """)
    {
        modelFile = InputFile("MODEL", "A model saved by fit or select.");
        string[] quantities = OptionGroup.Choices<Quantity>();
        var quantity = Positional("QUANTITY", $"One of {string.Join(", ", quantities)}.", quantities);
        var what = Group("What");
        var times = what.List("--times", "Years. Default: a grid over follow-up, or with --data each row's own time.");
        var centiles = what.List("--centiles", "Percentages, for centile. Default: 50.");
        var given = what.Number("--given", "T", "Condition on surviving to T.");
        var uncured = what.Flag("--uncured", "Among those who are not cured.");
        var per = what.Number("--per", "N", "Multiply the results, as for deaths per 1000 person-years.");
        var whom = Group("For whom");
        var at = whom.Texts("--at", "PATTERN", "Values of raw columns: age=70,sex=2. age=40:90:5 sweeps one. May be repeated.");
        dataFile = whom.InputFile("--data", "FILE", "Predict for each row; covariates that --at leaves out come from here.");
        var where = whom.Text("--where", "EXPR", "Use only these rows of --data.");
        var keep = whom.Text("--keep", "COLUMNS", "Repeat these columns of --data, or all, beside each row's prediction.");
        var zeros = whom.Flag("--zeros", "Set the terms that --at leaves out to zero, and factors to their reference.");
        var average = whom.Flag("--average", "Predict for the mean survival curve of the rows of --data.");
        var by = whom.Text("--by", "COLUMNS", "Average these groups separately.");
        var standardise = whom.Text(
            "--standardise", "icss1|icss2|icss3|EXPR", "Weight the average to a standard age distribution, or to strata of your own.");
        var standardWeights = whom.List("--standard-weights", "The shares of your own strata, in rising order.");
        var contrasts = Group("Contrasts");
        var versus = contrasts.Text("--versus", "PATTERN", "Compare each --at with this pattern.");
        var contrast = contrasts.Choice<Contrast>("--contrast", "How to compare.");
        var bootstrap = new BootstrapArguments(this, "Take limits from N refits to samples of --data, which must be the model's own data.");
        data = new(this);
        plot = new(this, "Draw the predictions: over time, over a covariate that --at sweeps, or at one time as a forest plot.");
        layout = plot.Kinds<Layout>("With crude-disease or crude-other, stacked draws both, under the share alive. Default: plain.");
        options = new(call => new(OptionGroup.ParseChoice<Quantity>(quantity[call], "QUANTITY"))
        {
            Times = times[call],
            Centiles = centiles[call],
            Given = given[call],
            Uncured = uncured[call],
            Per = per[call],
            At = at[call],
            Where = where[call],
            Keep = keep[call] is { } names ? [.. Syntax.Split(names, ',').Select(name => name.Trim('`'))] : [],
            Zeros = zeros[call],
            Average = average[call],
            By = by[call],
            Standardise = standardise[call],
            StandardWeights = standardWeights[call],
            Versus = versus[call],
            Contrast = contrast[call],
            Bootstrap = bootstrap.Read(call),
            Level = call.Level,
        });
    }

    private enum Layout
    {
        Plain,
        Stacked,
    }

    protected override ResultDocument Run(Invocation call)
    {
        var (model, wanted) = (ModelFile.Load(modelFile[call]), options[call]);
        var table = data.ReadIfGiven(call, dataFile[call], () => wanted.ColumnNames(model));
        var result = model.Predict(wanted, table, call.Run);
        return plot.Write(
            call,
            result.ToDocument(),
            () => layout[call] == Layout.Stacked ? Figure.Stacked(model, wanted, table, call.Run) : Figure.Of(result));
    }
}
