using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// Indicators of some of the intervals (from, to] between breaks. The first interval also covers all before it, and the last all after it.
/// </summary>
/// <param name="Breaks">In rising order.</param>
/// <param name="Intervals">Those that get a column, counted from 0. The others are the reference.</param>
internal sealed record Steps(double[] Breaks, int[] Intervals) : Basis
{
    internal override int Count => Intervals.Length;

    public override string Suffix(int column) => $"interval={Intervals[column] + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        foreach (var (j, interval) in Intervals.Index())
        {
            var from = new Lane(interval == 0 ? double.NegativeInfinity : Breaks[interval]);
            var to = new Lane(interval == Breaks.Length - 2 ? double.PositiveInfinity : Breaks[interval + 1]);
            var column = values.Lanes(first + j);
            for (int i = 0; i < x.Length; i++)
            {
                column[i] = Vector.ConditionalSelect(
                    Vector.GreaterThan(x[i], from) & Vector.LessThanOrEqual(x[i], to), Lane.One, Lane.Zero);
            }

            slopes?[first + j].Clear();
        }
    }

    public override bool Spans(Basis other)
    {
        if (other is not Steps smaller || !Within(smaller.Breaks, Breaks))
            return false;
        bool hasEveryStep = Count == Breaks.Length - 2;
        return hasEveryStep || (smaller.Breaks.Length == Breaks.Length && smaller.Intervals.All(Intervals.Contains));
    }
}
