using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>The hazard ratio of each time-dependent covariate in each interval, for models on the log hazard.</summary>
internal static class IntervalRatios
{
    /// <summary>A log ratio that rests on unbounded terms is real only if they cancel.</summary>
    private const double LargestFinite = 12;

    /// <summary>Null without time-dependent effects. A ratio that the data cannot give is empty.</summary>
    public static ResultTable? Of(Model model, double[] breaks, double level)
    {
        var terms = model.Form.Terms;
        if (terms.TimeDependentColumns.Length == 0)
            return null;
        double z = Normal.CriticalValue(level);
        List<(int Covariate, int Interval, double Estimate, double Error)> rows = [];
        foreach (int covariate in terms.TimeDependentColumns)
        {
            foreach (var (interval, gradient) in Gradients(model.Form, breaks, covariate).Index())
            {
                var (estimate, error) = LogRatio(model, gradient);
                rows.Add((covariate, interval, estimate, error));
            }
        }
        return ResultTable.Of(
            rows,
            (new("term") { InText = false }, row => terms.Covariates.NameOf(row.Covariate)),
            (new("label") { Heading = "Term" }, row => terms.Covariates.LabelOf(row.Covariate)),
            (new("start") { Heading = "From" }, row => breaks[row.Interval]),
            (new("end") { Heading = "To" }, row => breaks[row.Interval + 1]),
            (new("ratio") { Heading = "Ratio", Format = "F3" }, row => Math.Exp(row.Estimate)),
            (new("lower") { Heading = $"[{Words.Exact(level)}% conf.", Format = "F3" }, row => Math.Exp(row.Estimate - z * row.Error)),
            (new("upper") { Heading = "interval]", Format = "F3" }, row => Math.Exp(row.Estimate + z * row.Error))) with
        {
            Caption = $"The {model.Description.RatioName} by interval (years)",
        };
    }

    /// <summary>For each interval, the terms of one covariate at its midpoint; with -1, those of the baseline.</summary>
    public static IEnumerable<double[]> Gradients(ModelForm form, double[] breaks, int covariate)
    {
        double[] midpoints = [.. breaks.Zip(breaks.Skip(1), (from, to) => double.IsFinite(to) ? (from + to) / 2 : from + 1)];
        Tile[] functions = [.. form.Terms.Bases.Select(basis => basis.At(midpoints).Values)];

        double ValueOf(Term term, int interval)
        {
            if (term.Covariate != covariate)
                return 0;
            return term.HasTime ? functions[term.Basis].At(term.Column, interval) : 1;
        }

        return midpoints.Select((_, interval) => form.Terms.Terms.Select(term => ValueOf(term, interval)).ToArray());
    }

    /// <summary>The estimate is NaN where the data cannot give it.</summary>
    private static (double Estimate, double Error) LogRatio(Model model, double[] gradient)
    {
        double estimate = gradient.Zip(model.State.Coefficients, (value, coefficient) => value * coefficient).Sum();
        double error = Math.Sqrt(model.Covariance.Quadratic(gradient));
        var used = model.State.Statuses.Where((_, j) => gradient[j] != 0).ToList();
        bool isInfinite = used.Contains(TermStatus.Unbounded) && Math.Abs(estimate) + error > LargestFinite;
        return (isInfinite || used.Contains(TermStatus.Omitted) ? double.NaN : estimate, error);
    }
}
