using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Reports.Pages;

namespace NetSurv.Reports;

/// <summary>A whole relative survival analysis, as one HTML page that needs no other file and holds no patient rows.</summary>
public sealed class Report
{
    private readonly Analysis analysis;
    private int started;

    private Report(Analysis analysis)
    {
        this.analysis = analysis;
        var (descriptive, model, effects) = (new CohortParts(analysis), new ModelParts(analysis), new EffectParts(analysis));
        var outlook = new OutlookParts(analysis);
        var smooths = new SmoothParts(analysis);
        Section[] withoutModel =
        [
            new("cohort", "The cohort", descriptive.Account),
            new("survival", "Survival", descriptive.Curves),
            new("life-tables", "Life tables", descriptive.LifeTables),
        ];
        Section[] ofModel =
        [
            new("model", "The model", model.Description),
            new("ratios", "Hazard ratios", effects.Ratios),
            new("smooths", "Smooths and clusters", analysis.HasPenalisedTerms ? smooths.Terms : null),
            new("time-dependence", "Are the hazards proportional?", effects.TimeDependence),
        ];
        Section[] checks =
        [
            new("fit", "Does the model fit?", part => model.Fit(part, descriptive.Drawn)),
            new("knots", "Do the knots matter?", analysis.Choice is { } choice ? part => model.Sensitivity(part, choice) : null),
        ];
        Section[] ofPatients =
        [
            new("deaths", "Causes of death and life lost", outlook.Deaths),
            new("calculator", "Prognosis calculator", outlook.Calculator),
        ];
        Parts = [.. WriteSideBySide(withoutModel, ofModel), .. WriteSideBySide(checks, ofPatients)];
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

    /// <summary>Some steps of each part keep only one thread busy, so two runs of parts are written at once.</summary>
    private IEnumerable<Part> WriteSideBySide(params Section[][] runs)
    {
        var written = new Part[runs.Length][];
        analysis.Run.For(runs.Length, i => written[i] = [.. runs[i].Where(section => section.Write is not null).Select(Write)]);
        return written.SelectMany(parts => parts);
    }

    private Part Write(Section section)
    {
        analysis.Run.Report("Report, part", Interlocked.Increment(ref started));
        var part = new Part(section.Id, section.Title);
        part.Attempt("This part", () => section.Write!(part));
        return part;
    }

    /// <summary>A part to be written. One without a way to write it is left out.</summary>
    private sealed record Section(string Id, string Title, Action<Part>? Write);
}
