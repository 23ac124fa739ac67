using NetSurv.Cli.Frame;
using NetSurv.Cohorts;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Reports;
using NetSurv.Results;
using NetSurv.Simulation;

namespace NetSurv.Cli.Commands;

internal sealed class DemoCommand : Verb
{
    private const string Covariates = "agegroup + sex + diabetes";
    private const string Title = "Simulated patients after a heart attack";
    private const string TimeLabel = "Years since admission";
    private const string CohortWords = """
        # The simulated cohort of 'netsurv demo'. Use these options with @cohort.args.
        --origin admitted --exit exit --event dead --rounded day
        --population us --age age

        """;

    private readonly Setting<string?> folder;

    public DemoCommand()
        : base(
            "demo",
            "Run a whole analysis on simulated patients. It simulates 4,748 patients after a heart attack, writes them as CSV, fits them " +
            "against the United States life table, writes a report, and shows the commands that give the results.",
            "netsurv demo --out first-look",
            ownsOut: true) => folder = Output.Text("--out", "DIR", "The folder for the demo's files. Default: netsurv-demo.");

    protected override ResultDocument Run(Invocation call)
    {
        string directory = folder[call] ?? "netsurv-demo";
        string PathOf(string name) => directory == "." ? name : Path.Combine(directory, name);
        string data = PathOf("cohort.csv"), arguments = PathOf("cohort.args"), saved = PathOf("model.json"), page = PathOf("report.html");
        RefuseToReplace(arguments, data, saved);
        InputException.RefuseIf(
            File.Exists(page) && !File.ReadLines(page).Take(20).Contains($"<title>{Title}</title>"), Code.WouldOverwrite,
            WouldReplace(page));

        var patients = DemoCohort.Simulate(run: call.Run);
        var options = new CohortOptions
        {
            Origin = "admitted",
            Exit = "exit",
            Event = "dead",
            Rounded = TimeUnit.Day,
            Population = PopulationTable.UnitedStates,
            Age = "age",
        };
        var cohort = Cohort.From(patients, options, call.Run);
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = Covariates, Df = 5 }, call.Run);
        var survival = model.Predict(
            new(Quantity.Survival) { Times = [1, 5, 10], Average = true, By = "agegroup", Level = call.Level }, patients, call.Run);

        var wanted = new ReportOptions
        {
            By = ["agegroup"],
            Covariates = Covariates,
            Df = 5,
            Title = Title,
            TimeLabel = TimeLabel,
            Level = call.Level,
            DataArguments = [data],
        };
        string report = Report.Create(patients, options, wanted, call.Run).ToHtml();

        Directory.CreateDirectory(directory);
        AtomicFile.WriteText(arguments, CohortWords);
        var rows = ResultTable.Of(
            Enumerable.Range(0, patients.RowCount),
            [.. patients.Columns.Select(column => (new ResultColumn(column.Name), (Func<int, object?>)(row => column[row])))]);
        ResultWriter.Save(new(rows), data);
        ModelFile.Save(model, saved);
        AtomicFile.WriteText(page, report);

        string[] level = call.Level == 95 ? [] : ["--level", Words.Exact(call.Level)];
        string Typed(params string[] words) => "$ netsurv " + string.Join(' ', words.Concat(level).Select(Words.Quote));
        var fit = model.ToDocument(call.Level);
        return fit with
        {
            Fields = [new("report", page), .. fit.Fields],
            Text =
            [
                $"{Words.Count(patients.RowCount)} simulated patients after a heart attack are in {data}.\nThe options that make a " +
                $"cohort of them are in {arguments}.",
                Typed("fit", "flexible", data, "@" + arguments, "--covariates", Covariates, "--df", "5", "--save", saved),
                .. fit.Text!,
                Typed("predict", saved, "survival", "--times", "1,5,10", "--average", "--by", "agegroup", "--data", data),
                survival.ToDocument().Table,
                Typed(
                    "report", data, "@" + arguments, "--by", "agegroup", "--covariates", Covariates, "--df", "5",
                    "--title", Title, "--plot-time-label", TimeLabel, "--out", page),
                $"The whole analysis, with figures and a prognosis calculator, is in {page}. Open it in a browser.",
            ],
        };
    }

    /// <summary>The demo replaces its own files, and nobody else's that happen to have the same names.</summary>
    private static void RefuseToReplace(string arguments, params string[] others)
    {
        // Release 1.0 wrote the same words without the rounding.
        string[] ownWords = [CohortWords, CohortWords.Replace(" --rounded day", "", StringComparison.Ordinal)];
        bool isOwnFolder = File.Exists(arguments) && ownWords.Contains(File.ReadAllText(arguments));
        if (!isOwnFolder && others.Prepend(arguments).FirstOrDefault(File.Exists) is { } taken)
            throw new InputException(Code.WouldOverwrite, WouldReplace(taken));
    }

    private static string WouldReplace(string path) =>
        $"The demo would replace {path}, which it did not make. Give another folder with --out.";
}
