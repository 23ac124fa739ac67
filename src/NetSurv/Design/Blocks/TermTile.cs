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

    /// <summary>The terms free of time, and those of time alone.</summary>
    private readonly TermGroup fixedTerms, baselineTerms;

    /// <summary>For each function of time, its column and the effects that have it, with their covariates' columns.</summary>
    private readonly (int Function, TermGroup Effects)[] effectsByFunction;
    private readonly Tile scratch;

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
        fixedTerms = new(model.Where(term => !term.HasTime), j => Columns[j]);
        baselineTerms = new(model.Where(term => term is { HasTime: true, HasCovariate: false }), j => Columns[j]);
        effectsByFunction = [.. model.Where(term => term.IsTimeDependentEffect)
            .GroupBy(j => basisStarts[terms[j].Basis] + terms[j].Column)
            .Select(effects => (effects.Key, new TermGroup([.. effects], j => terms[j].Covariate)))];
        scratch = new(1, isLasting: isLasting);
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
    /// The predictor, its slope and the scores do without the effects' own columns, the products of a covariate and a function of time.
    /// </summary>
    public void Fill(DesignRows design, ReadOnlySpan<int> rows, double[]? x, bool withSlopes = false, bool withEffects = true)
    {
        design.Fill(rows, Values);
        if (x is null)
            return;
        Values.Gather(time, x, rows);
        FillTimedTerms(withSlopes, withEffects);
    }

    /// <summary>Fills the terms for some rows, which may repeat, with one point x for each.</summary>
    public void FillAt(DesignRows design, ReadOnlySpan<int> rows, ReadOnlySpan<double> x)
    {
        design.Fill(rows, Values);
        Values.Load(time, x);
        FillTimedTerms(withSlopes: false, withEffects: true);
    }

    private void FillTimedTerms(bool withSlopes, bool withEffects)
    {
        var slopes = withSlopes ? Slopes.Resize(Values.Count) : null;
        for (int b = 0; b < bases.Length; b++)
            bases[b].Evaluate(Time, Values, slopes, basisStarts[b]);
        for (int j = 0; withEffects && j < terms.Length; j++)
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
        fixedTerms.AddCombination(into, coefficients, Values);
        if (!fixedOnly)
            AddTimePart(coefficients, into, []);
    }

    /// <summary>The linear predictor, and its derivative along the time axis.</summary>
    public void PredictorAndSlope(double[] coefficients, Span<Lane> predictor, Span<Lane> slope)
    {
        Predictor(coefficients, predictor, fixedOnly: true);
        slope.Clear();
        AddTimePart(coefficients, predictor, slope);
    }

    /// <summary>Adds byPredictor . x + bySlope . x' for each term x, at the term's place. Without slopes, bySlope is empty.</summary>
    public void AddScores(ReadOnlySpan<Lane> byPredictor, ReadOnlySpan<Lane> bySlope, Span<double> sums, ReadOnlySpan<int> places)
    {
        fixedTerms.AddDots(byPredictor, Values, sums, places);
        baselineTerms.AddDots(byPredictor, Values, sums, places);
        if (!bySlope.IsEmpty)
            baselineTerms.AddDots(bySlope, Slopes, sums, places);
        var byCovariate = scratch.Resize(Values.Count).Lanes(0);
        foreach (var (function, effects) in effectsByFunction)
        {
            Lanes.Multiply(byCovariate, byPredictor, Values.Lanes(function));
            if (!bySlope.IsEmpty)
                Lanes.AddProduct(byCovariate, bySlope, Slopes.Lanes(function));
            effects.AddDots(byCovariate, Values, sums, places);
        }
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

    /// <summary>The effects that share a function of time are summed first, and multiplied by it once.</summary>
    private void AddTimePart(double[] coefficients, Span<Lane> predictor, Span<Lane> slope)
    {
        baselineTerms.AddCombination(predictor, coefficients, Values);
        if (!slope.IsEmpty)
            baselineTerms.AddCombination(slope, coefficients, Slopes);
        var factor = scratch.Resize(Values.Count).Lanes(0);
        foreach (var (function, effects) in effectsByFunction)
        {
            factor.Clear();
            effects.AddCombination(factor, coefficients, Values);
            Lanes.AddProduct(predictor, factor, Values.Lanes(function));
            if (!slope.IsEmpty)
                Lanes.AddProduct(slope, factor, Slopes.Lanes(function));
        }
    }
}
