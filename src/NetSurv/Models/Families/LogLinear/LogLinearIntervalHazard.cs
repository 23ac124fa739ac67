using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The integral of a hazard exp e(t) over each interval, as the sum over nodes of u = weight x exp e. With z the terms at a node,
/// its gradient is the sum of u z and its second derivatives are the sum of u z z'.
/// </summary>
internal sealed class LogLinearIntervalHazard(ModelTerms model, TimePanels panels, Cohort cohort, DesignRows design) : IntervalHazard
{
    private readonly TermTile terms = new(model);
    private readonly Tile work = new(1);
    private readonly Tile scratch = new(model.Count);

    // For each node: its row, that row's position in the tile of deaths, its point on the time axis, and its weight (and then u).
    private readonly List<int> nodeRows = [];
    private readonly List<int> owners = [];
    private readonly List<double> points = [];
    private readonly List<double> amounts = [];

    /// <summary>Whether exp e multiplies the expected hazard, so that the excess hazard is h* (exp e - 1).</summary>
    public bool MultipliesExpected { get; init; }

    public override void Load(ReadOnlySpan<int> rows, double[] parameters, Tile rises)
    {
        PlaceNodes(rows);
        for (int column = 0; column < rises.Columns; column++)
            rises[column].Clear();
        for (int first = 0; first < points.Count; first += Tile.Rows)
        {
            int count = FillTerms(first);
            var owner = CollectionsMarshal.AsSpan(owners).Slice(first, count);
            var amount = CollectionsMarshal.AsSpan(amounts).Slice(first, count);
            Exponentiate(parameters);
            for (int i = 0; i < count; i++)
            {
                double weight = amount[i];
                amount[i] = weight * work.At(0, i);
                rises.At(0, owner[i]) += MultipliesExpected ? amount[i] - weight : amount[i];
            }
            for (int j = 0; j < model.Count; j++)
            {
                Span<double> term = terms.Values[terms.Columns[j]], gradient = rises[1 + j];
                for (int i = 0; i < count; i++)
                    gradient[owner[i]] += amount[i] * term[i];
            }
        }
    }

    public override void AddCurvature(ReadOnlySpan<double> weights, double[] lowerTriangle)
    {
        for (int first = 0; first < points.Count; first += Tile.Rows)
        {
            int count = FillTerms(first);
            work[0].Clear();
            for (int i = 0; i < count; i++)
                work.At(0, i) = weights[owners[first + i]] * amounts[first + i];
            Lanes.AddWeightedCrossProducts(terms.Values, terms.Columns, work.Lanes(0), scratch, lowerTriangle);
        }
    }

    /// <summary>The shorter the part of a panel, the fewer nodes keep the accuracy that the panel was made for.</summary>
    private static GaussLegendre RuleFor(double shareOfPanel) =>
        shareOfPanel <= 0.01 ? GaussLegendre.Two : shareOfPanel <= 0.25 ? GaussLegendre.Four : GaussLegendre.Eight;

    /// <summary>Fills the terms of a tile of nodes, and returns how many it has.</summary>
    private int FillTerms(int first)
    {
        int count = Math.Min(Tile.Rows, points.Count - first);
        var rows = CollectionsMarshal.AsSpan(nodeRows).Slice(first, count);
        terms.FillAt(design, rows, CollectionsMarshal.AsSpan(points).Slice(first, count));
        work.Resize(count);
        return count;
    }

    /// <summary>What is integrated along the axis: exp e, times t on log time.</summary>
    private void Exponentiate(double[] parameters)
    {
        terms.Predictor(parameters, work.Lanes(0));
        panels.Exponentiate(work.Lanes(0), terms.Time);
    }

    private void PlaceNodes(ReadOnlySpan<int> rows)
    {
        nodeRows.Clear();
        owners.Clear();
        points.Clear();
        amounts.Clear();
        for (int owner = 0; owner < rows.Length; owner++)
        {
            var interval = cohort.Outcomes.Interval(rows[owner]);
            double from = Math.Max(panels.Edges[0], panels.LogTime ? Math.Log(interval.Start) : interval.Start);
            double end = panels.LogTime ? Math.Log(interval.End) : interval.End;
            int last = panels.Locate(interval.End).Panel;
            for (int panel = panels.Locate(interval.Start).Panel; panel <= last; panel++)
            {
                double to = panel == last ? end : panels.Edges[panel + 1];
                if (to > from)
                    PlaceInPanel(rows[owner], owner, panel, from, to);
                from = Math.Max(from, to);
            }
        }
    }

    private void PlaceInPanel(int row, int owner, int panel, double from, double to)
    {
        void Add(double point, double weight)
        {
            nodeRows.Add(row);
            owners.Add(owner);
            points.Add(point);
            amounts.Add(weight);
        }

        if (panels.Order == 1)
        {
            Add(panels.Nodes[panel], MultipliesExpected ? cohort.Population![row].CumulativeHazard(from, to) : to - from);
            return;
        }
        var rule = RuleFor((to - from) / panels.Width(panel));
        for (int node = 0; node < rule.Nodes.Length; node++)
            Add(from + (to - from) * rule.Nodes[node], (to - from) * rule.Weights[node]);
    }
}
