using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Reports.Pages;

namespace NetSurv.Reports;

/// <summary>A whole relative survival analysis, as one HTML page that needs no other file and holds no patient rows.</summary>
public sealed class Report
{
    private readonly Analysis analysis;

    private Report(Analysis analysis)
    {
        this.analysis = analysis;
        var (descriptive, model, effects) = (new CohortParts(analysis), new ModelParts(analysis), new EffectParts(analysis));
        var outlook = new OutlookParts(analysis);
        var smooths = new SmoothParts(analysis);
        (string Id, string Title, Action<Part>? Write)[] possible =
        [
            ("cohort", "The cohort", descriptive.Account),
            ("survival", "Survival", descriptive.Curves),
            ("life-tables", "Life tables", descriptive.LifeTables),
            ("model", "The model", model.Description),
            ("ratios", "Hazard ratios", effects.Ratios),
            ("smooths", "Smooths and clusters", analysis.HasPenalisedTerms ? smooths.Terms : null),
            ("time-dependence", "Are the hazards proportional?", effects.TimeDependence),
            ("fit", "Does the model fit?", model.Fit),
            ("knots", "Do the knots matter?", analysis.Choice is { } choice ? part => model.Sensitivity(part, choice) : null),
            ("deaths", "Causes of death and life lost", outlook.Deaths),
            ("calculator", "Prognosis calculator", outlook.Calculator),
        ];
        var contents = Array.FindAll(possible, entry => entry.Write is not null);
        Parts = [.. contents.Select((entry, index) =>
        {
            analysis.Run.Report("Report, part", index + 1, contents.Length);
            var part = new Part(entry.Id, entry.Title);
            part.Attempt("This part", () => entry.Write!(part));
            return part;
        })];
    }

    /// <summary>The model behind the report; null if it could not be fitted.</summary>
    public Model? Model => analysis.ModelIfAny;

    /// <summary>Every note and warning of the report. What could not be computed is among the warnings, with the reason.</summary>
    public IReadOnlyList<Note> Notes => [.. Parts.SelectMany(part => part.Notes).DistinctBy(note => note.Text)];

    internal IReadOnlyList<Part> Parts { get; }

    /// <summary>Runs the analysis. A part that cannot be computed says why, and the others still appear.</summary>
    /// <exception cref="InputException">The cohort cannot be built, or an option is wrong.</exception>
    public static Report Create(Table data, CohortOptions cohort, ReportOptions? options = null, RunContext? run = null) =>
        new(new(data, cohort, options ?? new(), run ?? RunContext.Default));

    /// <summary>The page.</summary>
    public string ToHtml() => new Page(analysis, Parts).ToHtml();
}
