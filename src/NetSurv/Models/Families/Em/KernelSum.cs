namespace NetSurv.Models;

/// <summary>
/// The sum of jump(v) (1 - ((u - v) / b)^2) over the times v in (u - b, u), as u moves forward, in constant time a step on average.
/// It needs the window's moments of order 0 to 2. Taking old times out of running moments would leave rounding errors that swamp a hazard
/// that has fallen far, so nothing is ever subtracted: the older part of the window has sums from each time up to a pivot, the newer part
/// has running sums, and when the older part is used up the newer takes its place.
/// </summary>
internal sealed class KernelSum(double[] times)
{
    private readonly double[] jumps = new double[times.Length];

    /// <summary>For each time from oldest to the pivot, the moments about the pivot of the jumps from it to the pivot.</summary>
    private readonly List<Moments> older = [];
    private Moments newer;
    private int oldest, pivot = -1, edge, next;

    public void Restart() => (newer, oldest, pivot, edge, next) = (default, 0, -1, 0, 0);

    /// <summary>The sum at the next time, over the jumps that were added.</summary>
    public double Next(double bandwidth)
    {
        double now = times[next], limit = now - bandwidth;
        while (edge > 0 && times[edge - 1] > limit)
            edge--;
        while (edge < next && times[edge] <= limit)
            edge++;
        if (edge < oldest || edge > pivot + 1)
            Turn();
        else if (next > 0)
            newer = newer.Shifted(now - times[next - 1]);
        var old = edge <= pivot ? older[pivot - edge].Shifted(now - times[pivot]) : default;
        return Math.Max(0, old.Sum + newer.Sum - (old.Second + newer.Second) / (bandwidth * bandwidth));
    }

    /// <summary>Adds the jump at that time, and moves on.</summary>
    public void Add(double jump)
    {
        jumps[next++] = jump;
        newer = newer with { Sum = newer.Sum + jump };
    }

    /// <summary>Makes the whole window the older part.</summary>
    private void Turn()
    {
        oldest = edge;
        pivot = next - 1;
        newer = default;
        older.Clear();
        Moments sums = default;
        for (int time = pivot; time >= oldest; time--)
        {
            double jump = jumps[time], distance = times[pivot] - times[time];
            sums = new(sums.Sum + jump, sums.First + jump * distance, sums.Second + jump * distance * distance);
            older.Add(sums);
        }
    }

    /// <summary>The sums of jump x distance^0, ^1 and ^2.</summary>
    private readonly record struct Moments(double Sum, double First, double Second)
    {
        public Moments Shifted(double further) => new(Sum, First + further * Sum, Second + further * (2 * First + further * Sum));
    }
}
