using System.Numerics;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Whom a prediction is for: one person, or the weighted mean of many. Every quantity is written once, for both.</summary>
internal abstract class People(Subjects subjects)
{
    public Subjects Subjects => subjects;

    /// <summary>The cumulative hazard and, if asked for, the hazard of their mean survival curve. Spans are a mesh's.</summary>
    public abstract (Curve Cumulative, Curve Hazard) Hazards(double[] times, bool withHazard, double[]? spans = null);

    /// <summary>The weighted means of some curves of each person's.</summary>
    public abstract Curve[] Mean(Func<Person, Curve[]> of);
}

/// <summary>One row at a time of a table. It keeps its buffers from row to row, so there is one for each thread.</summary>
internal sealed class Person(Subjects subjects) : People(subjects)
{
    private readonly CurveEvaluator evaluator = subjects.Model.Form.Curves(subjects.Model.State.Coefficients);
    private readonly Tile design = new(subjects.Design.OffsetColumn + 1, 0);
    private readonly double[] covariates = new double[subjects.Design.OffsetColumn + 1];
    private readonly Tile cumulative = new(subjects.Columns, 0);
    private readonly Tile hazard = new(subjects.Columns, 0);
    private double[] times = [];
    private double[]? spans;
    private int[] zeroTimes = [];

    public int Row { get; private set; }

    public Subject Subject { get; private set; }

    /// <summary>Becomes each of the rows in turn.</summary>
    public void Visit(int[] rows, int start, int end, Action<int> use)
    {
        int position = start;
        foreach (var tile in new RowTiles(start, end, rows))
        {
            Subjects.Design.Fill(tile, design);
            for (int i = 0; i < tile.Length; i++)
            {
                design.CopyRow(i, covariates);
                Row = tile[i];
                Subject = new(covariates, Subjects.Population?[Row]);
                use(position++);
            }
        }
    }

    /// <summary>
    /// The curves live in this person's buffers, and hold only until the next call. At time 0, H is 0 and the hazard has no value.
    /// </summary>
    public override (Curve Cumulative, Curve Hazard) Hazards(double[] times, bool withHazard, double[]? spans = null)
    {
        SetTimes(times, spans);
        evaluator.Use = Subjects.Use;
        evaluator.Hazards(Subject, cumulative, withHazard ? hazard : null);
        foreach (int i in zeroTimes)
        {
            new Curve(cumulative).Set(i, 0);
            if (withHazard)
                new Curve(hazard).Set(i, double.NaN);
        }
        return (new(cumulative), new(hazard));
    }

    /// <summary>The linear predictor or its slope; with baseline, those of someone whose covariates are all zero.</summary>
    public Curve Predictor(double[] times, bool slope = false, bool baseline = false)
    {
        SetTimes(times);
        Curve value = new(Subjects.Columns, times.Length), derivative = new(Subjects.Columns, times.Length);
        evaluator.Predictor(
            baseline ? Subject with { Covariates = new double[covariates.Length] } : Subject, value.Tile, slope ? derivative.Tile : null);
        foreach (int i in zeroTimes)
            (slope ? derivative : value).Set(i, double.NaN);
        return slope ? derivative : value;
    }

    public override Curve[] Mean(Func<Person, Curve[]> of) => of(this);

    private void SetTimes(double[] wanted, double[]? edges = null)
    {
        static bool Same(double[]? a, double[]? b) => ReferenceEquals(a, b) || a.AsSpan().SequenceEqual(b);

        if (Same(wanted, times) && Same(edges, spans))
            return;
        (times, spans) = (wanted, edges);
        zeroTimes = wanted.Contains(0) ? [.. Enumerable.Range(0, wanted.Length).Where(i => wanted[i] == 0)] : [];
        evaluator.SetTimes(zeroTimes.Length == 0 ? wanted : [.. wanted.Select(time => time == 0 ? 1 : time)]);
        if (edges is not null)
            evaluator.SetSpans(edges);
    }
}

/// <summary>
/// Rows with weights that sum to 1. Their curves are summed as they are made, so memory does not grow with people x times.
/// </summary>
internal sealed class Crowd(Subjects subjects, int[] rows, double[] weights, RunContext run) : People(subjects)
{
    /// <summary>H = -ln(mean S), and h = mean(S h) / mean(S).</summary>
    public override (Curve Cumulative, Curve Hazard) Hazards(double[] times, bool withHazard, double[]? spans = null)
    {
        var means = Sum(withHazard ? [times.Length, times.Length] : [times.Length], (person, weight, sums, scratch) =>
        {
            var (cumulative, hazard) = person.Hazards(times, withHazard, spans);
            Span<Lane> survival = scratch.Resize(times.Length).Lanes(0), falling = scratch.Lanes(1), exponent = cumulative.Tile.Lanes(0);
            for (int i = 0; i < survival.Length; i++)
                falling[i] = -(survival[i] = weight * Vector.Exp(-exponent[i]));
            Lanes.AddScaled(sums[0].Lanes(0), 1, survival);
            for (int column = 1; column < cumulative.Columns; column++)
                Lanes.AddProduct(sums[0].Lanes(column), falling, cumulative.Tile.Lanes(column));
            if (!withHazard)
                return;
            Lanes.Multiply(falling, falling, hazard.Tile.Lanes(0));
            for (int column = 0; column < cumulative.Columns; column++)
            {
                Lanes.AddProduct(sums[1].Lanes(column), survival, hazard.Tile.Lanes(column));
                if (column > 0)
                    Lanes.AddProduct(sums[1].Lanes(column), falling, cumulative.Tile.Lanes(column));
            }
        });
        var logarithm = means[0].Map(s => (-Math.Log(s), -1 / s));
        for (int i = 0; i < times.Length; i++)
        {
            if (times[i] == 0)
                logarithm.Set(i, 0);
        }
        return (logarithm, withHazard ? means[1] / means[0] : default);
    }

    public override Curve[] Mean(Func<Person, Curve[]> of)
    {
        var first = new Person(Subjects);
        int[] counts = [];
        first.Visit(rows, 0, 1, _ => counts = [.. of(first).Select(curve => curve.Count)]);
        return Sum(counts, (person, weight, sums, _) =>
        {
            foreach (var (curve, sum) in of(person).Zip(sums))
            {
                for (int column = 0; column < curve.Columns; column++)
                    Lanes.AddScaled(sum.Lanes(column), weight, curve.Tile.Lanes(column));
            }
        });
    }

    private Curve[] Sum(int[] counts, Action<Person, double, Tile[], Tile> add)
    {
        int columns = Subjects.Columns;
        double[] total = run.SumBlocks(
            rows.Length, checked(columns * counts.Sum()), RowBlocks.Size(rows.Length, least: 1024), () => new Person(Subjects),
            (start, end, block, person) =>
        {
            Tile[] sums = [.. counts.Select(count => new Tile(columns, count))];
            var scratch = new Tile(2, 0);
            person.Visit(rows, start, end, position => add(person, weights[position], sums, scratch));
            Pair(sums, block, (tile, flat) => tile.CopyTo(flat));
        }, "Averaging");
        Tile[] means = [.. counts.Select(count => new Tile(columns, count))];
        Pair(means, total, (tile, flat) => flat.CopyTo(tile));
        return [.. means.Select(tile => new Curve(tile))];
    }

    /// <summary>Pairs each column of the tiles with its place in one flat array.</summary>
    private static void Pair(Tile[] tiles, double[] flat, Action<Span<double>, Span<double>> copy)
    {
        int next = 0;
        foreach (var tile in tiles)
        {
            for (int column = 0; column < tile.Columns; column++, next += tile.Count)
                copy(tile[column][..tile.Count], flat.AsSpan(next, tile.Count));
        }
    }
}
