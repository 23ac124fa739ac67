using System.Numerics;
using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Finds where in follow-up the fitted hazard is negative for any patient's covariates: there the predictor falls with time.
/// </summary>
internal static class NegativeHazard
{
    private const int Points = 240;
    private const double Rounding = -1e-9;

    public static Note? Scan(FlexibleForm form, double[] parameters, Cohort cohort, RunContext run)
    {
        double first = double.PositiveInfinity, last = 0;
        for (int row = 0; row < cohort.Count; row++)
        {
            (first, last) = (double.MinNative(first, cohort.Entry[row] > 0 ? cohort.Entry[row] : cohort.Exit[row]),
                double.MaxNative(last, cohort.Exit[row]));
        }

        // Half the points are even in log time and half in time, so that neither the first days nor the last years are skipped.
        double[] times = [.. Enumerable.Range(0, Points / 2).Select(i => i / (Points / 2 - 1.0))
            .SelectMany(share => new[] { first * Math.Pow(last / first, share), first + share * (last - first) }).Order()];
        double[] lowest = LowestSlopes(form, parameters, cohort, times, run);
        List<string> ranges = [];
        for (int from = 0, to; from < Points; from = to + 1)
        {
            for (to = from; to < Points && lowest[to] < Rounding;)
                to++;
            if (to > from)
                ranges.Add($"{Words.Number(times[from], 3)} to {Words.Number(times[to - 1], 3)}");
        }
        return ranges.Count == 0 ? null : Note.Warning(
            Code.NegativeHazard,
            $"The fitted {(cohort.Options.HasExpectedMortality ? "excess hazard" : "hazard")} is negative from " +
            $"{string.Join(" and from ", ranges)} years" +
            $"{(form.Terms.TimeDependentColumns.Length > 0 ? " for some patients' covariates" : "")}, so survival rises there. " +
            (cohort.Options.HasExpectedMortality ? "That is real only if fewer die then than expected; otherwise try" : "Try") +
                " fewer degrees of freedom or other knots.");
    }

    /// <summary>At each time, a number that is negative if and only if some row's slope is.</summary>
    private static double[] LowestSlopes(FlexibleForm form, double[] parameters, Cohort cohort, double[] times, RunContext run)
    {
        // The slope is the baseline's plus the sum of covariate x effect; column 0 holds the first, and column 1 + k effect k.
        int[] varying = form.Terms.TimeDependentColumns;
        var terms = new TermsOverTime(form.Terms, parameters);
        terms.SetPoints([.. times.Select(time => Math.Log(time))]);
        var slopes = new Tile(1 + varying.Length, Points);
        for (int k = 0; k <= varying.Length; k++)
        {
            terms.Slopes(
                [.. Enumerable.Range(0, form.Terms.Covariates.Width + 1).Select(column => k > 0 && column == varying[k - 1] ? 1 : 0)],
                slopes.Lanes(k));
            if (k > 0)
                Lanes.AddScaled(slopes.Lanes(k), -1, slopes.Lanes(0));
        }
        if (varying.Length == 0)
            return slopes[0].ToArray();

        var design = form.Terms.Covariates.Bind(cohort.Data);
        return run.SumBlocks(cohort.Count, Points, (start, end, lowest) =>
        {
            Tile tile = new(design.OffsetColumn + 1), bound = new(1, Points);
            foreach (var rows in new RowTiles(start, end))
            {
                // The tile's extreme covariates bound its slopes from below, which spares nearly every time a look at each row.
                design.Fill(rows, tile);
                slopes.Lanes(0).CopyTo(bound.Lanes(0));
                for (int k = 0; k < varying.Length; k++)
                {
                    var (least, greatest) = Lanes.Range(tile.Lanes(varying[k]));
                    Span<Lane> effect = slopes.Lanes(1 + k), sum = bound.Lanes(0);
                    for (int i = 0; i < effect.Length; i++)
                        sum[i] += Vector.MinNative(least * effect[i], greatest * effect[i]);
                }
                for (int point = 0; point < Points; point++)
                {
                    if (bound[0][point] >= Rounding || lowest[point] < 0)
                        continue;
                    tile[design.OffsetColumn].Fill(slopes[0][point]);
                    for (int k = 0; k < varying.Length; k++)
                        Lanes.AddScaled(tile.Lanes(design.OffsetColumn), slopes[1 + k][point], tile.Lanes(varying[k]));
                    lowest[point] = Lanes.Range(tile.Lanes(design.OffsetColumn)).Least < Rounding ? -1 : 0;
                }
            }
        });
    }
}
