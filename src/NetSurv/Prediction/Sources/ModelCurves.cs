using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A subject's curves under one fit: its covariates, handed to the family's <see cref="CurveEvaluator"/>.</summary>
internal sealed class ModelCurves : SubjectCurves
{
    private readonly ModelSource source;
    private readonly DesignRows design;
    private readonly bool withGradients;
    private readonly CurveEvaluator evaluator;
    private readonly double[] covariates;

    // Covariates are encoded for a tile of rows at a time.
    private readonly Tile encoded;
    private int[]? encodedOrder;
    private int encodedStart;

    private int[] parameters = [];
    private Tile cumulative = new(1, 0);
    private Tile hazard = new(1, 0);

    // The times that the evaluator was last given, and the positions of the zeros among them.
    private double[] currentTimes = [];
    private double[]? currentStretches;
    private int[] zeroTimes = [];

    public ModelCurves(ModelSource source, SubjectRows rows, DesignRows design, bool withGradients)
        : base(source, rows)
    {
        this.source = source;
        this.design = design;
        this.withGradients = withGradients;
        evaluator = source.CreateEvaluator();
        evaluator.Use = rows.Use;
        covariates = new double[design.OffsetColumn + 1];
        encoded = new(covariates.Length, 0);
    }

    public Subject Subject { get; private set; }

    public override TileCurves? Tiles =>
        field ??= evaluator.ForTiles() is { } faster ? new(faster, design, withGradients ? source.AllParameters : []) : null;

    public override bool IsComplete => design.IsComplete(Row);

    public override void MoveTo(int[] order, int position)
    {
        int start = position - position % Tile.Rows;
        if (order != encodedOrder || start != encodedStart)
        {
            design.Fill(order.AsSpan(start, Math.Min(Tile.Rows, order.Length - start)), encoded);
            encodedOrder = order;
            encodedStart = start;
        }
        encoded.CopyRow(position - start, covariates);
        Row = order[position];
        Subject = new(covariates, Rows.Population?[Row]);
        if (withGradients)
            SetParameters(evaluator.ParametersOf(Subject) ?? source.AllParameters);
    }

    public override HazardCurves Hazards(double[] times, bool withHazard, double[]? stretches = null)
    {
        SetTimes(times, stretches);
        evaluator.Hazards(Subject, cumulative, withHazard ? hazard : null);
        var curves = new HazardCurves(new(cumulative, parameters), new(hazard, parameters));
        foreach (int i in zeroTimes)
        {
            curves.Cumulative.Set(i, 0);
            if (withHazard)
                curves.Hazard.Set(i, double.NaN);
        }
        return curves;
    }

    public Curve LinearPredictor(double[] times) => Predictor(Subject, times, slope: false);

    /// <summary>The derivative of the linear predictor along the model's time axis.</summary>
    public Curve PredictorSlope(double[] times) => Predictor(Subject, times, slope: true);

    /// <summary>The linear predictor of someone whose covariates are all zero.</summary>
    public Curve BaselinePredictor(double[] times) =>
        Predictor(Subject with { Covariates = new double[covariates.Length] }, times, slope: false);

    private Curve Predictor(Subject subject, double[] times, bool slope)
    {
        SetTimes(times, null);
        int[] own = withGradients ? evaluator.ParametersOf(subject) ?? source.AllParameters : [];
        var value = Curve.Zeros(own, times.Length);
        var wanted = slope ? Curve.Zeros(own, times.Length) : value;
        evaluator.Predictor(subject, value.Tile, slope ? wanted.Tile : null);
        foreach (int i in zeroTimes)
            wanted.Set(i, double.NaN);
        return wanted;
    }

    private void SetParameters(int[] own)
    {
        if (own.Length != parameters.Length)
        {
            cumulative = new(1 + own.Length, 0);
            hazard = new(1 + own.Length, 0);
        }
        parameters = own;
    }

    private void SetTimes(double[] times, double[]? stretches)
    {
        static bool Same(double[]? a, double[]? b) => ReferenceEquals(a, b) || a.AsSpan().SequenceEqual(b);

        if (Same(times, currentTimes) && Same(stretches, currentStretches))
            return;
        currentTimes = times;
        currentStretches = stretches;

        // An evaluator takes positive times only. So 1 stands in for time 0, and its result is overwritten.
        zeroTimes = times.Contains(0) ? PositionsOfZeros(times) : [];
        evaluator.SetTimes(zeroTimes.Length == 0 ? times : Array.ConvertAll(times, time => time == 0 ? 1 : time));
        if (stretches is not null)
            evaluator.SetStretches(stretches);
    }

    private static int[] PositionsOfZeros(double[] times) => [.. Enumerable.Range(0, times.Length).Where(i => times[i] == 0)];
}
