using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Nonparametric;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>Draws continuous curves, which it reads off on a dense grid of its own, up to an end or the last of the times.</summary>
internal sealed class CurveFigures(Cohort cohort, CurveOptions options, RunContext run, double? end = null)
{
    /// <summary>Where fewer remain of a group that was ten times as large, its curve is mostly noise.</summary>
    private const int FewAtRisk = 10;

    private readonly double[] times = TimeGrid.ForSteps(end ?? (options.Times is [.., > 0 and var last] ? last : cohort.Exit.Max()));
    private SurvivalCurve? drawn;

    public static Point[] Estimates(SurvivalCurve curve, int group) =>
        Read(curve, group, row => Point.Of(row.Time, row.Estimate, row.Lower, row.Upper));

    /// <summary>The estimates, up to where few remain at risk.</summary>
    public static Point[] Drawn(SurvivalCurve curve, int group)
    {
        Point[] counts = AtRisk(curve, group), points = Estimates(curve, group);
        bool stops = curve.Method != CurveMethod.Expected && counts.Any(count => count.Y >= 10 * FewAtRisk);
        return stops ? points[..(Array.FindLastIndex(counts, count => count.Y >= FewAtRisk) + 1)] : points;
    }

    public static IEnumerable<Note> NotesOf(SurvivalCurve curve)
    {
        bool stops = Enumerable.Range(0, curve.Groups.Count)
            .Any(group => Estimates(curve, group).Skip(Drawn(curve, group).Length).Any(point => !double.IsNaN(point.Y)));
        var warnings = curve.Notes.Where(note => note.IsWarning);
        return stops
            ? warnings.Append(Note.Of(Code.Figure, $"In the figure, a curve stops where fewer than {FewAtRisk} patients remain at risk."))
            : warnings;
    }

    public static Point[] AtRisk(SurvivalCurve curve, int group) => Read(curve, group, row => new(row.Time, row.AtRisk));

    public static Figure Groups(SurvivalCurve curve)
    {
        var keys = Keys.Of(curve);
        string title = curve.Title + GroupedCohort.StandardTitle(curve.Options);
        var frame = curve.Versus is null
            ? new(Axis.Time(), Axis.Probability(title), []) { AtRisk = Layouts.AtRisk(keys, group => AtRisk(curve, group)) }
            : FrameOfContrasts(curve, curve.Versus);
        return Layouts.Overlaid(
            frame,
            keys,
            group => new(curve.Method == CurveMethod.Expected ? Mark.Line : Mark.Steps, Drawn(curve, group), Pen.Frame),
            curve.Options.Level,
            title,
            curve.Versus is null ? ReadingOf(curve) : Layouts.ReadingOfContrast,
            NotesOf(curve));
    }

    /// <summary>The curves at the figure's times.</summary>
    public SurvivalCurve Estimate() => drawn ??= SurvivalCurve.Estimate(cohort, options with { Times = times }, run);

    /// <summary>The curves at the options' own times. The same sweep serves the figure, which is then not estimated again.</summary>
    public SurvivalCurve EstimateWithTable()
    {
        var curve = SurvivalCurve.Estimate(cohort, options with { FigureTimes = times }, run);
        drawn = curve.ForFigure;
        return curve;
    }

    public Figure Draw(CurveFigure kind)
    {
        InputException.RefuseIf(
            kind != CurveFigure.Groups && options.Versus is not null,
            Code.ConflictingOptions,
            "The contrasts of ⟦Versus⟧ have one figure, so leave out ⟦Kind⟧.");
        return kind switch
        {
            CurveFigure.Groups => Groups(Estimate()),
            CurveFigure.Components => Components(Estimate()),
            _ => options.ParseCompeting() is { } competing ? StackedIncidences(competing) : StackedCrudeProbabilities(),
        };
    }

    private static Panel FrameOfContrasts(SurvivalCurve curve, ResultField[] versus)
    {
        bool isRatio = curve.Options.Contrast == CurveContrast.Ratio;
        string title = $"{curve.Quantity}{GroupedCohort.StandardTitle(curve.Options)}: {(isRatio ? "ratio" : "difference")}";
        var against = versus.Select(value => (curve.KeyColumns.First(column => column.Name == value.Name), value.Value));
        return new(Axis.Time(), isRatio ? Axis.Ratio(title) : new(title), [])
        {
            References = [isRatio ? 1 : 0],
            Title = Keys.Against(against),
        };
    }

    private static string ReadingOf(SurvivalCurve curve) => curve.Method switch
    {
        CurveMethod.CrudeDisease or CurveMethod.CrudeOther => "The higher a curve, the more patients have died of this cause by that time.",
        CurveMethod.Incidence => "Each curve is the share of patients who have had this event by that time, before any that competes.",
        CurveMethod.Expected => "Each curve is the share of similar people in the population who would still be alive.",
        CurveMethod.AllCause when curve.Options.Reference is not null =>
            "Each curve is the share of patients who would still be alive if other causes of death were as in the reference life table.",
        CurveMethod.KaplanMeier or CurveMethod.AllCause =>
            "Each curve is the share of patients who are still alive, whatever the others died of.",
        _ => "Each curve is the share of patients who would still be alive if the disease were the only cause of death.",
    };

    private static Point[] Read(SurvivalCurve curve, int group, Func<CurveRow, Point> pick)
    {
        int count = curve.Rows.Count / curve.Groups.Count;
        return [.. curve.Rows.Skip(group * count).Take(count).Select(pick)];
    }

    private SurvivalCurve Estimate(CurveMethod method)
    {
        if (method == options.Method)
            return Estimate();
        string? potential = method == CurveMethod.Expected ? options.PotentialFollowUp : null;
        return SurvivalCurve.Estimate(cohort, options with { Method = method, Times = times, PotentialFollowUp = potential }, run);
    }

    private Figure Components(SurvivalCurve relative)
    {
        InputException.RefuseIf(
            relative.Method is not (CurveMethod.PoharPerme or CurveMethod.Ederer1 or CurveMethod.Ederer2 or CurveMethod.Hakulinen),
            Code.MissingOption,
            "⟦Kind=components⟧ needs net or relative survival: give ⟦Population⟧, and ⟦Method=pohar-perme⟧, ederer1, ederer2 or " +
            "hakulinen.");
        var observed = Estimate(CurveMethod.KaplanMeier);

        // Ederer II's expected survival follows the risk set, so it is what lies between the other two curves.
        var expected = relative.Method == CurveMethod.Ederer2 ? null : Estimate(CurveMethod.Expected);
        Point[] Expected(int group) => expected is not null ? Estimates(expected, group)[..Drawn(observed, group).Length]
            : [.. Drawn(observed, group).Zip(Estimates(relative, group), (all, own) => new Point(all.X, all.Y / own.Y))];
        return Layouts.Components(
            Keys.Of(relative),
            group => new(Drawn(observed, group), Expected(group), Drawn(relative, group), AtRisk(relative, group)),
            Mark.Steps, relative.Title + GroupedCohort.StandardTitle(options), options.Level, NotesOf(relative));
    }

    private Figure StackedCrudeProbabilities()
    {
        InputException.RefuseIf(
            options.Method is not (CurveMethod.CrudeDisease or CurveMethod.CrudeOther),
            Code.ConflictingOptions,
            "⟦Kind=stacked⟧ draws the causes of death together. Give ⟦Method=crude-disease⟧, crude-other or incidence.");
        var (disease, other) = (Estimate(CurveMethod.CrudeDisease), Estimate(CurveMethod.CrudeOther));
        return StackedFigure.Draw(Keys.Of(disease), group => (Drawn(disease, group), Drawn(other, group)), NotesOf(disease));
    }

    /// <summary>Aalen and Johansen's incidences sum to 1 less the Kaplan-Meier estimate of freedom from all the events.</summary>
    private Figure StackedIncidences(Expression competing)
    {
        var own = Estimate();
        var eitherEvent = CompetingEvents.WithEitherEvent(cohort, competing, run);
        var kaplanMeier = options with { Method = CurveMethod.KaplanMeier, Competing = null, Times = times };
        var free = SurvivalCurve.Estimate(eitherEvent, kaplanMeier, run);
        Point[][] Layers(int group)
        {
            var incidence = Drawn(own, group);
            return [incidence, [.. incidence.Zip(Estimates(free, group), (had, neither) => new Point(had.X, 1 - neither.Y - had.Y))]];
        }

        return StackedFigure.Draw(
            Keys.Of(own), ["Event of interest", "Competing event"], Layers, "Cumulative incidences", NotesOf(own), "Neither event");
    }
}
