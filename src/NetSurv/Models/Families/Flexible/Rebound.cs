using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// How far a flexible fit lives on a negative hazard. The likelihood has no upper bound: it lets the cumulative hazard fall between
/// deaths, even faster than the population's rises, and counts that fall as a gain.
/// </summary>
/// <param name="Gain">The integral of max(0, -(h* + h)) over everyone's time at risk.</param>
/// <param name="Rise">The most by which the cohort's mean survival rises.</param>
/// <param name="Deaths">The cohort's deaths.</param>
internal sealed record Rebound(double Gain, double Rise, double Deaths)
{
    /// <summary>A larger cohort is measured on a random sample of this size.</summary>
    private const int MostRows = 10_000;

    private const double LargestRise = 0.02;

    /// <summary>Whether the fit is an artefact of that gain. A measure that overflowed counts as too large.</summary>
    public bool IsDegenerate => !(Gain <= Math.Max(0.5, 0.005 * Deaths) && Rise <= LargestRise);

    /// <summary>What is wrong, to follow "because".</summary>
    public string Reason => Rise > LargestRise
        ? $"the cohort's mean survival falls and then rises again by {Words.Number(Rise, 2)}"
        : "it gains likelihood from a total hazard below zero, which is impossible";

    /// <summary>Measures the fit between some times, outside of which no cumulative hazard falls.</summary>
    public static Rebound Of(FlexibleForm form, double[] parameters, Cohort cohort, double[] times)
    {
        int[] rows = Sample(cohort.Count);
        var design = form.Terms.Covariates.Bind(cohort.Data);
        var curves = form.Curves(parameters);
        var tile = new Tile(design.OffsetColumn + 1);
        var covariates = new double[tile.Columns];
        var cumulative = new Tile(1, 0);
        var survivors = new Tile(1, times.Length);
        double gain = 0, people = 0;
        double firstEntry = Lanes.Range(cohort.Entry).Least;

        // Survival counts from the first entry, since the data say nothing of the time before it.
        curves.SetTimes(firstEntry > 0 ? [.. times, firstEntry] : times);
        foreach (var some in new RowTiles(0, rows.Length, rows))
        {
            design.Fill(some, tile);
            for (int i = 0; i < some.Length; i++)
            {
                int row = some[i];
                tile.CopyRow(i, covariates);
                curves.Hazards(new(covariates), cumulative, null);
                gain += cohort.Weight(row) * GainOf(cohort, row, times, cumulative[0]);
                if (row > 0 && cohort.HasEpisodes && cohort.PersonOf(row) == cohort.PersonOf(row - 1))
                    continue;
                people += cohort.Weight(row);
                AddSurvival(cumulative, firstEntry > 0 ? cumulative.At(0, times.Length) : 0, cohort.Weight(row), survivors);
            }
        }
        return new(gain * cohort.Count / rows.Length, GreatestRise(survivors[0][..times.Length]) / people, cohort.Totals.Deaths);
    }

    private static int[] Sample(int count)
    {
        var random = new RandomStream(0);
        return count <= MostRows
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, MostRows).Select(i => (int)((i + random.Uniform()) * count / MostRows))];
    }

    /// <summary>Between two times the fall is taken as even.</summary>
    private static double GainOf(Cohort cohort, int row, double[] times, ReadOnlySpan<double> cumulative)
    {
        double gain = 0;
        for (int k = 1; k < times.Length && times[k - 1] < cohort.Exit[row]; k++)
        {
            double from = Math.Max(times[k - 1], cohort.Entry[row]);
            double to = Math.Min(times[k], cohort.Exit[row]);
            double fall = cumulative[k - 1] - cumulative[k];
            if (fall <= 0 || to <= from)
                continue;
            double expectedRate = cohort.Population?[row].Rate((from + to) / 2) ?? cohort.ExpectedRate(row);
            gain += Math.Max(0, fall / (times[k] - times[k - 1]) - expectedRate) * (to - from);
        }
        return gain;
    }

    private static void AddSurvival(Tile cumulative, double atFirstEntry, double weight, Tile survivors)
    {
        Span<Lane> hazards = cumulative.Lanes(0), sums = survivors.Lanes(0);
        for (int k = 0; k < sums.Length; k++)
            sums[k] += weight * System.Numerics.Vector.Exp(new Lane(atFirstEntry) - hazards[k]);
    }

    private static double GreatestRise(ReadOnlySpan<double> values)
    {
        double lowest = double.PositiveInfinity, rise = 0;
        foreach (double value in values)
        {
            lowest = Math.Min(lowest, value);
            rise = Math.Max(rise, value - lowest);
        }
        return rise;
    }
}
