using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>The crude probabilities of death from the disease and from other causes, stacked under that of being alive.</summary>
internal static class StackedFigure
{
    private const int TimeCount = 30;

    public static Figure Predict(Model model, PredictionOptions options, Table? data, RunContext? run)
    {
        InputException.RefuseIf(
            options.Quantity is not (Quantity.CrudeDisease or Quantity.CrudeOther) || options.Contrast is not null
                || options.Per is not null,
            Code.ConflictingOptions,
            "⟦Kind=stacked⟧ draws crude-disease and crude-other together. Predict one of them, without ⟦Versus⟧ or ⟦Per⟧.");
        double[] times = [.. options.Times ?? Times(model, options.Given ?? 0)];
        InputException.RefuseIf(
            times.Distinct().Count() < 2, Code.InvalidOption, "⟦Kind=stacked⟧ runs over time. Give several ⟦Times⟧, or leave ⟦Times⟧ out.");
        PredictionCurves Curves(Quantity quantity) =>
            new(model.Predict(options with { Quantity = quantity, Times = times, Bootstrap = null }, data, run));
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
        var (x, y) = (Axis.Time(), Axis.Probability("Probability"));
        bool negative = false;
        var chart = Layouts.Panels(keys, key =>
        {
            var (disease, other) = curvesOf(key);
            negative |= disease.Any(point => point.Y < 0);
            double[] dead = [.. disease.Zip(other, (first, second) => first.Y + second.Y)];
            double[] own = [.. disease.Zip(dead, (point, all) => Math.Min(Math.Max(0, point.Y), all))];
            Series Layer(string label, string colour, Func<int, double> from, Func<int, double> to) =>
                new(Mark.Area, [.. disease.Select((point, i) => new Point(point.X, dead[i], from(i), to(i)))], new(colour), label);

            return new(x, y, [
                Layer("Dead of the disease", "#d55e00", _ => 0, i => own[i]),
                Layer("Dead of other causes", "#56b4e9", i => own[i], i => dead[i]),
                Layer("Alive", "#ececec", i => dead[i], _ => 1)]);
        }, 95);
        return new(
            chart,
            "Probabilities of death from the disease and from other causes",
            "At each time, the heights of the three layers are the shares of patients who have died of the disease, have died of " +
            "something else, and are alive.",
            negative
                ? notes.Append(new(
                    Code.Figure, "The probability of death from the disease is below zero at some times. The figure draws it as zero."))
                : notes);
    }
}
