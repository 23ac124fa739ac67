using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Sums the partial likelihood over one block of items, a tile at a time from the last. One for each thread.</summary>
internal sealed class RiskKernel
{
    // The columns of the work tile: xb, r, w, the share d of a death, r H, d r, and w d (1 - d).
    private const int Linear = 0, Risk = 1, Weight = 2, Dying = 3, Exposed = 4, DyingRisk = 5, Missing = 6;

    /// <summary>The most outer products that one death time adds.</summary>
    private const int ProductsPerTime = 4;

    private readonly PartialLikelihood likelihood;
    private readonly RiskSets sets;
    private readonly int width;
    private readonly int[] items = new int[Tile.Rows];
    private readonly Tile work = new(Missing + 1);
    private readonly Tile scratch;

    /// <summary>The tile's covariates, and which of its columns the model uses.</summary>
    private readonly Tile x;
    private readonly int[] columns;

    /// <summary>The sums of r x over the items passed so far, and what they were at each item of the tile.</summary>
    private readonly CompensatedSum[] sums;
    private readonly Tile running;

    /// <summary>Vectors v that wait to add weight v v' to the information, with the weight in the last column.</summary>
    private readonly Tile products;
    private readonly int[] productColumns;
    private int pending;

    /// <summary>At one death time: sums of r x over the risk set and over the dying, and of x times the cause's variance.</summary>
    private readonly double[] atRisk, dying, missing;
    private double missingTotal;

    /// <summary>The results of the last sweep.</summary>
    private readonly double[] score, information;
    private double value;

    public RiskKernel(PartialLikelihood likelihood)
    {
        this.likelihood = likelihood;
        sets = likelihood.Sets;
        columns = likelihood.Design.Columns;
        width = columns.Length;
        productColumns = [.. Enumerable.Range(0, width)];
        x = likelihood.Design.CreateTile();
        scratch = new(width + 1);
        running = new(width + 1);
        products = new(width + 1);
        score = new double[width];
        information = new double[width * width];
        sums = new CompensatedSum[width];
        atRisk = new double[width];
        dying = new double[width];
        missing = new double[width];
    }

    /// <summary>Gives the block's sums of risk x each column, and then of risk, and stores the risks of the interval's own items.</summary>
    public void Weigh(RiskBlock block, double[] coefficients, CompensatedSum[] totals)
    {
        Array.Clear(totals);
        for (int start = block.Start; start < block.End; start += Tile.Rows)
        {
            Load(block, start, Math.Min(block.End, start + Tile.Rows), coefficients);
            if (start < sets.Starts[block.EndTime])
                work[Risk][..x.Count].CopyTo(likelihood.Risks.AsSpan(start));
            if (block.Start == sets.Starts[block.FirstTime])
                continue;
            work[Weight].Fill(1);
            for (int c = 0; c <= width; c++)
            {
                var column = c < width ? x.Lanes(columns[c]) : work.Lanes(Weight);
                if (sets.Firsts is null)
                    totals[c].Add(Lanes.Dot(work.Lanes(Risk), column));
                else
                    totals[c].AddProducts(work.Lanes(Risk), column);
            }
        }
    }

    /// <summary>Sums the block's part of the likelihood or, with a visitor, only shows it the death times.</summary>
    public void Sweep(RiskBlock block, double[] coefficients, CompensatedSum[] carry, bool lessMissing, TimeVisitor? visitor)
    {
        bool hasDeaths = block.Start < sets.Starts[block.EndTime];
        carry.AsSpan(0, width).CopyTo(sums);
        Array.Clear(score);
        Array.Clear(information);
        value = 0;
        int time = -1;
        TiedDeaths deaths = default;
        for (int end = block.End; end > block.Start && (hasDeaths || visitor is null); end -= Tile.Rows)
        {
            int start = Math.Max(block.Start, end - Tile.Rows);
            Load(block, start, end, coefficients);
            Expose(block, start, hasDeaths, lessMissing);
            if (hasDeaths)
                Accumulate(start, end);
            for (int next = sets.Ends[end - 1] - 1; hasDeaths && next >= block.FirstTime && sets.DeathEnds[next] > start; next--)
            {
                if (next != time)
                {
                    time = next;
                    deaths = likelihood.DeathsAt(time);
                }
                int first = sets.Starts[time] - start;
                int last = Math.Min(sets.DeathEnds[time], end) - start;
                if (NeedsSums(time, deaths, lessMissing))
                    SumDying(Math.Max(first, 0), last, deaths.InverseOwn / likelihood.Totals[time], lessMissing);
                if (first >= 0)
                    Close(time, first, deaths, lessMissing, visitor);
            }
            if (visitor is null)
                AddRows(lessMissing);
        }
        Flush();
    }

    /// <summary>Adds the last sweep to the information, score and value of the whole, where each term has the sums of its column.</summary>
    public void AddTo(double[] whole, (int Term, int Column)[] terms, int size)
    {
        foreach (var (i, a) in terms)
        {
            whole[size * size + i] += score[a];
            foreach (var (j, b) in terms)
                whole[i * size + j] += information[Math.Max(a, b) * width + Math.Min(a, b)];
        }
        whole[^1] += value;
    }

    private static void Scan(ReadOnlySpan<double> risks, ReadOnlySpan<double> column, Span<double> into, ref CompensatedSum total)
    {
        var sum = total;
        column = column[..risks.Length];
        into = into[..risks.Length];
        for (int i = risks.Length - 1; i >= 0; i--)
        {
            sum.Add(risks[i] * column[i]);
            into[i] = sum.Value;
        }
        total = sum;
    }

    /// <summary>The running sums of risk x column from the tile's end, at least at each time's first item.</summary>
    private void Accumulate(int start, int end)
    {
        if (!HasFewTimes(start, end))
        {
            for (int c = 0; c < width; c++)
                Scan(work[Risk][..x.Count], x[columns[c]], running[c], ref sums[c]);
            return;
        }
        int to = x.Count;
        for (int time = sets.Ends[end - 1] - 1; to > 0; time--)
        {
            int from = Math.Max(sets.Starts[time] - start, 0);
            for (int c = 0; c < width; c++)
            {
                sums[c].Add(Lanes.Dot(work[Risk][from..to], x[columns[c]][from..to]));
                running.At(c, from) = sums[c].Value;
            }
            to = from;
        }
    }

    /// <summary>Whether the tile is better taken a time at a time than an item at a time.</summary>
    private bool HasFewTimes(int start, int end) => sets.Firsts is null && sets.Ends[end - 1] - sets.Ends[start] < 8;

    /// <summary>Fills the tile. Those who enter after the interval have no risk in it.</summary>
    private void Load(RiskBlock block, int start, int end, double[] coefficients)
    {
        var rows = items.AsSpan(0, end - start);
        for (int i = 0; i < rows.Length; i++)
            rows[i] = start + i;
        likelihood.Design.Fill(rows, x, consecutive: true);
        work.Resize(rows.Length).GatherWeights(Weight, sets.Weights, rows);
        Span<Lane> linear = work.Lanes(Linear), risk = work.Lanes(Risk), weight = work.Lanes(Weight);
        likelihood.Design.Predictor(x, coefficients, linear);
        for (int i = 0; i < risk.Length; i++)
            risk[i] = weight[i] * Vector.Exp(linear[i]);
        if (sets.Firsts is { } firsts)
        {
            for (int i = 0; i < rows.Length; i++)
                work.At(Risk, i) = firsts[start + i] < block.EndTime ? work.At(Risk, i) : 0;
        }
        work[Risk][rows.Length..].Clear();
    }

    /// <summary>Each item's weighted death, its r H, and the variance of its cause.</summary>
    private void Expose(RiskBlock block, int start, bool hasDeaths, bool lessMissing)
    {
        var cumulative = likelihood.Cumulative;
        Span<double> exposed = work[Exposed];
        ReadOnlySpan<int> ends = sets.Ends.AsSpan(start, x.Count);
        exposed[ends.Length..].Clear();
        int firstTime = block.FirstTime, endTime = block.EndTime;
        if (HasFewTimes(start, start + x.Count))
        {
            // The items that leave at one time share their H.
            int i = 0;
            while (i < ends.Length)
            {
                int next = Math.Min(sets.Starts[ends[i]] - start, ends.Length);
                exposed[i..next].Fill(cumulative[Math.Min(ends[i], endTime)].Since(cumulative[firstTime]));
                i = next;
            }
        }
        else
        {
            int[]? firsts = sets.Firsts;
            for (int i = 0; i < ends.Length; i++)
            {
                int from = firsts is null ? firstTime : Math.Clamp(firsts[start + i], firstTime, endTime);
                exposed[i] = cumulative[Math.Min(ends[i], endTime)].Since(cumulative[from]);
            }
        }
        Lanes.Multiply(work.Lanes(Exposed), work.Lanes(Exposed), work.Lanes(Risk));
        if (hasDeaths)
            work.Load(Dying, likelihood.Shares.AsSpan(start, x.Count));
        else
            work[Dying].Clear();
        Lanes.Multiply(work.Lanes(DyingRisk), work.Lanes(Dying), work.Lanes(Risk));
        if (!lessMissing)
            return;
        for (int i = 0; i < work.Width; i++)
            work.Lanes(Missing)[i] = work.Lanes(Weight)[i] * work.Lanes(Dying)[i] * (Lane.One - work.Lanes(Dying)[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NeedsSums(int time, in TiedDeaths deaths, bool lessMissing) =>
        deaths.IsTied || (lessMissing && sets.DeathEnds[time] - sets.Starts[time] > 1);

    /// <summary>Sums over some of one time's deaths. Under Efron's rule they are exposed to less than that time's whole jump.</summary>
    private void SumDying(int start, int end, double relief, bool lessMissing)
    {
        Span<double> risks = work[DyingRisk][start..end];
        Span<double> exposed = work[Exposed][start..end];
        Span<double> variances = lessMissing ? work[Missing][start..end] : [];
        for (int i = 0; i < risks.Length; i++)
            exposed[i] -= risks[i] * relief;
        foreach (double variance in variances)
            missingTotal += variance;
        for (int c = 0; c < width; c++)
        {
            var column = x[columns[c]][start..end];
            dying[c] += Lanes.Dot(risks, column);
            missing[c] += lessMissing ? Lanes.Dot(variances, column) : 0;
        }
    }

    /// <summary>Finishes a death time, whose first item is at a position in the tile.</summary>
    private void Close(int time, int position, in TiedDeaths deaths, bool lessMissing, TimeVisitor? visitor)
    {
        double scale = 1 / likelihood.Totals[time];
        if (pending > Tile.Rows - ProductsPerTime)
            Flush();
        if (visitor is null && !NeedsSums(time, deaths, lessMissing))
        {
            for (int c = 0; c < width; c++)
                products.At(c, pending) = scale * running.At(c, position);
            products.At(width, pending++) = -deaths.Deaths;
            if (!lessMissing)
                return;
            for (int c = 0; c < width; c++)
                products.At(c, pending) = x.At(columns[c], position) - products.At(c, pending - 1);
            products.At(width, pending++) = -work.At(Missing, position);
            work.At(Missing, position) = 0;
            return;
        }

        for (int c = 0; c < width; c++)
        {
            atRisk[c] = scale * running.At(c, position);
            dying[c] *= scale;
        }
        visitor?.Invoke(time, deaths, atRisk, dying);
        if (visitor is null && deaths.Deaths > 0)
        {
            // Each sum of outer products is written as two squares.
            double ratio = deaths.SquareOwn / deaths.Square;
            Push(-deaths.Square, atRisk, -ratio, dying);
            Push(ratio * deaths.SquareOwn - deaths.SquareOwnTwice, dying, 0, dying);
        }
        if (missingTotal > 0)
        {
            for (int c = 0; c < width; c++)
                missing[c] /= missingTotal;
            Push(-missingTotal, atRisk, -1, missing);
            Push(missingTotal, missing, 0, missing);
        }
        Array.Clear(dying);
        Array.Clear(missing);
        missingTotal = 0;
    }

    /// <summary>Queues weight v v' for the information, where v = a + factor b.</summary>
    private void Push(double weight, double[] a, double factor, double[] b)
    {
        for (int c = 0; c < width; c++)
            products.At(c, pending) = a[c] + factor * b[c];
        products.At(width, pending++) = weight;
    }

    private void Flush()
    {
        if (pending == 0)
            return;
        products.Resize(pending);
        for (int c = 0; c <= width; c++)
            products[c][pending..].Clear();
        Lanes.AddWeightedCrossProducts(products, productColumns, products.Lanes(width), scratch, information);
        pending = 0;
    }

    private void AddRows(bool lessMissing)
    {
        Span<Lane> residual = work.Lanes(Dying), exposed = work.Lanes(Exposed);
        Lanes.Multiply(residual, residual, work.Lanes(Weight));
        value += Lanes.Dot(residual, work.Lanes(Linear));
        Lanes.AddScaled(residual, -1, exposed);
        for (int c = 0; c < width; c++)
            score[c] += Lanes.Dot(residual, x.Lanes(columns[c]));
        if (lessMissing)
            Lanes.AddScaled(exposed, -1, work.Lanes(Missing));
        Lanes.AddWeightedCrossProducts(x, columns, exposed, scratch, information);
    }
}
