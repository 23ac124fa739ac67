using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A stretch of one row's follow-up, or a cell of many, with predictor e at the point Time. With u = exp e, its log likelihood is
/// Poisson: Deaths ln(Expected + Scale u) - Exposure u, or
/// binomial: Deaths ln(1 - Expected exp(-Scale u)) - Exposure u.
/// </summary>
internal readonly record struct Episode(int Row, double Time, double Deaths, double Expected, double Scale, double Exposure);

/// <summary>Takes episodes one at a time, and sums their likelihood, score and information a tile at a time. One for each thread.</summary>
internal sealed class EpisodeKernel(ModelTerms model, DesignRows design, bool binomial)
{
    private const int Time = 0, Deaths = 1, Expected = 2, Scale = 3, Exposure = 4, Linear = 5, Score = 6, Curvature = 7;

    private readonly TermTile terms = new(model);
    private readonly Tile work = new(Curvature + 1);
    private readonly Tile scratch = new(model.Count);
    private readonly int[] rows = new int[Tile.Rows];
    private int count;
    private double[]? parameters;
    private double[] target = [];
    private bool byRow;

    /// <summary>
    /// Adds what the source gives to the lower triangle of the information, the score and the value. Without parameters,
    /// the triangle gets the design's cross-products. With scoresByRow, the target gets each row's score.
    /// </summary>
    public void Sum(double[]? at, double[] into, Action<EpisodeKernel> source, bool scoresByRow = false)
    {
        parameters = at;
        target = into;
        byRow = scoresByRow;
        source(this);
        Flush();
    }

    public void Add(in Episode episode)
    {
        rows[count] = episode.Row;
        work.At(Time, count) = episode.Time;
        work.At(Deaths, count) = episode.Deaths;
        work.At(Expected, count) = episode.Expected;
        work.At(Scale, count) = episode.Scale;
        work.At(Exposure, count) = episode.Exposure;
        if (++count == Tile.Rows)
            Flush();
    }

    private void Flush()
    {
        if (count == 0)
            return;
        work.Resize(count);
        work[Deaths][count..].Clear();
        work[Exposure][count..].Clear();
        work[Expected][count..].Fill(0.5);
        work[Scale][count..].Fill(1);
        terms.FillAt(design, rows.AsSpan(0, count), work[Time][..count]);
        int n = model.Count;
        double value = Derive();
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < count && byRow; i++)
                target[rows[i] * n + j] += work.At(Score, i) * terms.Values.At(terms.Columns[j], i);
            if (!byRow)
                target[n * n + j] += Lanes.Dot(work.Lanes(Score), terms.Values.Lanes(terms.Columns[j]));
        }
        if (!byRow)
        {
            Lanes.AddWeightedCrossProducts(terms.Values, terms.Columns, work.Lanes(Curvature), scratch, target);
            target[n * n + n] += value;
        }
        count = 0;
    }

    private double Derive()
    {
        Span<Lane> deaths = work.Lanes(Deaths), expected = work.Lanes(Expected), scale = work.Lanes(Scale), exposure = work.Lanes(Exposure);
        Span<Lane> linear = work.Lanes(Linear), score = work.Lanes(Score), curvature = work.Lanes(Curvature);
        if (parameters is null)
        {
            deaths.CopyTo(curvature);
            Lanes.AddScaled(curvature, 1, exposure);
            return 0;
        }
        terms.Predictor(parameters, linear);
        var value = Lane.Zero;
        for (int i = 0; i < linear.Length; i++)
        {
            // The deaths' term is d ln m. Its derivatives in e are d r and d r (bend - r), with r = m' / m and bend = m'' / m'.
            Lane u = Vector.Exp(linear[i]), scaled = scale[i] * u, surviving = binomial ? expected[i] * Vector.Exp(-scaled) : Lane.One;
            Lane m = binomial ? Lane.One - surviving : expected[i] + scaled, bend = binomial ? Lane.One - scaled : Lane.One;
            m = Vector.ConditionalSelect(Vector.Equals(deaths[i], Lane.Zero), Lane.One, m);
            Lane ratio = surviving * scaled / m, mean = exposure[i] * u;
            value += deaths[i] * Vector.Log(m) - mean;
            score[i] = deaths[i] * ratio - mean;
            curvature[i] = mean - deaths[i] * ratio * (bend - ratio);
        }
        return Vector.Sum(value);
    }
}
