using System.CommandLine.Parsing;
using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Reports.Pages;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly Setting<ReportOptions> options;
    private readonly CohortArguments cohort;
    private readonly Setting<string?> page;
    private readonly Setting<string?> save;

    public ReportCommand()
        : base(
            "report",
            "Write a whole analysis as one HTML page. It has life tables and curves, a model with its ratios and tests of fit, " +
            "causes of death, a prognosis calculator, and the commands that reproduce each part. The page needs no network, and holds " +
            "no patient rows.",
            "netsurv report cohort.csv @cohort.args --by agegroup \\\n    --covariates 'agegroup + sex + diabetes' --out report.html",
            ownsOut: true)
    {
        var analysis = Group("The analysis");
        var by = analysis.Texts("--by", "EXPR,...", "Give each combination of these columns or expressions its own tables and curves.");
        var covariates = analysis.Text(
            "--covariates",
            "FORMULA",
            "The flexible model's covariates; with a smooth of _t, the formula of a penalised model. Default: those of --by and --tvc.");
        var df = analysis.Integer("--df", "N", "The baseline's degrees of freedom. Default: chosen by AIC.");
        var tvc = analysis.Text("--tvc", "FORMULA", "The covariates whose effects change with time in the model.");
        var effectDf = analysis.Integer("--dftvc", "N", "The degrees of freedom of those effects, and of the tests of time dependence. " +
            "Default: 3.");
        var breaks = analysis.List("--breaks", "The ends of the life tables' intervals. Default: whole years.");
        var times = analysis.List(
            "--times", "The times in the tables of survival and causes of death. Default: 1, 5 and 10, within follow-up.");
        var standardise = analysis.Text(
            "--standardise", "STANDARD", "Standardise the life tables and curves, as in lifetable.", "--standardize");
        var weights = analysis.List("--standard-weights", "The weights of your own strata, in the strata's ascending order.");
        cohort = new(this);
        page = Writes(
            "--out", Output.Text("--out", "FILE.html", "The file for the report. Default: " +
                "report.html.").Then<string?>(path => path ?? "report.html"));
        save = Output.OutputFile("--save", "MODEL.json", "Save the report's model, for predict.");
        var title = Output.Text("--title", "TEXT", "The report's heading.");
        var timeLabel = Output.Text("--plot-time-label", "TEXT", "The title of the time axes, such as 'Years since diagnosis'.");
        CheckFirst(call => InputException.RefuseIf(
            Path.GetExtension(page[call])!.ToUpperInvariant() is not (".HTML" or ".HTM"),
            Code.InvalidOption,
            $"The report is HTML, so --out must end in .html, but is '{page[call]}'. For a PDF, print the page from a browser."));
        options = new(call => new()
        {
            By = by[call],
            Covariates = covariates[call],
            Df = df[call],
            TimeDependent = tvc[call],
            TimeDependentDf = effectDf[call],
            Breaks = breaks[call],
            Times = times[call],
            Standardise = standardise[call],
            StandardWeights = weights[call],
            Level = call.Level,
            Title = title[call],
            TimeLabel = timeLabel[call],
            DataArguments =
            [
                call.Parsed.GetResult(Arguments[0])!.Tokens[0].Value, .. Typed(call, group => group.Title == DataArguments.Title),
            ],
            PopulationArguments = [.. Typed(call, _ => true, "--population")],
        });
    }

    protected override ResultDocument Run(Invocation call)
    {
        var wanted = options[call];
        var (table, rules) = cohort.ReadTable(call, wanted.ColumnNames());
        var report = Report.Create(table, rules, wanted, call.Run);
        AtomicFile.WriteText(page[call]!, report.ToHtml());
        List<Note> notes = [.. report.Notes];
        if (save[call] is { } path && report.Model is { } model)
            ModelFile.Save(model, path);
        else if (save[call] is { } unwritten)
            notes.Add(Note.Warning(Code.Incomplete, $"There is no model, so {unwritten} was not written."));

        string? Missing(Part part) =>
            string.Join(' ', part.Blocks.OfType<Omission>().Select(omission => omission.Reason)) is { Length: > 0 } why ? why : null;
        return new(ResultTable.Of(report.Parts, (new("part"), part => part.Title), (new("missing"), Missing)))
        {
            Fields = [new("report", page[call])],
            Text = [$"The report is in {page[call]}. Open it in a browser."],
            Notes = notes,
        };
    }

    /// <summary>Some options as they were given, for the commands that the report shows.</summary>
    private IEnumerable<string> Typed(Invocation call, Func<OptionGroup, bool> inGroup, string prefix = "--") => Groups.Where(inGroup)
        .SelectMany(group => group.Options).Where(option => option.Name.StartsWith(prefix, StringComparison.Ordinal))
        .Select(call.Parsed.GetResult).OfType<OptionResult>()
        .SelectMany(given => given.Tokens.SelectMany(token => Reports.Pages.Commands.Option(given.Option.Name, token.Value)));
}
