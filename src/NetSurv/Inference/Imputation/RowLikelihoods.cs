using System.Numerics;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// Each row's own log likelihood under a flexible model, for any covariates. With H = -ln S and entry at t0, it is
/// <code>
/// censored at t:     -H(t) + H(t0)
/// died at t:         ln(h* + h(t)) - H(t) + H(t0)
/// died in (a, b]:    ln(1 - exp(-(H(b) - H(a)) - (H*(b) - H*(a)))) - H(a) + H(t0)
/// </code>
/// It is minus infinity where the covariates make the death impossible.
/// </summary>
internal sealed class RowLikelihoods
{
    private readonly FlexibleForm form;
    private readonly int count;

    /// <summary>The rows that were seen alive at some time after zero, and the logarithm of the last such time.</summary>
    private readonly Points lastSeen;
    private readonly Points lateEntries;
    private readonly Points exactDeaths;
    private readonly Points intervalEnds;

    /// <summary>
    /// By row: t h* for a death at a known time, and the cumulative expected hazard over the interval of any other death.
    /// </summary>
    private readonly double[] expected;

    public RowLikelihoods(FlexibleForm form, Cohort cohort)
    {
        this.form = form;
        count = cohort.Count;
        var outcomes = cohort.Outcomes;
        bool IsExact(int row) => outcomes.IsDeath(row) && !outcomes.IsWithinInterval(row);
        double LastSeen(int row) => outcomes.IsWithinInterval(row) ? outcomes.Interval(row).Start : cohort.Exit[row];

        lastSeen = PointsAt(row => IsExact(row) ? 0 : LastSeen(row));
        lateEntries = PointsAt(row => cohort.Entry[row]);
        exactDeaths = PointsAt(row => IsExact(row) ? cohort.Exit[row] : 0);
        intervalEnds = PointsAt(row => outcomes.IsWithinInterval(row) ? outcomes.Interval(row).End : 0);
        expected = new double[count];
        foreach (int row in outcomes.DeathRows())
            expected[row] = IsExact(row) ? cohort.Exit[row] * cohort.ExpectedRate(row) : cohort.ExpectedWithinInterval(row);
    }

    /// <summary>The table has the covariates of the cohort's rows.</summary>
    public double[] At(Table covariates, double[] parameters)
    {
        var model = new ModelAtRows(form, form.Terms.Covariates.Bind(covariates), parameters);
        var sums = new double[count];
        model.AddCumulative(lastSeen, -1, sums);
        if (intervalEnds.Rows.Length > 0)
        {
            var atEnds = new double[count];
            model.AddCumulative(intervalEnds, 1, atEnds);
            foreach (int row in intervalEnds.Rows)
                sums[row] += Math.Log(Math.Max(0, -double.ExpM1(-(atEnds[row] + sums[row] + expected[row]))));
        }
        model.AddExactDeaths(exactDeaths, expected, sums);
        model.AddCumulative(lateEntries, 1, sums);
        return sums;
    }

    /// <summary>The rows whose time is above zero.</summary>
    private Points PointsAt(Func<int, double> time)
    {
        int[] rows = [.. Enumerable.Range(0, count).Where(row => time(row) > 0)];
        var logTimes = new double[rows.Length == 0 ? 0 : count];
        foreach (int row in rows)
            logTimes[row] = Lanes.Log(time(row));
        return new(rows, logTimes);
    }

    /// <summary>Some rows, and by row the logarithm of a time.</summary>
    private sealed record Points(int[] Rows, double[] LogTimes);

    /// <summary>The model at given parameters and covariates, a tile of rows at a time.</summary>
    private sealed class ModelAtRows(FlexibleForm form, DesignRows design, double[] parameters)
    {
        private const int Slope = ScaleRules.Columns, Rate = Slope + 1;

        private readonly TermTile terms = new(form.Terms);
        private readonly Tile work = new(Rate + 1);
        private readonly ScaleKernel applyScale = form.Rules.Apply;

        public void AddCumulative(Points points, double sign, double[] sums)
        {
            foreach (var rows in new RowTiles(0, points.Rows.Length, points.Rows))
            {
                Load(rows, points.LogTimes, withSlopes: false);
                var cumulative = work[ScaleRules.Cumulative];
                for (int i = 0; i < rows.Length; i++)
                    sums[rows[i]] += sign * cumulative[i];
            }
        }

        /// <summary>With s the predictor's slope in ln t and u = dH/de, the total hazard is (t h* + s u) / t.</summary>
        public void AddExactDeaths(Points deaths, double[] scaledRates, double[] sums)
        {
            foreach (var rows in new RowTiles(0, deaths.Rows.Length, deaths.Rows))
            {
                Load(rows, deaths.LogTimes, withSlopes: true);
                work.Gather(Rate, scaledRates, rows);
                Span<Lane> rate = work.Lanes(Rate), slope = work.Lanes(Slope), u = work.Lanes(ScaleRules.First);
                Span<Lane> cumulative = work.Lanes(ScaleRules.Cumulative), logTime = terms.Time;
                for (int i = 0; i < rate.Length; i++)
                {
                    Lane scaledHazard = Vector.Max(Lanes.MultiplyAdd(slope[i], u[i], rate[i]), Lane.Zero);
                    rate[i] = Vector.Log(scaledHazard) - logTime[i] - cumulative[i];
                }
                var own = work[Rate];
                for (int i = 0; i < rows.Length; i++)
                    sums[rows[i]] += own[i];
            }
        }

        private void Load(ReadOnlySpan<int> rows, double[] logTimes, bool withSlopes)
        {
            terms.Fill(design, rows, logTimes, withSlopes, withEffects: false);
            var predictor = work.Resize(rows.Length).Lanes(ScaleRules.Linear);
            if (withSlopes)
                terms.PredictorAndSlope(parameters, predictor, work.Lanes(Slope));
            else
                terms.Predictor(parameters, predictor);
            applyScale(work, form.ThetaAt(parameters));
        }
    }
}
