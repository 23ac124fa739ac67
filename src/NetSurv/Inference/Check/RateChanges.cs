using NetSurv.Models;
using NetSurv.Population;

namespace NetSurv.Inference;

/// <summary>
/// The places among a stratum's death times at which a person's expected rate may change. Each death time is one, unless there are very
/// many. Then a birthday or new year moves to the nearest of 4,096 evenly spread points, which is by at most 1/8,192 of follow-up.
/// </summary>
internal sealed class RateChanges
{
    private const int MostExactTimes = 16_384;
    private const int Points = 4096;

    private readonly double origin;
    private readonly double spacing;

    /// <summary>Null where the places are evenly spread.</summary>
    private readonly TimeIndex? index;

    /// <summary>For the death times from first up to end.</summary>
    public RateChanges(double[] times, int first, int end)
    {
        if (end - first <= MostExactTimes)
        {
            index = new(times[first..end]);
            Starts = [.. Enumerable.Range(first, end - first + 1)];
            Reach = 2 * LifeLine.Slack;
            return;
        }

        origin = times[first];
        spacing = (times[end - 1] - origin) / Points;
        Reach = spacing;
        Starts = new int[Points + 3];
        for (int place = 0; place < Starts.Length; place++)
        {
            int found = Array.BinarySearch(times, first, end - first, origin + place * spacing);
            Starts[place] = found >= 0 ? found : ~found;
        }
    }

    /// <summary>For each place, the first death time at which a change there has happened.</summary>
    public int[] Starts { get; }

    /// <summary>How long after a death time a change may happen and still count at it.</summary>
    public double Reach { get; }

    /// <summary>A death on a birthday has the new age's rate.</summary>
    public int PlaceOf(double time) =>
        index?.CountUpTo(time - LifeLine.Slack - TimeIndex.Slack) ?? double.ConvertToIntegerNative<int>((time - origin) / spacing + 0.5);
}
