using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>The probabilities of death from each cause, stacked under that of being alive.</summary>
internal static class StackedFigure
{
    private const int TimeCount = 30;
    private const string RestColour = "#ececec";

    /// <summary>Okabe and Ito's colours, in an order in which neighbours differ in lightness too.</summary>
    private static readonly string[] Colours = ["#d55e00", "#56b4e9", "#0072b2", "#f0e442", "#009e73", "#e69f00", "#cc79a7", Pen.Grey];

    public static Figure Predict(Model model, PredictionOptions options, Table? data, RunContext? run)
    {
        InputException.RefuseIf(
            options is not { Quantity: Quantity.CrudeDisease or Quantity.CrudeOther or Quantity.Incidence, Contrast: null, Per: null },
            Code.ConflictingOptions,
            "⟦Kind=stacked⟧ draws the causes of death together. Predict crude-disease, crude-other or incidence, without ⟦Versus⟧ or " +
                "⟦Per⟧.");
        double[] times = [.. options.Times ?? Times(model, options.Given ?? 0)];
        InputException.RefuseIf(
            options.TimesColumn is not null || times.Distinct().Count() < 2,
            Code.InvalidOption,
            "⟦Kind=stacked⟧ runs over time. Give a list of several ⟦Times⟧, or leave ⟦Times⟧ out.");
        options = options with { Times = times, Bootstrap = null };
        if (options.Quantity == Quantity.Incidence)
            return Incidences([model, .. options.Competing], options, data, run);

        PredictionCurves Curves(Quantity quantity) => new(model.Predict(options with { Quantity = quantity }, data, run));
        return Draw(Curves(Quantity.CrudeDisease), Curves(Quantity.CrudeOther), times);
    }

    /// <summary>These curves are smooth, and costly to average over many people, so a few times must do.</summary>
    public static double[] Times(Model model, double given)
    {
        double first = Math.Max(given, model.State.Data.FirstEntry), last = model.State.Data.LastExit;
        InputException.RefuseIf(first >= last, Code.TooLittleData, "⟦Given⟧ is past the end of follow-up. Give ⟦Times⟧.");
        return [.. Enumerable.Range(1, TimeCount).Select(i => first + (last - first) * Math.Pow((double)i / TimeCount, 2.5))];
    }

    public static Figure Draw(PredictionCurves disease, PredictionCurves other, double[] times)
    {
        Point[] Chosen(Point[] points) =>
            [new(disease.Result.Request.Options.Given ?? 0, 0), .. points.IntersectBy(times, point => point.X)];
        return Draw(disease.Keys, key => (Chosen(disease.Points[key]), Chosen(other.Points[key])), []);
    }

    public static Figure Draw(Keys keys, Func<int, (Point[] Disease, Point[] Other)> curvesOf, IEnumerable<Note> notes)
    {
        Point[][] LayersOf(int key)
        {
            var (disease, other) = curvesOf(key);
            return [disease, other];
        }

        return Draw(
            keys,
            ["Dead of the disease", "Dead of other causes"],
            LayersOf,
            "Probabilities of death from the disease and from other causes",
            notes);
    }

    /// <summary>A panel for each key. It has a curve for each cause, all at the same times.</summary>
    public static Figure Draw(
        Keys keys, IReadOnlyList<string> causes, Func<int, Point[][]> curvesOf, string title, IEnumerable<Note> notes,
        string rest = "Alive")
    {
        Limits.Check(causes.Count, Colours.Length, "The causes in a stacked figure", "Merge some causes.");
        var (x, y) = (Axis.Time(), Axis.Probability("Probability"));
        bool negative = false;
        Panel PanelOf(int key)
        {
            var curves = curvesOf(key);
            negative |= curves.SelectMany(curve => curve).Any(point => point.Y < 0);
            return new(x, y, [.. Layers(curves, [.. causes, rest])]);
        }

        var chart = Layouts.Panels(keys, PanelOf, 95);
        if (negative)
            notes = notes.Append(Note.Of(Code.Figure, "A probability is below zero at some times. The figure draws it as zero."));
        return new(chart, title, "At each time, the height of a layer is the share of patients who are in that state.", notes);
    }

    /// <summary>Each model in turn is the cause of interest. The layers are named by the models' events.</summary>
    private static Figure Incidences(Model[] models, PredictionOptions options, Table? data, RunContext? run)
    {
        PredictionCurves IncidenceOf(Model cause) =>
            new(cause.Predict(options with { Competing = [.. models.Except([cause])] }, data, run));

        var causes = Array.ConvertAll(models, IncidenceOf);
        Point[][] LayersOf(int key) => [.. causes.Select(cause => (Point[])[new(options.Given ?? 0, 0), .. cause.Points[key]])];

        string[] events = [.. models.Select(cause => cause.CohortOptions.Event!)];
        return Draw(causes[0].Keys, events, LayersOf, "The cumulative incidence of each cause", [], rest: "No event");
    }

    /// <summary>The top of the last cause is always the sum of all, so a probability below zero takes from the layer above it.</summary>
    private static IEnumerable<Series> Layers(Point[][] curves, string[] names)
    {
        int count = curves.Min(curve => curve.Length);
        double[] total = [.. Enumerable.Range(0, count).Select(i => curves.Sum(curve => curve[i].Y))];
        var floor = new double[count];
        foreach (var (layer, name) in names.Index())
        {
            bool isRest = layer == curves.Length;
            double TopAt(int i) => isRest ? 1 : Math.Min(floor[i] + Math.Max(0, curves[layer][i].Y), total[i]);
            Point[] band = [.. Enumerable.Range(0, count).Select(i => new Point(curves[0][i].X, total[i], floor[i], TopAt(i)))];
            yield return new(Mark.Area, band, new(isRest ? RestColour : Colours[layer]), name);
            floor = Array.ConvertAll(band, point => point.Upper);
        }
    }
}
