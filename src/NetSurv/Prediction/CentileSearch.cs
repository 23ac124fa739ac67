namespace NetSurv.Prediction;

/// <summary>
/// The first times at which the cumulative hazard reaches -ln(1 - p / 100). By the implicit function rule, their gradient is -grad H / h.
/// </summary>
internal static class CentileSearch
{
    /// <summary>A curve that has not got there in this many years never does.</summary>
    private const double Horizon = 1e4;
    private const int ScanPoints = 96;

    public static Curve Find(Query query)
    {
        var subjects = query.People.Subjects;
        double[] targets = [.. query.Points.Select(percent => -Math.Log(1 - percent / 100))];
        if (subjects.Traits.IsStep)
            return FirstJumps(query, targets);

        // The scan is dense over follow-up, where a curve may cross a level more than once.
        double span = Math.Max(subjects.Model.State.Data.LastExit - query.Given, 1);
        double[] scan = [.. Enumerable.Range(1, ScanPoints).Select(i => query.Given + span * Math.Pow((double)i / ScanPoints, 3)),
            .. Enumerable.Range(1, 16).Select(i => query.Given + span * Math.Pow(Math.Max(Horizon / span, 10), i / 16.0))];
        var scanned = query.Hazards(scan, withHazard: false).Cumulative;
        int[] reached = [.. targets.Select(target => Enumerable.Range(0, scan.Length).FirstOrDefault(i => scanned[i] >= target, -1))];
        double[] low = [.. reached.Select(i => i <= 0 ? query.Given : scan[i - 1])], high = [.. reached.Select(i => scan[Math.Max(i, 0)])];
        double[] times = [.. low.Zip(high, (a, b) => (a + b) / 2)];
        for (int iteration = 0; ; iteration++)
        {
            var (cumulative, hazard) = query.Hazards([.. times], withHazard: true);
            bool done = true;
            for (int i = 0; i < times.Length; i++)
            {
                if (reached[i] < 0 || Math.Abs(cumulative[i] - targets[i]) <= 1e-12 * targets[i] || high[i] - low[i] <= 1e-14 * high[i]
                    || iteration == 200)
                {
                    continue;
                }

                (cumulative[i] >= targets[i] ? high : low)[i] = times[i];

                // Newton's step on ln H against ln t, which is exact for a Weibull; bisection where it leaves the bracket.
                double step = times[i] * Math.Pow(targets[i] / cumulative[i], cumulative[i] / (times[i] * hazard[i]));
                times[i] = step > low[i] && step < high[i] ? step : (low[i] + high[i]) / 2;
                done = false;
            }
            if (!done)
                continue;
            var centiles = Curve.Combine(cumulative, hazard, (_, h) => (0, -1 / h, 0));
            for (int i = 0; i < times.Length; i++)
                centiles.Tile.At(0, i) = reached[i] < 0 ? double.NaN : times[i];
            return centiles;
        }
    }

    private static Curve FirstJumps(Query query, double[] targets)
    {
        // A curve that lands on a level, but for rounding, has reached it.
        double[] jumps = query.People.Subjects.Model.Form.Jumps;
        int found = Array.BinarySearch(jumps, query.Given);
        int[] low = [.. targets.Select(_ => found >= 0 ? found + 1 : ~found)], high = [.. targets.Select(_ => jumps.Length)];
        while (low.Zip(high, (a, b) => a < b).Any(open => open))
        {
            int[] middle = [.. low.Zip(high, (a, b) => Math.Min((a + b) / 2, jumps.Length - 1))];
            var cumulative = query.Hazards([.. middle.Select(i => jumps[i])], withHazard: false).Cumulative;
            for (int i = 0; i < targets.Length; i++)
            {
                if (low[i] < high[i])
                    (low[i], high[i]) = cumulative[i] >= targets[i] * (1 - 1e-12) ? (low[i], middle[i]) : (middle[i] + 1, high[i]);
            }
        }
        return Curve.Constant(query.People.Subjects.Columns, [.. low.Select(i => i < jumps.Length ? jumps[i] : double.NaN)]);
    }
}
