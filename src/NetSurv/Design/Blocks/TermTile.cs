using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>The columns of a model's terms for one tile of rows, and their derivatives in time. One for each thread.</summary>
internal sealed class TermTile
{
    private readonly Term[] terms;
    private readonly Basis[] bases;
    private readonly int[] basisStarts;
    private readonly int offset;
    private readonly int time;

    /// <summary>The terms that involve time, their columns, and room for their coefficients.</summary>
    private readonly int[] timedTerms, timedColumns;
    private readonly double[] timedCoefficients;

    public TermTile(ModelTerms model, bool isLasting = false)
    {
        terms = model.Terms;
        bases = model.Bases;

        // The columns are the design's, the offset, ones, time, each basis, and each product of a covariate with a function of time.
        offset = model.Covariates.Width;
        time = OneColumn + 1;
        int next = time + 1;
        basisStarts = new int[bases.Length];
        for (int basis = 0; basis < bases.Length; basis++)
        {
            basisStarts[basis] = next;
            next += bases[basis].Count;
        }
        Columns = new int[terms.Length];
        for (int j = 0; j < terms.Length; j++)
        {
            Columns[j] = terms[j] switch
            {
                { IsTimeDependentEffect: true } => next++,
                { HasTime: true } term => basisStarts[term.Basis] + term.Column,
                { HasCovariate: true } term => term.Covariate,
                _ => OneColumn,
            };
        }
        timedTerms = model.Where(term => term.HasTime);
        timedColumns = Columns.Gather(timedTerms);
        timedCoefficients = new double[timedTerms.Length];
        Values = new(next, isLasting: isLasting);
        Slopes = new(next, isLasting: isLasting);
        Values[OneColumn].Fill(1);
    }

    /// <summary>Where each term stands in <see cref="Values"/> and, if it involves time, in <see cref="Slopes"/>.</summary>
    public int[] Columns { get; }

    public Tile Values { get; }

    public Tile Slopes { get; }

    /// <summary>The column of <see cref="Values"/> that holds ones.</summary>
    public int OneColumn => offset + 1;

    /// <summary>The rows' points on the time axis.</summary>
    public Span<Lane> Time => Values.Lanes(time);

    /// <summary>
    /// Fills the terms for some rows, each at its own point x of the model's time axis. Without x, only the terms free of time.
    /// </summary>
    public void Fill(DesignRows design, ReadOnlySpan<int> rows, double[]? x, bool withSlopes = false)
    {
        design.Fill(rows, Values);
        if (x is null)
            return;
        Values.Gather(time, x, rows);
        FillTimedTerms(withSlopes);
    }

    /// <summary>Fills the terms for some rows, which may repeat, with one point x for each.</summary>
    public void FillAt(DesignRows design, ReadOnlySpan<int> rows, ReadOnlySpan<double> x)
    {
        design.Fill(rows, Values);
        Values.Load(time, x);
        FillTimedTerms(withSlopes: false);
    }

    private void FillTimedTerms(bool withSlopes)
    {
        var slopes = withSlopes ? Slopes.Resize(Values.Count) : null;
        for (int b = 0; b < bases.Length; b++)
            bases[b].Evaluate(Time, Values, slopes, basisStarts[b]);
        for (int j = 0; j < terms.Length; j++)
        {
            if (!terms[j].IsTimeDependentEffect)
                continue;
            int source = basisStarts[terms[j].Basis] + terms[j].Column;
            Lanes.Multiply(Values.Lanes(Columns[j]), Values.Lanes(terms[j].Covariate), Values.Lanes(source));
            if (slopes is not null)
                Lanes.Multiply(slopes.Lanes(Columns[j]), Values.Lanes(terms[j].Covariate), slopes.Lanes(source));
        }
    }

    /// <summary>The linear predictor, offset included; with fixedOnly, just its part that is free of time.</summary>
    public void Predictor(double[] coefficients, Span<Lane> into, bool fixedOnly = false)
    {
        Values.Lanes(offset).CopyTo(into);
        if (!fixedOnly)
        {
            Lanes.AddCombination(into, coefficients.AsSpan(0, terms.Length), Values, Columns);
            return;
        }
        for (int j = 0; j < terms.Length; j++)
        {
            if (!terms[j].HasTime)
                Lanes.AddScaled(into, coefficients[j], Values.Lanes(Columns[j]));
        }
    }

    /// <summary>Its derivative along the time axis.</summary>
    public void Slope(double[] coefficients, Span<Lane> into)
    {
        into.Clear();
        for (int i = 0; i < timedTerms.Length; i++)
            timedCoefficients[i] = coefficients[timedTerms[i]];
        Lanes.AddCombination(into, timedCoefficients, Slopes, timedColumns);
    }

    /// <summary>X'WX over all rows, each at its own x.</summary>
    public static Symmetric CrossProducts(ModelTerms model, DesignRows design, double[]? x, double[]? weights, RunContext run)
    {
        int size = model.Count;
        (TermTile Terms, Tile Scratch) CreateTiles() => (new(model), new(size + 1));

        double[] sums = run.SumBlocks(design.Count, size * size, RowBlocks.Size(design.Count), CreateTiles, (start, end, block, tiles) =>
        {
            var (tile, scratch) = tiles;
            foreach (var rows in new RowTiles(start, end))
            {
                tile.Fill(design, rows, x);
                scratch.Resize(rows.Length).GatherWeights(size, weights, rows);
                Lanes.AddWeightedCrossProducts(tile.Values, tile.Columns, scratch.Lanes(size), scratch, block);
            }
        });
        return Symmetric.FromLower(size, sums);
    }
}
