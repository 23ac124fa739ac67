using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The curves of a model on the log hazard: h = exp e, and H is its integral over the panels. With e = a + u(t), H is exp(a) times the
/// integral of exp u, and its derivative in the coefficient of x b(t) is exp(a) x times the integral of b exp u. So only one integral is
/// needed for each distinct function b. They are kept for as long as successive subjects have the same time-dependent covariates.
/// </summary>
internal sealed class ExposureCurves : CurveEvaluator
{
    private readonly Term[] terms;
    private readonly Func<double, TimePanels> panelsUpTo;
    private readonly TermsOverTime atNodes;
    private readonly TermsOverTime atTimes;
    private readonly int[] varyingColumns;

    /// <summary>A term for each distinct function of time, and for each term, the column of the integrals that it needs.</summary>
    private readonly Term[] functions;
    private readonly int[] integralOf;

    // Column 0 is for exp u, and column 1 + k for exp u times function k. The first has a row for each time, the second for each node.
    private readonly Tile integrals;
    private readonly Tile weightedFunctions;

    /// <summary>exp u at the nodes in column 0, and the nodes themselves in column 1.</summary>
    private readonly Tile integrand = new(2, 0);
    private TimePanels? panels;
    private double reach;

    // Each time's panel, the times in order of their panels, and the share of each node's weight that lies before each time.
    private int[] panelOfTime = [];
    private int[] timesByPanel = [];
    private double[] partialShares = [];

    // The covariates that the integrand is for, and how many columns of the integrals hold for it.
    private double[]? integrandFor;
    private int integralsHeld;

    /// <param name="model">The terms.</param>
    /// <param name="parameters">Their coefficients.</param>
    /// <param name="panelsUpTo">Gives panels that reach a time. Reaching further must not change the earlier ones.</param>
    public ExposureCurves(ModelTerms model, double[] parameters, Func<double, TimePanels> panelsUpTo)
    {
        this.panelsUpTo = panelsUpTo;
        terms = model.Terms;
        atNodes = new(model, parameters);
        atTimes = new(model, parameters);
        varyingColumns = model.TimeDependentColumns;
        (functions, integralOf) = model.TimeFunctions(term => term.HasTime);
        integrals = new(1 + functions.Length, 0);
        weightedFunctions = new(1 + functions.Length, 0);
    }

    public override void SetTimes(ReadOnlySpan<double> times)
    {
        double latest = 0;
        foreach (double time in times)
            latest = Math.Max(latest, time);
        if (panels is null || latest > reach)
            SetPanels(latest);

        int order = panels!.Order;
        var points = new double[times.Length];
        panelOfTime = new int[times.Length];
        timesByPanel = new int[times.Length];
        partialShares = new double[times.Length * order];
        for (int i = 0; i < times.Length; i++)
        {
            (panelOfTime[i], double fraction) = panels.Locate(times[i]);
            timesByPanel[i] = i;
            points[i] = panels.PointOf(times[i]);
            for (int node = 0; node < order; node++)
            {
                double weight = 0;
                for (int k = order - 1; k >= 0; k--)
                    weight = (weight + panels.Shares[node * order + k]) * fraction;
                partialShares[i * order + node] = weight / panels.WholeWeight(node);
            }
        }
        Array.Sort([.. panelOfTime], timesByPanel);
        atTimes.SetPoints(points);
        integrals.Resize(times.Length);
        integralsHeld = 0;
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        double[] covariates = subject.Covariates;
        bool withGradient = cumulativeHazard.Columns > 1;
        if (!HoldsIntegrandFor(covariates))
            SetIntegrand(covariates);
        if (integralsHeld < (withGradient ? integrals.Columns : 1))
            Integrate(withGradient ? integrals.Columns : 1);

        double risk = Math.Exp(atTimes.Fixed(covariates));
        Lanes.Scale(cumulativeHazard.Resize(integrals.Count).Lanes(0), risk, integrals.Lanes(0));
        for (int j = 0; j < terms.Length && withGradient; j++)
            Lanes.Scale(cumulativeHazard.Lanes(1 + j), risk * TermsOverTime.Factor(terms[j], covariates), integrals.Lanes(integralOf[j]));
        if (hazard is null)
            return;

        var values = hazard.Resize(integrals.Count).Lanes(0);
        atTimes.Values(covariates, values);
        foreach (ref var lane in values)
            lane = Vector.Exp(lane);
        atTimes.Gradient(covariates, values, [], hazard);
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope) =>
        atTimes.Predictor(subject.Covariates, predictor, slope);

    private void SetPanels(double latest)
    {
        panels = panelsUpTo(latest);
        reach = Math.Max(latest, panels.LogTime ? Math.Exp(panels.Edges[^1]) : panels.Edges[^1]);
        atNodes.SetPoints(panels.Nodes);
        integrand.Resize(panels.Nodes.Length).Load(1, panels.Nodes);
        integrandFor = null;

        weightedFunctions.Resize(panels.Nodes.Length);
        for (int node = 0; node < panels.Nodes.Length; node++)
            weightedFunctions.At(0, node) = panels.Width(node / panels.Order) * panels.WholeWeight(node % panels.Order);
        for (int k = 0; k < functions.Length; k++)
            Lanes.Multiply(weightedFunctions.Lanes(1 + k), weightedFunctions.Lanes(0), atNodes.TimeFunction(functions[k]));
    }

    private bool HoldsIntegrandFor(double[] covariates)
    {
        if (integrandFor is null)
            return false;
        foreach (int column in varyingColumns)
        {
            if (integrandFor[column] != covariates[column])
                return false;
        }
        return true;
    }

    private void SetIntegrand(double[] covariates)
    {
        integrandFor ??= new double[covariates.Length];
        covariates.CopyTo(integrandFor, 0);
        integralsHeld = 0;
        atNodes.TimePart(covariates, integrand.Lanes(0));
        panels!.Exponentiate(integrand.Lanes(0), integrand.Lanes(1));

        // If the integrand does not fall towards time zero its integral is infinite, whatever the panels would sum to.
        if (panels.Tail > 0 && !(integrand.At(0, 0) < integrand.At(0, panels.Order)) && integrand.At(0, 0) != 0)
            integrand.At(0, 0) = double.PositiveInfinity;
    }

    /// <summary>Each integral runs over the whole panels before a time, and then over the part of that time's own panel.</summary>
    private void Integrate(int columns)
    {
        int order = panels!.Order;
        ReadOnlySpan<double> values = integrand[0];
        Span<double> beforePanel = columns <= 256 ? stackalloc double[columns] : new double[columns];
        Span<double> partial = stackalloc double[order];
        int passed = 0;
        foreach (int i in timesByPanel)
        {
            int first = panelOfTime[i] * order;
            for (int node = 0; node < order; node++)
                partial[node] = partialShares[i * order + node] * values[first + node];
            for (int column = 0; column < columns; column++)
            {
                ReadOnlySpan<double> weights = weightedFunctions[column];
                if (first > passed)
                    beforePanel[column] += Lanes.Dot(values[passed..first], weights[passed..first]);
                integrals.At(column, i) = beforePanel[column] + Lanes.Dot(partial, weights.Slice(first, order));
            }
            passed = first;
        }
        integralsHeld = columns;
    }
}
