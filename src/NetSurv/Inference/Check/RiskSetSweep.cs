using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Inference;

/// <summary>
/// Sums total hazard x moments over each risk set of a stratum. A person's fitted hazard and expected rate are both step functions, so a
/// sum at time t is that of everyone's last values, less the changes after t. A late entry is an item of negative weight that has the
/// first values. One pass over the items finds those values and the changes; a second runs back through the times.
/// </summary>
internal sealed class RiskSetSweep
{
    private const int MostBlocks = 32;
    private const int LeastBlock = 16_384;

    private readonly RiskSets sets;
    private readonly int first;
    private readonly int end;
    private readonly FittedHazards fitted;
    private readonly PopulationLink? population;
    private readonly RateChanges? rateChanges;
    private readonly Func<ItemMoments> createMoments;
    private readonly int width;

    /// <summary>
    /// Each item's weight x its last fitted hazard, and the same for its expected rate, from the stratum's first item on.
    /// </summary>
    private readonly double[] lastHazards, lastRates;

    public RiskSetSweep(
        RiskSets sets, int stratum, FittedHazards fitted, PopulationLink? population, Func<ItemMoments> createMoments, int width)
    {
        this.sets = sets;
        this.fitted = fitted;
        this.population = population;
        this.createMoments = createMoments;
        this.width = width;
        first = sets.StratumStarts[stratum];
        end = sets.StratumStarts[stratum + 1];
        rateChanges = population is null ? null : new(sets.Times, first, end);
        lastHazards = HugePages.Allocate<double>(sets.Starts[end] - sets.Starts[first]);
        lastRates = population is null ? [] : HugePages.Allocate<double>(lastHazards.Length);
    }

    /// <summary>Is shown a death, with its item's position among the moments.</summary>
    public delegate void DeathVisitor(int item, ItemMoments moments, int position);

    /// <summary>Is shown a time after its deaths, with the sums over its risk set, and those of the fitted hazard over the dying.</summary>
    public delegate void TimeVisitor(int time, ReadOnlySpan<double> atRisk, ReadOnlySpan<double> dying);

    /// <summary>
    /// The sums of the changes have a row for each run and then one for each place, and each part ends in a row of zeros.
    /// </summary>
    private int FirstRateRow => fitted.Starts.Length + 1;

    /// <summary>Shows every death and time, on any thread.</summary>
    public void Run(DeathVisitor visitDeath, TimeVisitor visitTime)
    {
        int[] edges = BlockEdges();
        int blocks = edges.Length - 1;
        int rows = FirstRateRow + (rateChanges?.Starts.Length ?? 0) + 1;

        // A block's totals have a row for the hazards and one for the rates.
        double[][] totals = [.. edges.Select(_ => new double[2 * width])];
        double[] changes = sets.Run.SumBlocks(
            blocks, checked(rows * width), 1, createMoments,
            (block, _, sums, moments) => FindSteps(sets.Starts[edges[block]], sets.Starts[edges[block + 1]], moments, sums, totals[block]),
            "Checking");
        for (int block = blocks - 1; block >= 0; block--)
            Lanes.AddScaled(totals[block].AsSpan(), 1, totals[block + 1]);
        for (int row = rows - 2; row >= 0; row--)
        {
            if (row != FirstRateRow - 1)
                Lanes.AddScaled(Row(changes, row), 1, Row(changes, row + 1));
        }
        sets.Run.For(blocks, createMoments, (block, moments) =>
            SweepBack(edges[block], edges[block + 1], moments, totals[block + 1], changes, visitDeath, visitTime));
    }

    /// <summary>The first of some rising starts that is after a time, looked for downwards from a position that is not before it.</summary>
    private static int FirstAfter(int[] starts, int time, int from)
    {
        while (from > 0 && starts[from - 1] > time)
            from--;
        return from;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lane> Row(double[] sums, int row) => MemoryMarshal.Cast<double, Lane>(sums.AsSpan(row * width, width));

    /// <summary>The times at which blocks of about equally many items start, and then the end.</summary>
    private int[] BlockEdges()
    {
        int size = Math.Max(LeastBlock, lastHazards.Length / MostBlocks);
        List<int> edges = [first];
        for (int item = sets.Starts[first] + size; item < sets.Starts[end]; item += size)
            edges.Add(sets.Ends[item] - 1);
        return [.. edges.Append(end).Distinct()];
    }

    private void FindSteps(int startItem, int endItem, ItemMoments moments, double[] changes, double[] totals)
    {
        var hazardsOf = fitted.CreateEvaluator();
        for (int start = startItem; start < endItem; start += Tile.Rows)
        {
            sets.Run.Cancellation.ThrowIfCancellationRequested();
            int stop = Math.Min(start + Tile.Rows, endItem);
            moments.Load(start, stop);
            for (int item = start; item < stop; item++)
            {
                // The item's values are followed from one time to a last one. For an entry, that is only its first time at risk.
                int from = sets.Firsts?[item] ?? first;
                int last = Math.Max(from, sets.Ends[item] - 1);
                double weight = sets.Weight(item);
                var own = moments.Moments(item - start);
                var hazards = hazardsOf(moments.Covariates(item - start))[0];
                int lastRun = fitted.RunOf(last);
                for (int run = fitted.RunOf(from) + 1; run <= lastRun; run++)
                    Lanes.AddScaled(Row(changes, run), weight * (hazards[run] - hazards[run - 1]), own);

                int index = item - sets.Starts[first];
                lastHazards[index] = weight * hazards[lastRun];
                Lanes.AddScaled(Row(totals, 0), lastHazards[index], own);
                if (population is null)
                    continue;
                lastRates[index] = weight * FollowRate(population[item], from, last, weight, own, changes);
                Lanes.AddScaled(Row(totals, 1), lastRates[index], own);
            }
        }
    }

    /// <summary>
    /// Adds the changes of a person's expected rate after one time and up to another, and returns the rate at that last one.
    /// </summary>
    private double FollowRate(LifeLine line, int from, int last, double weight, ReadOnlySpan<Lane> moments, double[] changes)
    {
        double rate = 0;
        foreach (var cell in line.Cells(sets.Times[from], sets.Times[last] + rateChanges!.Reach))
        {
            if (cell.Start > sets.Times[from])
            {
                int place = rateChanges.PlaceOf(cell.Start);
                if (rateChanges.Starts[place] > last)
                    break;
                if (rateChanges.Starts[place] > from)
                    Lanes.AddScaled(Row(changes, FirstRateRow + place), weight * (cell.Rate - rate), moments);
            }
            rate = cell.Rate;
        }
        return rate;
    }

    /// <summary>
    /// Runs back through a block's times, from the totals of all later blocks. Each row of changes sums those from it on.
    /// </summary>
    private void SweepBack(
        int firstTime, int endTime, ItemMoments moments, double[] totalsAfter, double[] changes,
        DeathVisitor visitDeath, TimeVisitor visitTime)
    {
        double[] running = [.. totalsAfter];
        var atRisk = new double[width];
        var dying = new double[width];
        int[] rateStarts = rateChanges?.Starts ?? [];
        int nextRun = fitted.Starts.Length, nextPlace = rateStarts.Length;
        int loaded = sets.Starts[endTime];
        for (int time = endTime - 1; time >= firstTime; time--)
        {
            Row(dying, 0).Clear();
            for (int item = sets.Starts[time + 1] - 1; item >= sets.Starts[time]; item--)
            {
                if (item < loaded)
                {
                    loaded = Math.Max(sets.Starts[firstTime], item + 1 - Tile.Rows);
                    moments.Load(loaded, item + 1);
                }
                var own = moments.Moments(item - loaded);
                int index = item - sets.Starts[first];
                Lanes.AddScaled(Row(running, 0), lastHazards[index], own);
                if (population is not null)
                    Lanes.AddScaled(Row(running, 1), lastRates[index], own);
                if (item >= sets.DeathEnds[time])
                    continue;
                Lanes.AddScaled(Row(dying, 0), lastHazards[index], own);
                visitDeath(item, moments, item - loaded);
            }

            nextRun = FirstAfter(fitted.Starts, time, nextRun);
            nextPlace = FirstAfter(rateStarts, time, nextPlace);
            Span<Lane> sums = Row(atRisk, 0), hazards = Row(running, 0), rates = Row(running, 1);
            Span<Lane> laterHazards = Row(changes, nextRun), laterRates = Row(changes, FirstRateRow + nextPlace);
            double factor = fitted.Factors?[time - first] ?? 1;
            for (int i = 0; i < sums.Length; i++)
                sums[i] = factor * (hazards[i] - laterHazards[i]) + (rates[i] - laterRates[i]);
            visitTime(time, atRisk, dying);
        }
    }
}
