using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The curves of a model on the log hazard: h = exp e, and H is its integral over the panels. The integrals are kept for as long
/// as successive people have the same time-dependent covariates.
/// </summary>
/// <param name="model">The terms.</param>
/// <param name="parameters">Their coefficients.</param>
/// <param name="panelsUpTo">Gives panels that reach a time. Reaching further must not change the earlier ones.</param>
internal sealed class ExposureCurves(ModelTerms model, double[] parameters, Func<double, TimePanels> panelsUpTo) : CurveEvaluator
{
    private readonly TermsOverTime atNodes = new(model, parameters), atTimes = new(model, parameters);
    private readonly int[] timed = model.Where(term => term.HasTime), varying = model.TimeDependentColumns;

    // Column 0 is for the curve itself, and column 1 + k for the curve times timed term k's function of time.
    private readonly Tile integrands = new(2 + model.Terms.Count(term => term.HasTime), 0);
    private readonly Tile integralsBefore = new(1 + model.Terms.Count(term => term.HasTime), 0);
    private readonly Tile integrals = new(1 + model.Terms.Count(term => term.HasTime), 0);
    private TimePanels? panels;
    private double reach;
    private double[]? pattern;
    private int[] panelOfTime = [];
    private double[] partialWeights = [];
    private bool integralsHold;

    public override void SetTimes(ReadOnlySpan<double> times)
    {
        double latest = 0;
        foreach (double time in times)
            latest = Math.Max(latest, time);
        if (panels is null || latest > reach)
        {
            (panels, pattern) = (panelsUpTo(latest), null);
            reach = Math.Max(latest, panels.LogTime ? Math.Exp(panels.Edges[^1]) : panels.Edges[^1]);
            atNodes.SetPoints(panels.Nodes);
            integrands.Resize(panels.Nodes.Length).Load(integrands.Columns - 1, panels.Nodes);
            integralsBefore.Resize(panels.Count);
        }
        int order = panels.Order;
        var points = new double[times.Length];
        (panelOfTime, partialWeights, integralsHold) = (new int[times.Length], new double[times.Length * order], false);
        for (int i = 0; i < times.Length; i++)
        {
            (panelOfTime[i], double fraction) = panels.Locate(times[i]);
            points[i] = panels.PointOf(times[i]);
            for (int node = 0; node < order; node++)
            {
                double weight = 0;
                for (int k = order - 1; k >= 0; k--)
                    weight = (weight + panels.Shares[node * order + k]) * fraction;
                partialWeights[i * order + node] = weight * panels.Width(panelOfTime[i]);
            }
        }
        atTimes.SetPoints(points);
        integrals.Resize(times.Length);
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        double[] z = subject.Covariates;
        Integrate(z);
        double risk = Math.Exp(atTimes.Fixed(z));
        Lanes.Scale(cumulativeHazard.Resize(integrals.Count).Lanes(0), risk, integrals.Lanes(0));
        for (int j = 0, k = 0; j < model.Count && cumulativeHazard.Columns > 1; j++)
        {
            Lanes.Scale(
                cumulativeHazard.Lanes(1 + j),
                risk * TermsOverTime.Factor(model.Terms[j], z),
                integrals.Lanes(model.Terms[j].HasTime ? ++k : 0));
        }

        if (hazard is null)
            return;
        var values = hazard.Resize(integrals.Count).Lanes(0);
        atTimes.Values(z, values);
        foreach (ref var lane in values)
            lane = Vector.Exp(lane);
        atTimes.Gradient(z, values, [], hazard);
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope) =>
        atTimes.Predictor(subject.Covariates, predictor, slope);

    private void Integrate(double[] z)
    {
        bool samePattern = pattern is not null;
        for (int i = 0; i < varying.Length && samePattern; i++)
            samePattern = pattern![varying[i]] == z[varying[i]];
        if (samePattern && integralsHold)
            return;
        if (!samePattern)
            IntegrateWholePanels(pattern = [.. z]);
        int order = panels!.Order;
        for (int column = 0; column < integrals.Columns; column++)
        {
            for (int i = 0; i < panelOfTime.Length; i++)
            {
                double sum = integralsBefore.At(column, panelOfTime[i]);
                for (int node = 0; node < order; node++)
                    sum += partialWeights[i * order + node] * integrands.At(column, panelOfTime[i] * order + node);
                integrals.At(column, i) = sum;
            }
        }
        integralsHold = true;
    }

    private void IntegrateWholePanels(double[] z)
    {
        atNodes.TimePart(z, integrands.Lanes(0));
        panels!.Exponentiate(integrands.Lanes(0), integrands.Lanes(integrands.Columns - 1));

        // If the integrand does not fall towards time zero its integral is infinite, whatever the panels would sum to.
        if (panels.Tail > 0 && !(integrands.At(0, 0) < integrands.At(0, panels.Order)) && integrands.At(0, 0) != 0)
            integrands.At(0, 0) = double.PositiveInfinity;
        for (int column = 0; column < integrals.Columns; column++)
        {
            if (column > 0)
                Lanes.Multiply(integrands.Lanes(column), integrands.Lanes(0), atNodes.TimeFunction(model.Terms[timed[column - 1]]));
            double total = 0;
            for (int panel = 0; panel < panels.Count; panel++)
            {
                integralsBefore.At(column, panel) = total;
                for (int node = 0; node < panels.Order; node++)
                    total += panels.Width(panel) * panels.WholeWeight(node) * integrands.At(column, panel * panels.Order + node);
            }
        }
    }
}
