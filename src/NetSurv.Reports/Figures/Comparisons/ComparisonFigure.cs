using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws any results on one figure. Those in the same unit share their axes.</summary>
internal sealed class ComparisonFigure
{
    private const int MostRows = 60;
    private const string Reading = "Where the results lie within each other's confidence intervals, they agree.";

    private readonly ComparedResult[] results;
    private readonly string[] names;
    private readonly SharedGroups groups;
    private readonly ComparisonOptions options;
    private readonly List<Note> notes = [];

    public ComparisonFigure(IReadOnlyList<NamedResult> named, ComparisonOptions options)
    {
        InputException.RefuseIf(named.Count == 0, Code.NothingToDraw, "There is nothing to draw: give at least one result.");
        this.options = options;
        results = [.. named.Select(result => new ComparedResult(result, options.Estimate))];
        names = [.. results.Select(result => result.Name).Distinct()];
        groups = new([.. results.Select(result => result.Curves)]);
        Validate();
    }

    private Keys Keys => groups.Keys;

    /// <summary>A bare table is drawn as it stands, on the axis of the first result that says what it holds.</summary>
    private Measure FirstMeasure => results.Select(result => result.Measure).OfType<Measure>().FirstOrDefault(ComparedResult.Unknown);

    private double? Level => results.Select(result => result.Level).Distinct().ToArray() is [var common] ? common : null;

    public Figure Draw()
    {
        Unit[] units = [.. results.GroupBy(AxisOf).Select(UnitOf)];
        NoteWhatIsAssumed(units[0].Y.Title);
        bool atOneTime = results.SelectMany(result => result.Curves.Curves).All(curve => curve.Points.Length == 1);
        IDrawing drawing = atOneTime ? AsRows(units) : AsPanels(units);
        return new(drawing, $"{string.Join("; ", units.Select(unit => unit.Y.Title))}: {string.Join(", ", names)}", Reading, notes);
    }

    private void Validate()
    {
        Limits.Check(names.Length, Keys.MostCurves, "The results on one figure", "Draw fewer.");
        InputException.RefuseIf(
            options.Estimate is not null && !results.Any(result => result.UsesChosenColumn),
            Code.OptionWithoutEffect,
            "Every result has a column named estimate, so ⟦Estimate⟧ has no effect. Leave it out.");
    }

    private void NoteWhatIsAssumed(string firstAxis)
    {
        string[] bare = [.. results.Where(result => result.Measure is null).Select(result => result.Name)];
        if (bare.Length > 0 && bare.Length < results.Length)
        {
            notes.Add(Note.Of(
                Code.Figure,
                $"The quantity and unit of {Words.List(bare)} are not known, so the numbers are drawn as they are, on the axis " +
                    $"\"{firstAxis}\". Results that are saved as JSON keep their quantity."));
        }
        double[] levels = [.. results.Select(result => result.Level).OfType<double>().Distinct()];
        if (levels.Length > 1)
            notes.Add(Note.Warning(Code.Figure, $"The results differ in confidence level: {Words.List(levels.Select(Words.Exact))}."));
    }

    /// <summary>Results in one unit share an axis. But two quantities of one model would look the same on it, so they part.</summary>
    private (string Unit, int Turn) AxisOf(ComparedResult result)
    {
        string UnitName(ComparedResult one) => (one.Measure ?? FirstMeasure).CommonName;

        var namesakes = results.Where(other => other.Name == result.Name && UnitName(other) == UnitName(result));
        return (UnitName(result), namesakes.Select(other => other.Measure?.Label).Distinct().ToList().IndexOf(result.Measure?.Label));
    }

    private Unit UnitOf(IEnumerable<ComparedResult> alike)
    {
        ComparedResult[] members = [.. alike];
        Measure[] measures = [.. members.Select(result => result.Measure ?? FirstMeasure).DistinctBy(measure => measure.Label)];
        Axis[] across = [.. members.Select(AcrossOf)];
        InputException.RefuseIf(
            members.Zip(across, (result, axis) => result.Curves.Swept ?? axis.Title).Distinct(StringComparer.OrdinalIgnoreCase).Count() > 1,
            Code.NotApplicable,
            "The results cannot share a horizontal axis: " +
                $"{Words.List(members.Zip(across, (result, axis) => $"{result.Name} runs over {axis.Title}"))}.");
        if (members.GroupBy(result => result.Name).FirstOrDefault(same => same.Count() > 1) is { } twins)
            throw new InputException(Code.DuplicateName, $"Two results on one axis are called {twins.Key}. Give each its own name.");

        var x = across.FirstOrDefault(axis => axis.Scale == AxisScale.Sqrt, across[0]);
        var y = measures[0].ToAxis(measures.Length == 1 ? null : Measure.NameForAll(measures));
        if (measures.Length > 1)
        {
            var each = members.Where(result => result.Measure is not null).Select(result => $"{result.Name}: {result.Measure!.Label}");
            notes.Add(Note.Of(Code.Figure, $"These quantities share an axis. {string.Join(". ", each)}."));
        }
        string against = members.Select(result => result.Against).Distinct().ToArray() is [var common] ? common : "";
        return new(members, x, y, measures[0], against);
    }

    private Axis AcrossOf(ComparedResult result)
    {
        double[] times = [.. result.Curves.Curves.SelectMany(curve => curve.Points).Select(point => point.X)];
        return result.Curves.Covariate ?? (result.Measure ?? FirstMeasure).TimeAxis(times.Min(), times.Max());
    }

    private Chart AsPanels(Unit[] units)
    {
        bool hasBoth = names.Length > 1 && Keys.Count > 1;
        var panels = options.Panels ?? (names.Length > 1 ? ComparisonPanels.Groups : ComparisonPanels.None);
        var chart = panels switch
        {
            ComparisonPanels.Groups => PanelForEachGroup(units),
            ComparisonPanels.None when hasBoth => OnePanel(units),
            ComparisonPanels.None when names.Length > 1 => PanelForEachGroup(units),
            _ => PanelForEachResult(units),
        };
        Limits.Check(chart.Panels.Count, Keys.MostPanels, "The panels of the figure", "Give fewer groups, or other ⟦Panels⟧.");
        int perUnit = chart.Panels.Count / units.Length;
        return chart with { Level = Level, Columns = units.Length > 1 && perUnit is 2 or 3 ? perUnit : units.Length > 1 ? 2 : 3 };
    }

    private Chart PanelForEachGroup(Unit[] units)
    {
        Series Dress(ComparedResult result, Series series) =>
            series with { Pen = Pen.Of(PlaceOf(result)), Shape = PlaceOf(result), Label = result.Name };
        Panel Of(Unit unit, int group) =>
            PanelOf(unit, Keys.Full(group), unit.Members.SelectMany(result => SeriesOf(result, group), Dress));

        return new([.. units.SelectMany(_ => Enumerable.Range(0, Keys.Count), Of).Where(panel => panel.Series.Count > 0)]);
    }

    private Chart PanelForEachResult(Unit[] units)
    {
        var palette = new Palette(Keys);
        Panel Of(Unit unit, ComparedResult result) =>
            PanelOf(unit, Layouts.Joined(names.Length > 1 ? result.Name : "", Keys.Shared), Coloured(result, palette));

        return palette.WithLegend(new([.. units.SelectMany(unit => unit.Members, Of)]));
    }

    private Chart OnePanel(Unit[] units)
    {
        Limits.Check(names.Length, Pen.PatternCount, "The results that dashes can tell apart", "Give other ⟦Panels⟧.");
        var palette = new Palette(Keys);
        Series Dashed(ComparedResult result, Series series) =>
            series with { Pen = series.Pen with { Dashes = Pen.Of(PlaceOf(result)).Dashes }, Shape = PlaceOf(result) };
        Panel Of(Unit unit) => PanelOf(unit, Keys.Shared, unit.Members.SelectMany(result => Coloured(result, palette), Dashed));
        LegendEntry EntryOf(ComparedResult result) =>
            Legend.Of(Dashed(result, Layouts.Curve(result.Curves.Curves[0].Points) with { Pen = new(Pen.Grey), Label = result.Name }));

        return palette.WithLegend(new([.. units.Select(Of)]) { FurtherEntries = [.. results.DistinctBy(PlaceOf).Select(EntryOf)] });
    }

    /// <summary>A result's curves in the colours of their groups.</summary>
    private IEnumerable<Series> Coloured(ComparedResult result, Palette palette) => groups.IsOverall(result.Curves)
        ? SeriesOf(result, 0).Select(series => series with { Pen = new(Pen.Ink), Label = "All groups" })
        : Enumerable.Range(0, Keys.Count).SelectMany(group => SeriesOf(result, group), (group, series) => palette.Dress(series, group));

    /// <summary>One series, or none if the result lacks the group.</summary>
    private Series[] SeriesOf(ComparedResult result, int group) =>
        groups.CurveOf(result.Curves, group) is { } curve ? [Layouts.Curve(curve.Points)] : [];

    private Panel PanelOf(Unit unit, string title, IEnumerable<Series> series) =>
        new(unit.X, unit.Y, Layouts.Together([.. series], notes))
        {
            Title = Layouts.Joined(title, unit.Against),
            References = unit.Measure.References,
        };

    private int PlaceOf(ComparedResult result) => Array.IndexOf(names, result.Name);

    private Forest AsRows(Unit[] units)
    {
        FigureStyle.RefuseIdle(options.Panels, "⟦Panels⟧", "has one time, and a row for each group");
        string?[] times =
            [.. results.SelectMany(result => result.Curves.Curves, (_, curve) => units[0].Measure.When(curve.Points[0].X)).Distinct()];
        InputException.RefuseIf(
            units.Length > 1 || times.Length > 1,
            Code.NotApplicable,
            "Results at a single time are drawn as a forest plot, so they must have the same time and unit. Give each several ⟦Times⟧.");

        var unit = units[0];
        Point EstimateOf(ComparedResult result, int group) => groups.CurveOf(result.Curves, group)?.Points[0] ?? new(0, double.NaN);
        ForestRow RowOf(int group) =>
            new(Layouts.Joined(Keys.Shared, unit.Against), Keys.Varying(group), [.. results.Select(result => EstimateOf(result, group))]);
        var axis = unit.Y with { Title = unit.Y.Title + (times[0] is null ? "" : $" at {times[0]}") };
        return new(axis, [.. Enumerable.Range(0, Keys.AtMost(MostRows, "rows").Count).Select(RowOf)], Level)
        {
            Names = names,
            Reference = unit.Measure.References is [double line] ? line : null,
        };
    }

    /// <summary>The results that are in one unit, and the axes that they share.</summary>
    private sealed record Unit(ComparedResult[] Members, Axis X, Axis Y, Measure Measure, string Against);
}
