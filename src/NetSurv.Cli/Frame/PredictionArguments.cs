using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.IO;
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
        var times = what.Text(
            "--times", "LIST|COLUMN", "The times in years, or a column of --data. Default: a grid over follow-up, " +
                "or with --data each row's exit.");
        var centiles = what.Text("--centiles", "LIST|COLUMN", "The percentages for the quantity centile, or a column of --data. " +
            "Default: 50.");
        var given = what.Number("--given", "T", "Condition on surviving to T.");
        var uncured = what.Flag("--uncured", "Predict for the patients who are not cured.");
        var per = what.Number("--per", "N", "Multiply the results by N, such as 1000 for deaths per 1,000 person-years.");

        var others = verb.Group("Deaths from other causes");
        var competing = verb.Reads(others.Texts(
            "--competing", "MODEL...", "The other causes' models, fitted to the same people as MODEL.", severalAtOnce: true));
        var reference = verb.Reads(others.Texts(
            "--reference", "FILE...", "Take other-cause mortality from this life table. " +
                "The fitted model does not change.", severalAtOnce: true));

        var whom = verb.Group("Covariate values");
        var at = whom.Texts("--at", "PATTERN", "A covariate pattern, such as age=70,sex=2. " +
            "A range such as age=40:90:5 gives a pattern for each value. May be repeated.");
        dataFile = whom.InputFile("--data", "FILE", "Predict for each row; covariates that --at leaves out come from here.");
        var where = whom.Text("--where", "EXPR", "Use only these rows of --data.");
        var imputation = whom.Text(
            "--imputation", "COLUMN", "--data holds imputed copies, numbered in this column. Default: that of a pooled model.");
        var keep = whom.Text("--keep", "COLUMNS", "Repeat these columns of --data, or all, beside each row's prediction.");
        var zeros = whom.Flag("--zeros", "Set the terms that --at leaves out to zero, and factors to their reference.");
        var typicalCluster = whom.Flag(
            "--typical-cluster", "With a random effect, put each row of --data in a typical cluster. Default: in its own.");
        var average = whom.Flag("--average", "Give a marginal (standardised) estimate, " +
            "from the mean survival curve of the rows of --data.");
        var id = whom.Text("--id", "COLUMN", "Rows with the same value are one person, who counts once in an average. Default: the fit's.");
        var by = whom.Text("--by", "COLUMNS", "Average these groups separately.");
        var standardise = whom.Text(
            "--standardise", "icss1|icss2|icss3|EXPR", "Weight the average to a standard age distribution, or to strata of your own.");
        var standardWeights = whom.List("--standard-weights", "The weights of your own strata, in the strata's ascending order.");

        var contrasts = verb.Group("Contrasts");
        var versus = contrasts.Text("--versus", "PATTERN", "Compare each --at with this pattern. The word observed means --data as it is.");
        var contrast = contrasts.Choice<Contrast>("--contrast", "How to compare the two. fraction is 1 - ratio: " +
            "the attributable fraction.");
        var bootstrap = new BootstrapArguments(
            verb, "Give bootstrap confidence intervals, from N samples of --data, which must be the model's own data.");
        data = new(verb);

        read = (call, quantity) => new(quantity)
        {
            Times = ListIn(times[call], "--times"),
            TimesColumn = ColumnIn(times[call], "--times"),
            Centiles = ListIn(centiles[call], "--centiles"),
            CentilesColumn = ColumnIn(centiles[call], "--centiles"),
            Competing = [.. competing[call].Select(path => ModelFile.Load(path))],
            Reference = reference[call].Length > 0 ? PopulationFile.Read(reference[call], run: call.Run) : null,
            Given = given[call],
            Uncured = uncured[call],
            Per = per[call],
            At = at[call],
            Where = where[call],
            Keep = keep[call] is { } names ? [.. Syntax.Split(names, ',').Select(name => name.Trim('`'))] : [],
            Imputation = imputation[call],
            Zeros = zeros[call],
            TypicalCluster = typicalCluster[call],
            Average = average[call],
            Id = id[call],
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

    /// <summary>The text, if it is one expression that names a column; else null.</summary>
    private static string? ColumnIn(string? text, string option)
    {
        bool isOneItem = text is not null && Syntax.Split(text, ',').Count == 1 && Syntax.Split(text, ':').Count == 1;
        return isOneItem && Expression.Parse(text!, option).ColumnNames.Any() ? text : null;
    }

    private static IReadOnlyList<double>? ListIn(string? text, string option) =>
        text is null || ColumnIn(text, option) is not null ? null : NumberList.Parse(text, option);
}
