using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>
/// Walks a tile of patients through the intervals side by side, and keeps only the sums of <see cref="Sum"/>, whose symbols it uses.
/// A comparison of vectors gives a mask, and value &amp; mask is the value where the comparison holds and 0 elsewhere.
/// </summary>
internal sealed class LifeTableKernel(Cohort cohort, Intervals intervals, RateSheet? sheet, double[]? potentialExits, int reached)
{
    private const int Size = LifeTableTile.Size;

    /// <summary>Up to this H, the series of exp(-H / 2) to the eighth power is exact to rounding.</summary>
    private const double SeriesReach = 0.125;

    private readonly LifeTableTile tile = new(cohort, intervals, sheet, potentialExits);

    /// <summary>H in this interval.</summary>
    private readonly double[] hazards = new double[Size];

    /// <summary>sqrt(p*) in this interval.</summary>
    private readonly double[] roots = new double[Size];

    /// <summary>The patient's own weight times L.</summary>
    private readonly double[] matches = new double[Size];

    /// <summary>1 over the expected survival from time zero to the start of this interval.</summary>
    private readonly double[] inverses = new double[Size];

    /// <summary>1 over the expected survival through the first half of this interval, if it is walked year by year.</summary>
    private readonly double[] firstHalves = new double[Size];

    /// <summary>u in this interval.</summary>
    private readonly double[] netWeights = new double[Size];

    /// <summary>The sums of some rows. Intervals after <paramref name="reached"/> are empty and are skipped.</summary>
    public static double[] Sums(
        Cohort cohort, ReadOnlyMemory<int> rows, Intervals intervals, RateSheet? sheet, double[]? potentialExits,
        int reached, RunContext run)
    {
        return run.SumBlocks(
            rows.Length,
            IntervalSums.Length(intervals),
            RowBlocks.Size(rows.Length),
            () => new LifeTableKernel(cohort, intervals, sheet, potentialExits, reached),
            (start, end, sums, kernel) => kernel.Add(rows.Span[start..end], sums, run.Cancellation));
    }

    /// <summary>Adds some rows to the sums of all intervals.</summary>
    public void Add(ReadOnlySpan<int> rows, double[] all, CancellationToken cancellation)
    {
        for (int first = 0; first < rows.Length; first += Size)
        {
            cancellation.ThrowIfCancellationRequested();
            tile.Load(rows[first..Math.Min(rows.Length, first + Size)]);
            AddTile(all);
        }
    }

    private static Span<Vector<double>> Vectors(double[] values, int count) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan())[..count];

    private void AddTile(double[] all)
    {
        int count = LifeTableTile.VectorsFor(tile.Count);
        Vectors(tile.Weights, count).CopyTo(Vectors(matches, count));
        Vectors(inverses, count).Fill(Vector<double>.One);
        Vectors(hazards, count).Clear();
        AddDeathsOnBreaks(all);
        for (int interval = 0; interval <= Math.Min(reached, intervals.Count - 1); interval++)
        {
            var sums = new IntervalSums(all, interval);
            double start = intervals.Start(interval);
            double width = intervals.End(interval) - start;
            bool isWalked = sheet is not null && width > 1 + Intervals.Slack;
            if (isWalked)
                WalkYears(interval, sums);
            else
                LookUpHazards(start, width, count);
            TakeRoots(count, width * (sheet?.HighestRate ?? 0));
            if (potentialExits is not null)
                AddPotentialFollowUp(interval, count, sums);
            AddStarters(interval, count, sums);
            AddAtRisk(interval, isWalked, sums);
            AddExits(interval, sums);
        }
    }

    private void AddDeathsOnBreaks(double[] all)
    {
        for (int lane = 0; lane < tile.Count; lane++)
        {
            int interval = (int)tile.ExitIntervals[lane];
            if (intervals.IsOnBreak(tile.Exits[lane], interval))
                new IntervalSums(all, interval)[Sum.DeathsOnBreak] += tile.Weights[lane] * tile.Deaths[lane];
        }
    }

    private void LookUpHazards(double start, double width, int count) => sheet?.Hazards(
        Vectors(tile.Offsets, count), Vectors(tile.Ages, count), Vectors(tile.Years, count), start, width, Vectors(hazards, count));

    /// <summary>In an interval longer than a year, the rate is looked up anew after each year.</summary>
    private void WalkYears(int interval, IntervalSums sums)
    {
        double start = intervals.Start(interval), end = intervals.End(interval);
        double middle = (start + end) / 2;
        for (int lane = 0; lane < tile.Count; lane++)
        {
            double hazard = 0, firstHalf = 0, whileAtRisk = 0;
            for (double from = start; from < end; from++)
            {
                double to = Math.Min(from + 1, end);
                int age = LifeLine.Whole(tile.Ages[lane] + from);
                int year = LifeLine.Whole(tile.Years[lane] + from);
                double rate = sheet!.Rate((int)tile.Offsets[lane], age, year);
                hazard += rate * (to - from);
                firstHalf += rate * (Math.Clamp(middle, from, to) - from);
                whileAtRisk += rate * Math.Max(0, Math.Min(to, tile.Exits[lane]) - Math.Max(from, tile.Entries[lane]));
            }
            hazards[lane] = hazard;
            firstHalves[lane] = Math.Exp(firstHalf);
            sums[Sum.ExpectedDeaths] += tile.Weights[lane] * whileAtRisk;
        }
    }

    /// <summary>exp(-H / 2), by its series where that is exact, since it is much quicker.</summary>
    private void TakeRoots(int count, double highestHazard)
    {
        Span<Vector<double>> hazard = Vectors(hazards, count), root = Vectors(roots, count);
        if (highestHazard > SeriesReach)
        {
            for (int v = 0; v < count; v++)
                root[v] = Vector.Exp(hazard[v] * -0.5);
            return;
        }
        for (int v = 0; v < count; v++)
        {
            var x = hazard[v] * -0.5;
            var square = x * x;
            var tail = x * (1 / 5040.0) + new Vector<double>(1 / 720.0) + square * (1 / 40320.0);
            tail = Vector.MultiplyAddEstimate(tail, square, x * (1 / 120.0) + new Vector<double>(1 / 24.0));
            tail = Vector.MultiplyAddEstimate(tail, square, x * (1 / 6.0) + new Vector<double>(0.5));
            root[v] = Vector.MultiplyAddEstimate(tail, square, x) + Vector<double>.One;
        }
    }

    /// <summary>Hakulinen's sums, which follow each match in the population to the end of the patient's potential follow-up.</summary>
    private void AddPotentialFollowUp(int interval, int count, IntervalSums sums)
    {
        Span<Vector<double>> root = Vectors(roots, count), match = Vectors(matches, count);
        Span<Vector<double>> first = Vectors(tile.EntryIntervals, count), last = Vectors(tile.PotentialIntervals, count);
        Vector<double> now = new(interval);
        Vector<double> followed = default, followedSurviving = default, partial = default, partialSurviving = default;
        for (int v = 0; v < count; v++)
        {
            var entered = match[v] & Vector.LessThanOrEqual<double>(first[v], now);
            var whole = entered & Vector.GreaterThan<double>(last[v], now);
            var part = entered & Vector.Equals<double>(last[v], now);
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

    /// <summary>Ederer I's sums, which follow each match in the population for ever. Moves L on to the end of the interval.</summary>
    private void AddStarters(int interval, int count, IntervalSums sums)
    {
        Span<Vector<double>> root = Vectors(roots, count), match = Vectors(matches, count), first = Vectors(tile.EntryIntervals, count);
        Vector<double> now = new(interval);
        Vector<double> starters = default, survivors = default;
        for (int v = 0; v < count; v++)
        {
            var hasEntered = Vector.LessThanOrEqual<double>(first[v], now);
            var surviving = match[v] * root[v] * root[v];
            starters += match[v] & hasEntered;
            survivors += surviving & hasEntered;
            match[v] = Vector.ConditionalSelect(hasEntered, surviving, match[v]);
        }
        sums[Sum.Starters] += Vector.Sum(starters);
        sums[Sum.StartersSurviving] += Vector.Sum(survivors);
    }

    /// <summary>The sums over those at risk. Moves the inverses on to the end of the interval, and leaves u for the exits.</summary>
    private void AddAtRisk(int interval, bool isWalked, IntervalSums sums)
    {
        int count = LifeTableTile.VectorsFor(tile.Staying(interval));
        Span<Vector<double>> weight = Vectors(tile.Weights, count), entry = Vectors(tile.Entries, count), exit = Vectors(tile.Exits, count);
        Span<Vector<double>> first = Vectors(tile.EntryIntervals, count), last = Vectors(tile.ExitIntervals, count);
        Span<Vector<double>> hazard = Vectors(hazards, count), root = Vectors(roots, count), inverse = Vectors(inverses, count);
        Span<Vector<double>> firstHalf = Vectors(firstHalves, count), netWeight = Vectors(netWeights, count);
        Vector<double> now = new(interval), start = new(intervals.Start(interval)), end = new(intervals.End(interval));
        Vector<double> atRisk = default, time = default, expected = default, survival = default;
        Vector<double> total = default, squares = default, exposure = default, exposedHazard = default;
        for (int v = 0; v < count; v++)
        {
            var halfGrowth = Vector<double>.One / root[v];
            var u = inverse[v] * (isWalked ? firstHalf[v] : halfGrowth);
            inverse[v] *= halfGrowth * halfGrowth;
            netWeight[v] = u;

            var present = weight[v] & Vector.LessThanOrEqual<double>(first[v], now) & Vector.GreaterThanOrEqual<double>(last[v], now);
            var from = Vector.MaxNative(entry[v], start);
            var years = present * Vector.MaxNative(Vector.MinNative(exit[v], end) - from, default);
            var weighted = present * u;
            var exposed = weighted * (end - from);
            exposed -= (exposed * 0.5) & Vector.Equals<double>(last[v], now);

            atRisk += present;
            time += years;
            expected += years * hazard[v];
            survival += present * root[v] * root[v];
            total += weighted;
            squares += weighted * u;
            exposure += exposed;
            exposedHazard += exposed * hazard[v];
        }
        double width = intervals.End(interval) - intervals.Start(interval);
        sums[Sum.AtRisk] += Vector.Sum(atRisk);
        sums[Sum.PersonYears] += Vector.Sum(time);
        sums[Sum.ExpectedDeaths] += isWalked ? 0 : Vector.Sum(expected) / width;
        sums[Sum.ExpectedSurvival] += Vector.Sum(survival);
        sums[Sum.Weight] += Vector.Sum(total);
        sums[Sum.WeightSquared] += Vector.Sum(squares);
        sums[Sum.WeightedExposure] += Vector.Sum(exposure) / width;
        sums[Sum.WeightedHazard] += Vector.Sum(exposedHazard) / width;
    }

    private void AddExits(int interval, IntervalSums sums)
    {
        for (int lane = tile.Staying(interval + 1); lane < tile.Staying(interval); lane++)
        {
            bool movedOn = tile.ExitIntervals[lane] < interval;
            if (movedOn)
                continue;
            double dead = tile.Weights[lane] * tile.Deaths[lane];
            double u = netWeights[lane];
            sums[Sum.Deaths] += dead;
            sums[Sum.Censored] += tile.Weights[lane] - dead;
            sums[Sum.WeightedDeaths] += dead * u;
            sums[Sum.WeightSquaredDeaths] += dead * u * u;
        }
    }
}
