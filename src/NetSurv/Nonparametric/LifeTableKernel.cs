using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>
/// Walks a tile of patients through the intervals side by side, and keeps only the sums. The tile is sorted by exit, longest first,
/// so that those still at risk are always at its front.
/// </summary>
internal sealed class LifeTableKernel(Cohort cohort, Intervals intervals, RateSheet? sheet, double[]? potentialExits, int reached)
{
    private const int Tile = 512;

    private readonly double[] weights = new double[Tile], entries = new double[Tile], exits = new double[Tile], deaths = new double[Tile];
    private readonly double[] firsts = new double[Tile], lasts = new double[Tile], potentialLasts = new double[Tile];
    private readonly double[] offsets = new double[Tile], ages = new double[Tile], years = new double[Tile];

    // H and sqrt(p*) in this interval; weight times L; 1 / expected survival from time zero; and the same to the midpoint, over that.
    private readonly double[] hazards = new double[Tile], roots = new double[Tile], surviving = new double[Tile];
    private readonly double[] inverses = new double[Tile], toMidpoint = new double[Tile];
    private readonly int[] exitIntervals = new int[Tile], sorted = new int[Tile], staying = new int[intervals.Count + 2];

    /// <summary>The sums of some rows. Intervals after <paramref name="reached"/> are empty and are skipped.</summary>
    public static double[] Sums(
        Cohort cohort, ReadOnlyMemory<int> rows, Intervals intervals, RateSheet? sheet, double[]? potentialExits,
        int reached, RunContext run)
    {
        int count = rows.Length;
        return run.SumBlocks(
            count,
            IntervalSums.Length(intervals),
            RowBlocks.Size(count),
            () => new LifeTableKernel(cohort, intervals, sheet, potentialExits, reached),
            (start, end, sums, kernel) =>
            {
                for (int first = start; first < end; first += Tile)
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    kernel.Add(rows.Span[first..Math.Min(end, first + Tile)], sums);
                }
            });
    }

    private static int WholeVectors(int count) => (count + Vector<double>.Count - 1) / Vector<double>.Count;

    private static Span<Vector<double>> Vectors(double[] values, int count) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan())[..count];

    private static void Gather(double[]? values, ReadOnlySpan<int> rows, double[] into)
    {
        for (int i = 0; values is not null && i < rows.Length; i++)
            into[i] = values[rows[i]];
    }

    private void Add(ReadOnlySpan<int> rows, double[] all)
    {
        Load(rows, all);
        int count = WholeVectors(rows.Length);
        for (int interval = 0; interval <= Math.Min(reached, intervals.Count - 1); interval++)
        {
            var sums = new IntervalSums(all, interval);
            double start = intervals.Start(interval), width = intervals.End(interval) - start;
            bool isLong = width > 1 + Intervals.Slack;
            if (sheet is not null && isLong)
                WalkYears(interval, rows.Length, sums);
            else
                sheet?.Hazards(Vectors(offsets, count), Vectors(ages, count), Vectors(years, count), start, width, Vectors(hazards, count));
            TakeRoots(count, width * (sheet?.HighestRate ?? 0));
            AddStarters(interval, count, sums);
            AddAtRisk(interval, WholeVectors(staying[interval]), isLong && sheet is not null, sums);
            AddExits(interval, sums);
        }
    }

    /// <summary>A counting sort, after which staying[j] patients exit in interval j or later. Spare lanes get no weight.</summary>
    private void Load(ReadOnlySpan<int> rows, double[] all)
    {
        Array.Clear(staying);
        Array.Clear(weights);
        Gather(cohort.Exit, rows, hazards);
        for (int i = 0; i < rows.Length; i++)
            staying[exitIntervals[i] = intervals.Of(hazards[i])]++;
        for (int interval = intervals.Count, later = 0; interval >= 0; interval--)
            (staying[interval], later) = (later, later + staying[interval]);
        for (int i = 0; i < rows.Length; i++)
        {
            int lane = staying[exitIntervals[i]]++;
            (sorted[lane], exits[lane], lasts[lane]) = (rows[i], hazards[i], exitIntervals[i]);
        }

        // A group's rows lie far apart. Short loops let many reads of memory overlap.
        rows = sorted.AsSpan(0, rows.Length);
        Gather(cohort.Entry, rows, entries);
        Gather(potentialExits, rows, potentialLasts);
        Gather(cohort.Population?.Ages, rows, ages);
        Gather(cohort.Population?.Years, rows, years);
        weights.AsSpan(0, rows.Length).Fill(1);
        Gather(cohort.Weights, rows, weights);
        for (int lane = 0; lane < rows.Length; lane++)
        {
            (deaths[lane], offsets[lane]) =
                (Convert.ToInt32(cohort.Died[rows[lane]]), sheet?.Offset(cohort.Population!.Strata[rows[lane]]) ?? 0);
        }

        for (int lane = 0; lane < rows.Length; lane++)
        {
            firsts[lane] = entries[lane] == 0 ? 0 : intervals.Of(entries[lane]);
            potentialLasts[lane] = potentialExits is null ? 0 : intervals.Of(potentialLasts[lane]);
            if (intervals.IsOnBreak(exits[lane], (int)lasts[lane]))
                new IntervalSums(all, (int)lasts[lane])[Sum.DeathsOnBreak] += weights[lane] * deaths[lane];
        }
        for (int lane = rows.Length; lane < WholeVectors(rows.Length) * Vector<double>.Count; lane++)
            (offsets[lane], ages[lane], years[lane]) = (offsets[0], ages[0], years[0]);
        weights.CopyTo(surviving, 0);
        Array.Fill(inverses, 1);
        Array.Clear(hazards);
        Array.Clear(toMidpoint);
    }

    /// <summary>In an interval longer than a year, the rate is looked up anew after each year.</summary>
    private void WalkYears(int interval, int count, IntervalSums sums)
    {
        double start = intervals.Start(interval), end = intervals.End(interval), middle = (start + end) / 2;
        for (int lane = 0; lane < count; lane++)
        {
            double hazard = 0, firstHalf = 0, expected = 0;
            for (double from = start; from < end; from++)
            {
                double to = Math.Min(from + 1, end);
                double rate = sheet!.Rate((int)offsets[lane], LifeLine.Whole(ages[lane] + from), LifeLine.Whole(years[lane] + from));
                hazard += rate * (to - from);
                firstHalf += rate * (Math.Clamp(middle, from, to) - from);
                expected += rate * Math.Max(0, Math.Min(to, exits[lane]) - Math.Max(from, entries[lane]));
            }
            (hazards[lane], toMidpoint[lane]) = (hazard, Math.Exp(firstHalf));
            sums[Sum.ExpectedDeaths] += weights[lane] * expected;
        }
    }

    /// <summary>exp(-H / 2). In short intervals its series to the eighth power is exact to rounding, and much quicker.</summary>
    private void TakeRoots(int count, double highestHazard)
    {
        Span<Vector<double>> hazard = Vectors(hazards, count), root = Vectors(roots, count);
        if (highestHazard > 0.125)
        {
            for (int v = 0; v < count; v++)
                root[v] = Vector.Exp(hazard[v] * -0.5);
            return;
        }
        for (int v = 0; v < count; v++)
        {
            Vector<double> x = hazard[v] * -0.5, square = x * x;
            var tail = x * (1 / 5040.0) + new Vector<double>(1 / 720.0) + square * (1 / 40320.0);
            tail = Vector.MultiplyAddEstimate(tail, square, x * (1 / 120.0) + new Vector<double>(1 / 24.0));
            tail = Vector.MultiplyAddEstimate(tail, square, x * (1 / 6.0) + new Vector<double>(0.5));
            root[v] = Vector.MultiplyAddEstimate(tail, square, x) + Vector<double>.One;
        }
    }

    /// <summary>Ederer I and Hakulinen follow each patient's match in the population, also after the patient's death.</summary>
    private void AddStarters(int interval, int count, IntervalSums sums)
    {
        Span<Vector<double>> root = Vectors(roots, count), left = Vectors(surviving, count);
        Span<Vector<double>> first = Vectors(firsts, count), potential = Vectors(potentialLasts, count);
        Vector<double> now = new(interval), starters = default, survivors = default;
        if (potentialExits is not null)
        {
            Vector<double> followed = default, followedSurviving = default, partial = default, partialSurviving = default;
            for (int v = 0; v < count; v++)
            {
                var entered = left[v] & Vector.LessThanOrEqual<double>(first[v], now);
                var whole = entered & Vector.GreaterThan<double>(potential[v], now);
                var part = entered & Vector.Equals<double>(potential[v], now);
                followed += whole;
                followedSurviving += whole * root[v] * root[v];
                partial += part;
                partialSurviving += part * root[v];
            }
            sums[Sum.Followed] += Vector.Sum(followed);
            sums[Sum.FollowedSurviving] += Vector.Sum(followedSurviving);
            sums[Sum.Partial] += Vector.Sum(partial);
            sums[Sum.PartialSurviving] += Vector.Sum(partialSurviving);
        }
        for (int v = 0; v < count; v++)
        {
            Vector<double> entered = Vector.LessThanOrEqual<double>(first[v], now), next = left[v] * root[v] * root[v];
            starters += left[v] & entered;
            survivors += next & entered;
            left[v] = Vector.ConditionalSelect(entered, next, left[v]);
        }
        sums[Sum.Starters] += Vector.Sum(starters);
        sums[Sum.StartersSurviving] += Vector.Sum(survivors);
    }

    /// <summary>Leaves each patient's weight u in toMidpoint, for the exits.</summary>
    private void AddAtRisk(int interval, int count, bool walked, IntervalSums sums)
    {
        Span<Vector<double>> weight = Vectors(weights, count), entry = Vectors(entries, count), exit = Vectors(exits, count);
        Span<Vector<double>> first = Vectors(firsts, count), last = Vectors(lasts, count), hazard = Vectors(hazards, count);
        Span<Vector<double>> root = Vectors(roots, count), inverse = Vectors(inverses, count), middle = Vectors(toMidpoint, count);
        double width = intervals.End(interval) - intervals.Start(interval);
        Vector<double> now = new(interval), start = new(intervals.Start(interval)), end = new(intervals.End(interval));
        Vector<double> atRisk = default, time = default, expected = default, survival = default;
        Vector<double> total = default, squares = default, exposure = default, exposedHazard = default;
        for (int v = 0; v < count; v++)
        {
            Vector<double> growth = Vector<double>.One / root[v], u = inverse[v] * (walked ? middle[v] : growth);
            inverse[v] *= growth * growth;
            middle[v] = u;
            var w = weight[v] & Vector.LessThanOrEqual<double>(first[v], now) & Vector.GreaterThanOrEqual<double>(last[v], now);
            var from = Vector.MaxNative(entry[v], start);
            Vector<double> y = w * Vector.MaxNative(Vector.MinNative(exit[v], end) - from, default), wu = w * u, x = wu * (end - from);
            x -= (x * 0.5) & Vector.Equals<double>(last[v], now);
            atRisk += w;
            time += y;
            expected += y * hazard[v];
            survival += w * root[v] * root[v];
            total += wu;
            squares += wu * u;
            exposure += x;
            exposedHazard += x * hazard[v];
        }
        sums[Sum.AtRisk] += Vector.Sum(atRisk);
        sums[Sum.PersonYears] += Vector.Sum(time);
        sums[Sum.ExpectedDeaths] += walked ? 0 : Vector.Sum(expected) / width;
        sums[Sum.ExpectedSurvival] += Vector.Sum(survival);
        sums[Sum.Weight] += Vector.Sum(total);
        sums[Sum.WeightSquared] += Vector.Sum(squares);
        sums[Sum.WeightedExposure] += Vector.Sum(exposure) / width;
        sums[Sum.WeightedHazard] += Vector.Sum(exposedHazard) / width;
    }

    private void AddExits(int interval, IntervalSums sums)
    {
        for (int lane = staying[interval + 1]; lane < staying[interval]; lane++)
        {
            double dead = weights[lane] * deaths[lane], u = toMidpoint[lane];
            sums[Sum.Deaths] += dead;
            sums[Sum.Censored] += weights[lane] - dead;
            sums[Sum.WeightedDeaths] += dead * u;
            sums[Sum.WeightSquaredDeaths] += dead * u * u;
        }
    }
}
