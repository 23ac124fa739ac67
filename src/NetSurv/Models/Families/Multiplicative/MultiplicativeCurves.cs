using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The multiplicative model as the prediction engine sees every model: its excess hazard is h* (exp e - 1), which may be negative.
/// </summary>
internal sealed class MultiplicativeCurves(MultiplicativeForm form, double[] parameters) : CurveEvaluator
{
    private readonly TimePanels panels = form.Panels;
    private readonly TermsOverTime terms = new(form.Terms, parameters);
    private readonly Tile byInterval = new(1 + parameters.Length, 0);
    private double[] times = [];
    private int[] rising = [];

    public override void SetTimes(ReadOnlySpan<double> times)
    {
        this.times = [.. times];
        rising = [.. Enumerable.Range(0, times.Length).OrderBy(i => this.times[i])];
        terms.SetPoints(panels.Nodes);
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        var line = subject.Line!.Value;
        terms.Predictor(subject.Covariates, byInterval, null);
        cumulativeHazard.Resize(times.Length);
        hazard?.Resize(times.Length);
        var sums = new double[cumulativeHazard.Columns];
        double reached = panels.Edges[0];
        int current = 0;
        foreach (int i in rising)
        {
            for (int last = panels.Locate(times[i]).Panel; ; current++)
            {
                double to = Math.Max(reached, current < last ? panels.Edges[current + 1] : times[i]);
                double expected = line.CumulativeHazard(reached, to);
                for (int column = 0; column < sums.Length; column++)
                {
                    sums[column] += expected * ExcessRatio(column, current);
                    cumulativeHazard.At(column, i) = sums[column];
                }
                reached = to;
                if (current >= last)
                    break;
            }
            for (int column = 0; column < hazard?.Columns; column++)
                hazard.At(column, i) = line.Rate(times[i]) * ExcessRatio(column, current);
        }
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope)
    {
        var atTimes = new TermsOverTime(form.Terms, parameters);
        atTimes.SetPoints([.. times.Select(panels.PointOf)]);
        atTimes.Predictor(subject.Covariates, predictor, slope);
    }

    /// <summary>exp e - 1 in an interval for column 0, and its derivative in a parameter for each later column.</summary>
    private double ExcessRatio(int column, int interval)
    {
        double ratio = Math.Exp(byInterval.At(0, interval));
        return column == 0 ? ratio - 1 : ratio * byInterval.At(column, interval);
    }
}
