using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>The times at which figures evaluate curves. They crowd towards zero, so that the first 30 days show.</summary>
internal static class TimeGrid
{
    private const double Day = 1 / 365.25;
    private const int MostKinks = 200;

    /// <summary>For an estimate that jumps: each of the first days, and then a few hundred round times, which include every tick.</summary>
    public static double[] ForSteps(double last)
    {
        double power = Math.Pow(10, Math.Ceiling(Math.Log10(120 / last))), perYear = last * power > 600 ? power / 5 : power;
        var round = Enumerable.Range(0, (int)(last * perYear + 1e-9) + 1).Select(i => i / perYear);
        return Rising([.. round, .. Enumerable.Range(1, 60).Select(day => day / 365.25).Where(time => time < last), last]);
    }

    /// <summary>For a model, from its first death to the end of follow-up, with both sides of each time at which it may jump.</summary>
    public static double[] ForModel(Model model, double firstDeath, int count = 80)
    {
        double start = model.State.Data.FirstEntry, last = model.State.Data.LastExit;
        double first = Math.Min(Math.Max(firstDeath, start + Math.Min(Day, last / 1000)), (start + last) / 2);
        List<double> times = [last];
        for (double time = first; time < last; time += Math.Min(0.25 * time, 2 * Math.Sqrt((time - start) * (last - start)) / count))
            times.Add(time);
        double[] kinks = model.Form.Kinks.Length <= MostKinks
            ? model.Form.Kinks
            : [.. model.Form.Terms.Bases.OfType<Steps>().SelectMany(steps => steps.Breaks)];
        if (!model.Form.Traits.OnCumulativeScale)
        {
            times.AddRange(kinks.SelectMany(kink => (double[])[kink * (1 - 1e-7), kink * (1 + 1e-7)])
                .Where(time => time > first && time < last));
        }
        return Rising(times);
    }

    /// <summary>For a model's hazard. A smooth baseline on split time is drawn through its values at the intervals' midpoints.</summary>
    public static double[] ForHazard(Model model, double firstDeath) =>
        model.Form.Traits.Midpoints?.Where(time => time <= model.State.Data.LastExit).ToArray() ?? ForModel(model, firstDeath);

    /// <summary>The options, with times that show the shape of a hazard if they ask for one and give no times.</summary>
    public static PredictionOptions ForFigure(Model model, PredictionOptions options) =>
        options is { Quantity: Quantity.Hazard, Times: null, TimesColumn: null, Given: null }
            ? options with { Times = ForHazard(model, firstDeath: 0) }
            : options;

    /// <summary>Intervals that widen as deaths grow rarer; or even ones, where follow-up starts late or is short.</summary>
    public static double[] Breaks(double first, double last)
    {
        double[] usual = [0, 1.0 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50];
        return first > 0 || last < 1
            ? [.. Enumerable.Range(0, 9).Select(i => first + (last * (1 + 1e-9) - first) * i / 8)]
            : [.. usual.Where(time => time < 0.9 * last), last * (1 + 1e-9)];
    }

    /// <summary>Rates change fastest at first, so their axis stretches the start, if follow-up begins there.</summary>
    public static Axis ForRates(double first, double last) => Axis.Time(first < last / 20 ? AxisScale.Sqrt : AxisScale.Linear);

    private static double[] Rising(IEnumerable<double> times) => [.. times.DistinctBy(time => (float)time).Order()];
}
