using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Each row's part in the score, for sandwich errors (Lin and Wei 1989): the sum over the death times at which it is at risk of
/// (x - the risk set's mean) (dN - r dH).
/// </summary>
internal sealed class ScoreResiduals
{
    private readonly SemiparametricForm form;
    private readonly PartialLikelihood likelihood;
    private readonly double[][] coefficients;
    private readonly int width;
    private readonly int[] itemOfRow;
    private readonly int[][] intervalStarts;

    /// <summary>
    /// By time and column: the sum of mean x dH before it, the deaths' mean, and what Efron's rule spares them of mean x dH.
    /// </summary>
    private readonly double[] cumulative, means, spared;

    /// <summary>What Efron's rule spares each time's deaths of dH.</summary>
    private readonly double[] relief;

    /// <summary>The likelihood must stand at these parameters.</summary>
    public ScoreResiduals(SemiparametricForm form, PartialLikelihood likelihood, double[] parameters, int rows)
    {
        this.form = form;
        this.likelihood = likelihood;
        coefficients = form.ByInterval(parameters);
        width = form.Columns.Length;
        var sets = likelihood.Sets;
        int times = sets.Times.Length;
        cumulative = new double[checked((times + 1) * width)];
        means = new double[times * width];
        spared = new double[times * width];
        relief = new double[times];
        likelihood.Visit((time, in deaths, atRisk, dying) =>
        {
            double total = likelihood.Totals[time];
            relief[time] = deaths.InverseOwn / total;
            for (int c = 0; c < width && deaths.Deaths > 0; c++)
            {
                cumulative[(time + 1) * width + c] = deaths.SumOfScaledMeans(atRisk[c], dying[c]) / total;
                means[time * width + c] = deaths.SumOfMeans(atRisk[c], dying[c]) / deaths.Deaths;
                spared[time * width + c] = deaths.SumOfOwnMeans(atRisk[c], dying[c]) / total;
            }
        });
        for (int i = width; i < cumulative.Length; i++)
            cumulative[i] += cumulative[i - width];
        itemOfRow = [.. Enumerable.Repeat(-1, rows)];
        foreach (int item in Enumerable.Range(0, sets.Rows.Length).Where(item => !sets.IsEntry(item)))
            itemOfRow[sets.Rows[item]] = item;
        intervalStarts = [.. sets.StratumStarts.Zip(sets.StratumStarts.Skip(1), (first, end) => form.IntervalStarts(sets.Times, first, end))
            .Where(starts => starts[0] < starts[^1])];
    }

    public double[] Of(int[] rows)
    {
        var scores = new double[rows.Length * form.Terms.Count];
        int[] positions = [.. Enumerable.Range(0, rows.Length).Where(i => itemOfRow[rows[i]] >= 0)];
        int[] items = [.. positions.Select(i => itemOfRow[rows[i]])];
        int[] firstTimes = [.. intervalStarts.Select(starts => starts[0])];
        Tile x = likelihood.Design.CreateTile(), linear = new(1);
        for (int interval = 0; interval < coefficients.Length; interval++)
        {
            var terms = form.ActiveTerms(interval);
            int done = 0;
            foreach (var tile in new RowTiles(0, items.Length, items))
            {
                likelihood.Design.Fill(tile, x);
                likelihood.Design.Predictor(x, coefficients[interval], linear.Resize(tile.Length).Lanes(0));
                for (int i = 0; i < tile.Length; i++)
                {
                    int found = Array.BinarySearch(firstTimes, likelihood.Sets.Ends[tile[i]] - 1);
                    var starts = intervalStarts[found >= 0 ? found : ~found - 1].AsSpan(interval, 2);
                    Add(tile[i], x, i, Math.Exp(linear.At(0, i)), starts, terms, scores.AsSpan(positions[done++] * form.Terms.Count));
                }
            }
        }
        return scores;
    }

    private void Add(int item, Tile x, int position, double risk, ReadOnlySpan<int> interval, (int Term, int Column)[] terms,
        Span<double> scores)
    {
        var sets = likelihood.Sets;
        int from = Math.Max(interval[0], sets.Firsts?[item] ?? 0);
        int to = Math.Min(interval[1], sets.Ends[item]);
        int last = to - 1;
        if (from >= to)
            return;
        double exposure = likelihood.Cumulative[to].Since(likelihood.Cumulative[from]);
        double share = to == sets.Ends[item] ? likelihood.Shares[item] : 0;
        foreach (var (term, c) in terms)
        {
            double own = x.At(likelihood.Design.Columns[c], position);
            double expected = own * exposure - (cumulative[to * width + c] - cumulative[from * width + c]);
            double death = own - means[last * width + c] + risk * (own * relief[last] - spared[last * width + c]);
            scores[term] += sets.Weight(item) * (share * death - risk * expected);
        }
    }
}
