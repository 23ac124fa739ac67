using System.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// The test of equal net survival of Grafféo, Castell, Belot and Giorgi (2016), in one stratum. With Pohar Perme's weights u, let p be the
/// groups' shares of the weight at risk, and e_g the unit vector of group g.
/// <code>
/// score of g:  its weighted excess deaths, less the integral of p_g times everyone's
/// covariance:  each death in group g adds u^2 (e_g - p)(e_g - p)'
/// </code>
/// Any other weights may take the place of u. The ordinary log-rank test has u = 1 and the hypergeometric covariance. Strata add up.
/// </summary>
internal sealed class GroupScores
{
    public const int MostGroups = 100;

    /// <summary>Between exits the shares are integrated by the trapezoid rule, in steps of at most a week.</summary>
    private const double LongestStep = 1.0 / 52;

    private readonly int groups;
    private readonly bool isLogRank;

    /// <summary>The length of a line of the covariance: the groups, rounded up to whole vectors.</summary>
    private readonly int width;

    private readonly double[] scores;

    /// <summary>Only its lower triangle is used.</summary>
    private readonly double[] covariance;

    /// <summary>p, and each group's sum of u^2 over its deaths, in the current step.</summary>
    private readonly double[] shares, squares;

    /// <summary>The sum of u^2 over all deaths, which sets the scale of the covariance.</summary>
    private double information;

    private GroupScores(int groups, bool isLogRank)
    {
        this.groups = groups;
        this.isLogRank = isLogRank;
        width = (groups + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        scores = new double[groups];
        covariance = new double[groups * width];
        shares = new double[width];
        squares = new double[width];
    }

    /// <summary>Leads the walks of all groups through the whole of follow-up, side by side.</summary>
    public static GroupScores Of(CurveWalk[] walks, bool hasRates, bool isLogRank)
    {
        var result = new GroupScores(walks.Length, isLogRank);
        var steps = new SweepStep[walks.Length];
        double time = 0;
        while (true)
        {
            double next = double.PositiveInfinity;
            foreach (var walk in walks)
                next = double.MinNative(next, walk.NextEvent);
            if (double.IsPositiveInfinity(next))
                return result;
            time = hasRates && next > RiskSweep.LastTiedWith(time + LongestStep) ? time + LongestStep : next;
            for (int g = 0; g < walks.Length; g++)
                steps[g] = walks[g].AdvanceTo(time);
            result.Add(steps);
        }
    }

    /// <summary>z' V^- z for the strata's total scores z and covariance V; null where no two groups are at risk at one death.</summary>
    public static ChiSquaredTest? Test(IReadOnlyList<GroupScores> strata)
    {
        int groups = strata[0].groups, width = strata[0].width;
        double[] scores = [.. Enumerable.Range(0, groups).Select(g => strata.Sum(stratum => stratum.scores[g]))];
        double[] matrix = [.. Enumerable.Range(0, groups * width).Select(i => strata.Sum(stratum => stratum.covariance[i]))];
        double negligible = 1e-10 * strata.Sum(stratum => stratum.information);

        // Gaussian elimination gives the statistic and the rank of V together.
        double statistic = 0;
        int rank = 0;
        for (int g = 0; g < groups; g++)
        {
            double pivot = matrix[g * width + g];
            if (!(pivot > negligible))
                continue;
            rank++;
            statistic += scores[g] * scores[g] / pivot;
            for (int h = g + 1; h < groups; h++)
            {
                double factor = matrix[h * width + g] / pivot;
                scores[h] -= factor * scores[g];
                for (int k = g + 1; k <= h; k++)
                    matrix[h * width + k] -= factor * matrix[k * width + g];
            }
        }
        return rank == 0 ? null : new(statistic, rank);
    }

    private void Add(SweepStep[] steps)
    {
        double start = 0, end = 0, deaths = 0, deathSquares = 0;
        foreach (ref var step in steps.AsSpan())
        {
            start += step.StartWeight;
            end += step.Weight;
            deaths += step.Deaths;
            deathSquares += step.DeathSquares;
        }
        if (!(start > 0))
            return;

        double perStart = 1 / start, perEnd = 1 / end;
        for (int g = 0; g < groups; g++)
        {
            ref var step = ref steps[g];
            shares[g] = step.Weight * perEnd;
            squares[g] = isLogRank ? deaths * step.Weight * perEnd : step.DeathSquares;

            // The weighted expected deaths are the growth of the weight at risk.
            double meanShare = (shares[g] + step.StartWeight * perStart) / 2;
            double expectedBeyondShare = step.Weight - step.StartWeight - meanShare * (end - start);
            scores[g] += step.Deaths - shares[g] * deaths - expectedBeyondShare;
        }
        if (deaths == 0)
            return;

        // The hypergeometric covariance spreads the deaths over the groups by their shares, and has a factor for ties.
        double ties = isLogRank && end > 1 ? Math.Max(0, end - deaths) / (end - 1) : 1;
        AddCovariance(deathSquares, ties);
    }

    /// <summary>With q the groups' squares and Q their sum, the deaths of a step add diag(q) - q p' - p q' + Q p p'.</summary>
    private void AddCovariance(double deathSquares, double factor)
    {
        information += deathSquares;
        for (int g = 0; g < groups; g++)
        {
            var line = covariance.AsSpan(g * width, width);
            var onShares = new Vector<double>(factor * (deathSquares * shares[g] - squares[g]));
            var onSquares = new Vector<double>(factor * shares[g]);
            for (int h = 0; h <= g; h += Vector<double>.Count)
            {
                var sum = new Vector<double>(line[h..]) + onShares * new Vector<double>(shares, h);
                sum -= onSquares * new Vector<double>(squares, h);
                sum.CopyTo(line[h..]);
            }
            line[g] += factor * squares[g];
        }
    }
}
