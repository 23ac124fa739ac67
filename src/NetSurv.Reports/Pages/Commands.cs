using NetSurv.Cohorts;
using NetSurv.Models;

namespace NetSurv.Reports.Pages;

/// <summary>Writes the command lines that reproduce a report's parts, from the very options that the parts used.</summary>
internal sealed class Commands(CohortOptions cohort, ReportOptions report, string source)
{
    public const string ModelFile = "report-model.json";

    public IReadOnlyList<string> Data => report.DataArguments.Count > 0 ? report.DataArguments : [source];

    public string[] By => [.. report.By.SelectMany(by => Option("--by", by))];

    public string[] PlotBy => [.. report.By.SelectMany(by => Option("--plot-by", by))];

    public string[] Standard => [.. Option("--standardise", report.Standardise), .. Option("--standard-weights", report.StandardWeights)];

    private string[] Level => report.Level == 95 ? [] : Option("--level", report.Level);

    /// <summary>A value that could pass for an option or an argument file is joined to its name.</summary>
    public static string[] Option(string name, string? value) =>
        value is null ? [] : value is ['-' or '@', ..] ? [$"{name}={value}"] : [name, value];

    public static string[] Option(string name, double? value) => Option(name, value is { } given ? Words.Exact(given) : null);

    public static string[] Option(string name, IReadOnlyList<double>? values) =>
        Option(name, values is null ? null : string.Join(',', values.Select(Words.Exact)));

    public static string Line(IEnumerable<string> words) => "netsurv " + string.Join(' ', words.Select(Words.Quote));

    public static string[] Of(FlexibleOptions fit) =>
    [
        .. Option("--covariates", fit.Covariates), .. Option("--df", fit.Df),
        .. Option("--tvc", fit.TimeDependent), .. Option("--dftvc", fit.TimeDependentDf),
    ];

    public string[] Plot(string name, string? kind = null, bool overTime = true) =>
        ["--plot", $"report-{name}.svg", .. Option("--figure", kind), .. Option("--plot-time-label", overTime ? report.TimeLabel : null)];

    /// <summary>A command on the report's cohort, or on a variant of it.</summary>
    public string On(string command, IEnumerable<string> own, CohortOptions? variant = null) =>
        Line([.. command.Split(' '), .. Data, .. WordsOf(variant ?? cohort), .. own, .. Level]);

    public string Fit(FitOptions fit, params IEnumerable<string> own) => fit is FlexibleOptions flexible
        ? On("fit flexible", [.. Of(flexible), .. own])
        : On("fit penalised", [.. Option("--covariates", fit.Covariates), .. own]);

    /// <summary>A prediction from the saved model, averaged over each group's rows.</summary>
    public string Average(string quantity, params IEnumerable<string> own) => Line(
    [
        "predict", ModelFile, quantity, "--average", "--data", .. Data, .. Option("--where", cohort.Where),
        .. Option("--by", report.By.Count == 0 ? null : string.Join(',', report.By)), .. own, .. Level,
    ]);

    private string[] WordsOf(CohortOptions options) =>
    [
        .. options.Let.SelectMany(let => Option("--let", let)), .. Option("--where", options.Where),
        .. Option("--time", options.Time), .. Option("--origin", options.Origin), .. Option("--exit", options.Exit),
        .. Option("--days-per-year", options.DaysPerYear), .. Option("--event", options.Event), .. Option("--entry", options.Entry),
        .. Option("--imputation", options.Imputation), .. Option("--id", options.Id), .. Option("--last-alive", options.LastAlive),
        .. Option("--rounded", options.Rounded is { } unit ? TimeUnits.NameOf(unit) : null),
        .. options.CensorAt.SelectMany(end => Option("--censor-at", end)), .. Option("--period", options.Period),
        .. Option("--weights", options.Weights), .. Option("--sampling-weights", options.SamplingWeights),
        .. Option("--cluster", options.Cluster),
        .. options.Robust ? ["--robust"] : (string[])[], .. Option("--zero-time", options.ZeroTime == ZeroTime.Drop ? "drop" : null),
        .. Option("--split", options.Split), .. Option("--split-from", options.SplitFrom),
        .. options.Population is not null && report.PopulationArguments.Count > 0
            ? report.PopulationArguments
            : Option("--population", options.Population?.Name),
        .. Option("--age", options.Age), .. Option("--birth", options.Birth), .. Option("--year", options.Year),
        .. Option("--max-age", options.MaxAge), .. Option("--bhazard", options.ExpectedRate),
    ];
}
