using System.Numerics;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>The curves of a tile of subjects under one fit, at one time after another. Each thread has its own.</summary>
/// <param name="evaluator">The family's part.</param>
/// <param name="design">The subjects' covariates.</param>
/// <param name="parameters">All the fit's parameters, or none if no gradients are wanted.</param>
internal sealed class TileCurves(TileEvaluator evaluator, DesignRows design, int[] parameters)
{
    private readonly Tile covariates = new(design.OffsetColumn + 1, 0);
    private readonly Tile cumulative = new(1 + parameters.Length, 0);
    private double[] times = [];

    public int[] Parameters => parameters;

    /// <summary>Sets times of 0 or more. An evaluator takes positive times only, so 1 stands in for time 0, and is never used.</summary>
    public void SetTimes(double[] wanted)
    {
        if (wanted != times)
            evaluator.SetTimes(Array.ConvertAll(wanted, time => time == 0 ? 1 : time));
        times = wanted;
    }

    public void MoveTo(ReadOnlySpan<int> rows)
    {
        design.Fill(rows, covariates);
        evaluator.Terms.SetSubjects(covariates);
    }

    /// <summary>H at one of the times, with an entry for each subject. The next call overwrites it.</summary>
    public Curve CumulativeHazards(int time)
    {
        if (times[time] == 0)
            return Curve.Zeros([], covariates.Count);
        var at = evaluator.At(time);
        at.Values.CopyTo(cumulative.Resize(covariates.Count).Lanes(0));
        if (parameters.Length > 0)
            evaluator.Terms.Gradient(time, at.ByPredictor, cumulative);
        return new(cumulative, parameters);
    }

    /// <summary>
    /// The sum over the subjects of weight x S at one of the times. Its gradient, the sum of -weight x S x grad H, is gathered
    /// for <see cref="FlushGradient"/>. The weights, which must be zero in the padding, are overwritten.
    /// </summary>
    public double SumSurvival(int time, Span<Lane> weights)
    {
        if (times[time] == 0)
            return Lanes.Sum(weights);
        var at = evaluator.At(time);
        var sum = Lane.Zero;
        for (int i = 0; i < weights.Length; i++)
        {
            // A term of zero has no gradient, even where that of H is infinite.
            var term = weights[i] * Vector.Exp(-at.Values[i]);
            sum += term;
            weights[i] = Vector.ConditionalSelect(Vector.Equals(term, Lane.Zero), Lane.Zero, -term * at.ByPredictor[i]);
        }
        if (parameters.Length > 0)
            evaluator.Terms.AddMoments(time, weights);
        return Vector.Sum(sum);
    }

    /// <summary>Adds the gradient of the sums since the last call to one entry of a curve.</summary>
    public void FlushGradient(Curve curve, int entry)
    {
        if (parameters.Length > 0)
            evaluator.Terms.FlushMoments(curve.Tile, entry);
    }
}
