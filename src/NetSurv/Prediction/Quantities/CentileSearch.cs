namespace NetSurv.Prediction;

/// <summary>
/// The first times at which the cumulative hazard reaches -ln(1 - p / 100). By the implicit function rule, their gradient is -grad H / h.
/// </summary>
internal static class CentileSearch
{
    /// <summary>A curve that has not got there in this many years never does.</summary>
    private const double Horizon = 1e4;
    private const int PointsInFollowUp = 96;
    private const int PointsBeyond = 16;
    private const int MostIterations = 200;

    public static Curve Find(QuantityInput input)
    {
        double[] levels = Array.ConvertAll(input.Points, percent => -Math.Log(1 - percent / 100));
        return input.Source.Traits.IsStep ? FirstJumps(input, levels) : FirstCrossings(input, levels);
    }

    /// <summary>All the levels are searched for together, since one evaluation of a mean curve serves any number of times.</summary>
    private static Curve FirstCrossings(QuantityInput input, double[] levels)
    {
        double[] scan = ScanTimes(input);
        var scanned = input.Hazards(scan, withHazard: false).Cumulative;
        var brackets = Array.ConvertAll(levels, level => new Bracket(level, input.Given, scan, scanned));
        HazardCurves curves;
        bool moved;
        int iteration = 0;
        do
        {
            curves = input.Hazards(Array.ConvertAll(brackets, bracket => bracket.Time), withHazard: true);
            moved = false;
            for (int i = 0; i < brackets.Length && iteration < MostIterations; i++)
                moved |= brackets[i].Narrow(curves.Cumulative[i], curves.Hazard[i]);
            iteration++;
        }
        while (moved);

        var centiles = Curve.Combine(curves.Cumulative, curves.Hazard, (_, hazard) => (0, -1 / hazard, 0));
        for (int i = 0; i < brackets.Length; i++)
            centiles.Tile.At(0, i) = brackets[i].IsReached ? brackets[i].Time : double.NaN;
        return centiles;
    }

    /// <summary>The scan is dense over follow-up, where a curve may cross a level more than once.</summary>
    private static double[] ScanTimes(QuantityInput input)
    {
        double span = Math.Max(input.Source.LastExit - input.Given, 1);
        double reach = Math.Max(Horizon / span, 10);
        var inFollowUp = Enumerable.Range(1, PointsInFollowUp).Select(i => Math.Pow((double)i / PointsInFollowUp, 3));
        var beyond = Enumerable.Range(1, PointsBeyond).Select(i => Math.Pow(reach, (double)i / PointsBeyond));
        return [.. inFollowUp.Concat(beyond).Select(multiple => input.Given + span * multiple)];
    }

    /// <summary>A binary search among a step model's jumps. A curve that lands on a level, but for rounding, has reached it.</summary>
    private static Curve FirstJumps(QuantityInput input, double[] levels)
    {
        double[] jumps = input.Source.Jumps;
        int found = Array.BinarySearch(jumps, input.Given);
        int firstAfterGiven = found >= 0 ? found + 1 : ~found;
        int[] low = Array.ConvertAll(levels, _ => firstAfterGiven);
        int[] high = Array.ConvertAll(levels, _ => jumps.Length);
        while (!low.SequenceEqual(high))
        {
            int[] middle = [.. low.Zip(high, (a, b) => Math.Min((a + b) / 2, jumps.Length - 1))];
            var cumulative = input.Hazards(Array.ConvertAll(middle, jump => jumps[jump]), withHazard: false).Cumulative;
            for (int i = 0; i < levels.Length; i++)
            {
                if (low[i] == high[i])
                    continue;
                if (cumulative[i] >= levels[i] * (1 - 1e-12))
                    high[i] = middle[i];
                else
                    low[i] = middle[i] + 1;
            }
        }
        return Curve.Constant(Array.ConvertAll(low, jump => jump < jumps.Length ? jumps[jump] : double.NaN));
    }

    /// <summary>Two times between which the cumulative hazard first reaches a level, and the best guess between them.</summary>
    private sealed class Bracket
    {
        private readonly double level;
        private double low;
        private double high;

        public Bracket(double level, double start, double[] scan, Curve scanned)
        {
            int first = Enumerable.Range(0, scan.Length).FirstOrDefault(i => scanned[i] >= level, -1);
            this.level = level;
            IsReached = first >= 0;
            low = first > 0 ? scan[first - 1] : start;
            high = scan[Math.Max(first, 0)];
            Time = (low + high) / 2;
        }

        public bool IsReached { get; }

        public double Time { get; private set; }

        /// <summary>Takes the curves at <see cref="Time"/> and moves it closer; false if it was close enough.</summary>
        public bool Narrow(double cumulative, double hazard)
        {
            if (!IsReached || Math.Abs(cumulative - level) <= 1e-12 * level || high - low <= 1e-14 * high)
                return false;
            if (cumulative >= level)
                high = Time;
            else
                low = Time;

            // Newton's step on ln H against ln t, which is exact for a Weibull; bisection where that leaves the bracket.
            double step = Time * Math.Pow(level / cumulative, cumulative / (Time * hazard));
            Time = step > low && step < high ? step : (low + high) / 2;
            return true;
        }
    }
}
