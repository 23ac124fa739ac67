using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A subject's curves under competing causes. Its hazards are those from all causes together.</summary>
/// <param name="source">The causes' models.</param>
/// <param name="rows">The subjects.</param>
/// <param name="causes">The subject's curves for each cause.</param>
/// <param name="starts">Where each cause's parameters start among those of all.</param>
internal sealed class CompetingCurves(CompetingCauses source, SubjectRows rows, SubjectCurves[] causes, int[] starts)
    : SubjectCurves(source, rows)
{
    private readonly Tile survival = new(1, 0);
    private Tile cumulative = new(1, 0);
    private Tile hazard = new(1, 0);

    public override bool IsComplete => causes.All(cause => cause.IsComplete);

    public override void MoveTo(int[] order, int position)
    {
        foreach (var cause in causes)
            cause.MoveTo(order, position);
        Row = order[position];
    }

    public override HazardCurves Hazards(double[] times, bool withHazard, double[]? stretches = null)
    {
        var own = Array.ConvertAll(causes, cause => cause.Hazards(times, withHazard));
        return new(
            Sum(Array.ConvertAll(own, curves => curves.Cumulative), ref cumulative),
            withHazard ? Sum(Array.ConvertAll(own, curves => curves.Hazard), ref hazard) : default);
    }

    /// <summary>
    /// The rate h S at which the first cause's incidence rises, where S is survival from all causes. Its gradient is
    /// S grad h - h S grad H. The curve lives in a buffer that the next call overwrites.
    /// </summary>
    public Curve IncidenceRate(double[] times)
    {
        var (ofFirst, firstHazard) = causes[0].Hazards(times, withHazard: true);
        var rate = Sum([ofFirst, .. causes[1..].Select(cause => cause.CumulativeHazard(times))], ref cumulative);
        Span<Lane> values = rate.Tile.Lanes(0);
        Span<Lane> alive = survival.Resize(times.Length).Lanes(0);
        for (int i = 0; i < values.Length; i++)
            alive[i] = Vector.Exp(-values[i]);
        Lanes.Multiply(values, alive, firstHazard.Tile.Lanes(0));
        for (int column = 1; column < rate.Tile.Columns; column++)
        {
            var gradient = rate.Tile.Lanes(column);
            for (int i = 0; i < gradient.Length; i++)
                gradient[i] *= -values[i];
            if (column < firstHazard.Tile.Columns)
                Lanes.AddProduct(gradient, alive, firstHazard.Tile.Lanes(column));
        }
        return rate;
    }

    /// <summary>The first cause's incidence by a time so early that the hazards are still proportional: (H1 / H) (1 - exp(-H)).</summary>
    public Curve EarlyIncidence(double time)
    {
        var all = CumulativeHazard(time);
        var perUnitHazard = all.Map(total => total < 1e-5
            ? (1 - total / 2, -0.5)
            : (SurvivalQuantities.FailureOf(total) / total, ((1 + total) * Math.Exp(-total) - 1) / (total * total)));
        return causes[0].CumulativeHazard(time) * perUnitHazard;
    }

    /// <summary>Adds one curve of each cause. They share no parameter, so their gradients stand side by side.</summary>
    private Curve Sum(Curve[] ofCauses, ref Tile buffer)
    {
        var parameters = new int[ofCauses.Sum(curve => curve.Parameters.Length)];
        if (buffer.Columns != 1 + parameters.Length)
            buffer = new(1 + parameters.Length, 0);
        buffer.Resize(ofCauses[0].Count)[0].Clear();
        int next = 0;
        for (int cause = 0; cause < ofCauses.Length; cause++)
        {
            var curve = ofCauses[cause];
            Lanes.AddScaled(buffer.Lanes(0), 1, curve.Tile.Lanes(0));
            for (int j = 0; j < curve.Parameters.Length; j++, next++)
            {
                parameters[next] = starts[cause] + curve.Parameters[j];
                curve.Tile[1 + j].CopyTo(buffer[1 + next]);
            }
        }
        return new(buffer, parameters);
    }
}
