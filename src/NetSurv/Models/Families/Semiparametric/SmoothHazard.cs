namespace NetSurv.Models;

/// <summary>
/// A hazard for display: straight lines between some points, level before the first and after the last, and zero after follow-up.
/// </summary>
/// <param name="Times">In rising order.</param>
/// <param name="Hazards">The hazard at each.</param>
/// <param name="End">The end of follow-up.</param>
internal sealed record SmoothHazard(double[] Times, double[] Hazards, double End)
{
    private const int Points = 100;

    /// <summary>The least half-width of a window, in deaths.</summary>
    private const double Narrowest = 10;

    /// <summary>
    /// Each point is the rise of the cumulative hazard over the time that it took, both weighted by an Epanechnikov kernel on the count of
    /// deaths, and stands at that weighted mean time. So windows are short where deaths are dense, and the ends need no correction.
    /// The half-width is D^0.8 / 2 of D deaths, and narrows towards the start, where an excess hazard changes fastest.
    /// </summary>
    public static SmoothHazard Of(double[] times, double[] jumps, double[] deaths, double start, double end)
    {
        // A time's rank is the count of deaths up to the middle of its own. The last rank stands for the end of follow-up.
        double total = 0;
        var ranks = new double[deaths.Length + 1];
        for (int i = 0; i < deaths.Length; i++)
        {
            total += deaths[i];
            ranks[i] = total - deaths[i] / 2;
        }
        ranks[^1] = total;

        List<double> points = [], hazards = [];
        for (int point = 0; point <= Points && times.Length > 0; point++)
        {
            double centre = total * Math.Pow((double)point / Points, 2);
            double rise = 0, length = 0, moment = 0;
            double width = Math.Max(Narrowest, Math.Min(Math.Pow(total, 0.8) / 2, 0.75 * centre));
            int first = Array.BinarySearch(ranks, centre - width);
            for (int i = first < 0 ? ~first : first; i < ranks.Length && ranks[i] < centre + width; i++)
            {
                double weight = 1 - (ranks[i] - centre) * (ranks[i] - centre) / (width * width);
                double from = i == 0 ? start : times[i - 1], to = i < times.Length ? times[i] : end;
                rise += i < times.Length ? weight * jumps[i] : 0;
                length += weight * (to - from);
                moment += weight * (to - from) * (from + to) / 2;
            }
            if (length > 0 && (points.Count == 0 || moment / length > TimeIndex.Tied(points[^1])))
            {
                points.Add(moment / length);
                hazards.Add(rise / length);
            }
        }
        return new([.. points], [.. hazards], end);
    }

    public double At(double time)
    {
        if (Times.Length == 0 || time > TimeIndex.Tied(End))
            return 0;
        int found = Array.BinarySearch(Times, time), after = found >= 0 ? found : ~found;
        if (after == 0)
            return Hazards[0];
        if (after == Times.Length)
            return Hazards[^1];
        return double.Lerp(Hazards[after - 1], Hazards[after], (time - Times[after - 1]) / (Times[after] - Times[after - 1]));
    }
}
