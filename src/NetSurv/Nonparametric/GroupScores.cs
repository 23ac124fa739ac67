using System.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// Grafféo, Castell, Belot and Giorgi (2016). A group's score is its weighted excess deaths less its share p of the weight at risk times
/// everyone's. A death with weight u in group g adds u^2 (e_g - p)(e_g - p)' to the covariance. Strata add up.
/// </summary>
internal sealed class GroupScores(int groups)
{
    public const int MostGroups = 100;

    /// <summary>Between exits the shares are integrated by the trapezoid rule, in steps of at most a week.</summary>
    private const double LongestStep = 1.0 / 52;

    private readonly int width = (groups + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
    private readonly double[] scores = new double[groups];
    private readonly double[] covariance = new double[groups * (groups + Vector<double>.Count)];
    private double information;

    public static GroupScores Of(SweepInput input, RunContext run)
    {
        var result = new GroupScores(input.Groups);
        var sweep = new RiskSweep(input, input.Sheet is null ? Weighting.None : Weighting.PoharPerme, run);
        double[] shares = new double[result.width], squares = new double[result.width];
        while (!sweep.IsOver)
        {
            sweep.Step(input.Sheet is null ? double.PositiveInfinity : sweep.Time + LongestStep);
            result.Add(sweep, isNet: input.Sheet is not null, shares, squares);
        }
        return result;
    }

    /// <summary>Null where no two groups are at risk together at a death.</summary>
    public static ChiSquaredTest? Test(IReadOnlyList<GroupScores> strata)
    {
        var (count, width) = (strata[0].scores.Length, strata[0].width);
        double[] scores = [.. Enumerable.Range(0, count).Select(g => strata.Sum(stratum => stratum.scores[g]))];
        double[] matrix = [.. Enumerable.Range(0, count * width).Select(i => strata.Sum(stratum => stratum.covariance[i]))];
        double negligible = 1e-10 * strata.Sum(stratum => stratum.information), statistic = 0;

        // Elimination gives z' V^- z and the rank of V together.
        int rank = 0;
        for (int g = 0; g < count; g++)
        {
            double pivot = matrix[g * width + g];
            if (!(pivot > negligible))
                continue;
            rank++;
            statistic += scores[g] * scores[g] / pivot;
            for (int h = g + 1; h < count; h++)
            {
                double factor = matrix[h * width + g] / pivot;
                scores[h] -= factor * scores[g];
                for (int k = g + 1; k <= h; k++)
                    matrix[h * width + k] -= factor * matrix[k * width + g];
            }
        }
        return rank == 0 ? null : new(statistic, rank);
    }

    private void Add(RiskSweep sweep, bool isNet, double[] shares, double[] squares)
    {
        double start = 0, end = 0, deaths = 0, allSquares = 0;
        foreach (ref var set in sweep.Sets.AsSpan())
            (start, end, deaths, allSquares) = (start + set.Start, end + set.End, deaths + set.Deaths, allSquares + set.DeathSquares);
        if (!(start > 0))
            return;
        double perEnd = 1 / end, perStart = 1 / start;
        for (int g = 0; g < groups; g++)
        {
            ref var set = ref sweep.Sets[g];
            (shares[g], squares[g]) = (set.End * perEnd, isNet ? set.DeathSquares : deaths * set.End * perEnd);

            // The weighted expected deaths are the growth of the weight at risk.
            scores[g] += set.Deaths - shares[g] * deaths - (set.End - set.Start - (shares[g] + set.Start * perStart) / 2 * (end - start));
        }
        if (deaths == 0)
            return;

        // The ordinary log-rank test has the hypergeometric variance: deaths as expected, and a factor for ties.
        // Only the lower triangle is used.
        double ties = isNet || end <= 1 ? 1 : Math.Max(0, end - deaths) / (end - 1);
        information += allSquares;
        for (int g = 0; g < groups; g++)
        {
            var line = covariance.AsSpan(g * width, width);
            Vector<double> onShares = new(ties * (allSquares * shares[g] - squares[g])), onSquares = new(ties * shares[g]);
            for (int h = 0; h <= g; h += Vector<double>.Count)
            {
                (new Vector<double>(line[h..]) + onShares * new Vector<double>(shares, h) - onSquares * new Vector<double>(squares, h))
                    .CopyTo(line[h..]);
            }

            line[g] += ties * squares[g];
        }
    }
}
