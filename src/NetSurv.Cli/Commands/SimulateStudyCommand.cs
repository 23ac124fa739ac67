using NetSurv.Cli.Frame;
using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Results;
using NetSurv.Simulation;

namespace NetSurv.Cli.Commands;

internal sealed class SimulateStudyCommand : Verb
{
    private readonly Setting<StudyOptions> options;
    private readonly Setting<string?> save;
    private readonly PlotArguments plot;
    private readonly Setting<StudyFigure?> figure;

    public SimulateStudyCommand()
        : base(
            "study",
            "Measure the bias from a life table that includes people with the disease. " +
            "It analyses each replicate with the published and the adjusted table, by life table, piecewise and spline model. " +
            "The defaults are the design of chapter 7 of Nelson's thesis.",
            "netsurv simulate study --age 60,90 --prevalence 0.15 --odds-ratio 0.5 --replicates 100")
    {
        var scenarios = Group("The scenarios (every combination is run)");
        var ages = scenarios.List("--age", "Everyone's age at time zero. Default: 60,70,80,90.");
        var prevalences = scenarios.List("--prevalence", "The share of the population with the disease. Default: 0.07,0.15.");
        var oddsRatios = scenarios.List("--odds-ratio", "The odds ratio of surviving a year, " +
            "for people with the disease against people without it. Default: 0.5,0.67.");

        var cohort = Group("The patients (the life table is us unless another is given)");
        var population = PopulationArguments.Declare(this, cohort);
        var keys = cohort.Texts("--key", "NAME=VALUE", "Everyone's value of a key of the life table. May be repeated. Default: sex=male.");
        var year = cohort.Number("--year", "YEAR", "Calendar time at time zero. Default: 1995.");
        var patients = cohort.Integer("--patients", "N", "The number of patients in a replicate; about half are exposed. Default: 1000.");
        var lambda = cohort.Number("--lambda", "X", "The unexposed have relative survival exp(-lambda t^gamma). Default: 0.3.");
        var gamma = cohort.Number("--gamma", "X", "The Weibull shape. Default: 0.3.");
        var ratio = cohort.Number("--hazard-ratio", "X", "The excess hazard ratio of the exposed. Default: 3.");

        var analysis = Group("The analyses");
        var breaks = analysis.List(
            "--breaks", "Intervals of the life table and piecewise model; follow-up ends at the last. Default: 0,1/12,0.5,1:10.");
        var time = analysis.Number("--time", "T", "The break at which survival is estimated. Default: 5.");
        var df = analysis.Integer("--df", "N", "Degrees of freedom of the spline model. Default: 3.");

        var runs = Group("The replicates");
        var range = runs.Text("--replicates", "N|FROM:TO", "The number of replicates, or a range of them such as 251:500. Default: " +
            "1000.").Then(Range);
        var seed = runs.Long("--seed", "S", "Default: 1.");
        save = runs.OutputFile(
            "--save", "FILE", "Write every replicate's estimates to a .csv, .dta or .parquet file, which 'simulate merge' reads.");
        plot = new(this, "Draw a panel for each estimator, over the scenarios.", overTime: false);
        figure = plot.Kinds<StudyFigure>("What to draw. Default: bias.");

        var usual = new StudyOptions();
        options = new(call => new()
        {
            Ages = ages[call] ?? usual.Ages,
            Prevalences = prevalences[call] ?? usual.Prevalences,
            OddsRatios = oddsRatios[call] ?? usual.OddsRatios,
            Population = population[call],
            Keys = keys[call],
            Year = year[call],
            Patients = patients[call] ?? usual.Patients,
            Lambda = lambda[call] ?? usual.Lambda,
            Gamma = gamma[call] ?? usual.Gamma,
            HazardRatio = ratio[call] ?? usual.HazardRatio,
            Breaks = breaks[call] ?? usual.Breaks,
            Time = time[call] ?? usual.Time,
            Df = df[call] ?? usual.Df,
            FirstReplicate = range[call]?.First ?? usual.FirstReplicate,
            LastReplicate = range[call]?.Last ?? usual.LastReplicate,
            Seed = seed[call] ?? usual.Seed,
            Level = call.Level,
        });
    }

    protected override ResultDocument Run(Invocation call)
    {
        string? part = save[call];
        InputException.RefuseIf(
            part is not null && ResultWriter.FormatOf(part) is ResultFormat.Text or ResultFormat.Json,
            Code.InvalidOption,
            "--save needs a .csv, .dta or .parquet file.");
        var study = SimulationStudy.Run(options[call], call.Run);
        var document = plot.Write(call, study.ToDocument(), () => Figure.Of(study, figure[call] ?? StudyFigure.Bias, call.Level));
        if (part is not null)
            ResultWriter.Save(study.ReplicatesDocument(), part);
        return document;
    }

    private static (int First, int Last)? Range(string? text)
    {
        double[]? ends = text?.Split(':').Select(part => Expression.Constant(part, "--replicates")).ToArray();
        return ends is null ? null
            : ends.Length <= 2 && ends.All(end => double.IsInteger(end) && Math.Abs(end) <= int.MaxValue)
                ? (ends.Length == 1 ? 1 : (int)ends[0], (int)ends[^1])
            : throw new InputException(
                Code.Syntax, $"Cannot read --replicates '{text}'. Give a count such as 1000, or a range such as 251:500.");
    }
}
