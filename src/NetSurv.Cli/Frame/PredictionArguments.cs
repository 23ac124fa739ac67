using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Prediction;

namespace NetSurv.Cli.Frame;

/// <summary>The options that say what to predict from a model, and for whom.</summary>
internal sealed class PredictionArguments
{
    private readonly Func<Invocation, Quantity, PredictionOptions> read;
    private readonly Setting<string?> dataFile;
    private readonly DataArguments data;

    public PredictionArguments(Verb verb)
    {
        var what = verb.Group("What");
        var times = what.List("--times", "Years. Default: a grid over follow-up, or with --data each row's own time.");
        var centiles = what.List("--centiles", "Percentages, for centile. Default: 50.");
        var given = what.Number("--given", "T", "Condition on surviving to T.");
        var uncured = what.Flag("--uncured", "Among those who are not cured.");
        var per = what.Number("--per", "N", "Multiply the results, as for deaths per 1000 person-years.");

        var whom = verb.Group("For whom");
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

        var contrasts = verb.Group("Contrasts");
        var versus = contrasts.Text("--versus", "PATTERN", "Compare each --at with this pattern.");
        var contrast = contrasts.Choice<Contrast>("--contrast", "How to compare.");
        var bootstrap = new BootstrapArguments(
            verb, "Take confidence intervals from N refits to samples of --data, which must be the model's own data.");
        data = new(verb);

        read = (call, quantity) => new(quantity)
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
        };
    }

    public PredictionOptions Read(Invocation call, Quantity quantity) => read(call, quantity);

    /// <summary>The named columns of --data, or all if there are no names; null without --data.</summary>
    public Table? ReadData(Invocation call, Func<IEnumerable<string>?> columns) => data.ReadIfGiven(call, dataFile[call], columns);
}
