using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Semiparametric;

/// <summary>
/// The partial likelihood and the EM method straight from their definitions, a death and a row at a time, for the terms x and age with,
/// if asked, strata of sex and an effect of x that changes at 1 and 3 years.
/// </summary>
internal sealed class SlowCox(Cohort cohort, Ties ties, bool stratified, bool varying)
{
    private readonly double[] x = cohort.Data["x"].Values, age = cohort.Data["age"].Values, sex = cohort.Data["sex"].Values;

    public int Size => varying ? 4 : 2;

    public IEnumerable<int> Rows => Enumerable.Range(0, cohort.Count);

    public double[] Shares { get; set; } = [.. Enumerable.Range(0, cohort.Count).Select(row => cohort.Outcomes.IsDeath(row) ? 1.0 : 0)];

    /// <summary>The patients, with times rounded up to a grid if its step is not 0.</summary>
    public static Table Draw(int count, double step = 0, long seed = 1)
    {
        var data = Patients.Draw(count, seed);
        Column Rounded(string name) => Column.FromNumbers(name, data[name].Values.Select(time => Math.Ceiling(time / step) * step));
        return step == 0 ? data : data.With(Rounded("time")).With(Rounded("entry"));
    }

    public T Configure<T>(T options)
        where T : SemiparametricOptions => options with
        {
            Covariates = "x + age",
            Ties = ties,
            Strata = stratified ? "sex" : null,
            TimeDependent = varying ? "x" : null,
            Breaks = varying ? [1, 3] : null,
        };

    public double[] Terms(double ownX, double ownAge, double time) =>
        varying ? [ownX, ownAge, time is > 1 and <= 3 ? ownX : 0, time > 3 ? ownX : 0] : [ownX, ownAge];

    public double[] Terms(int row, double time) => Terms(x[row], age[row], time);

    public double Stratum(int row) => stratified ? sex[row] : 0;

    public static double Risk(double[] terms, double[] b) => Math.Exp(terms.Select((z, j) => z * b[j]).Sum());

    public IEnumerable<(double Stratum, double Time, int[] AtRisk, int[] Dying)> RiskSets() =>
        from row in Rows
        where cohort.Outcomes.IsDeath(row)
        group row by (Stratum: Stratum(row), Time: cohort.Exit[row]) into set
        orderby set.Key
        let atRisk = Rows.Where(row => Stratum(row) == set.Key.Stratum && cohort.Entry[row] < set.Key.Time
            && set.Key.Time <= cohort.Exit[row])
        select (set.Key.Stratum, set.Key.Time, atRisk.ToArray(), set.ToArray());

    /// <summary>One step for each death: its weight, and each row's part of the risk set that it faces.</summary>
    public IEnumerable<Step> Steps(double[] b)
    {
        foreach (var (stratum, time, atRisk, all) in RiskSets())
        {
            int[] dying = [.. all.Where(row => Shares[row] > 0)];
            double[][] terms = [.. atRisk.Select(row => Terms(row, time))];
            double[] risks = [.. atRisk.Select((row, i) => cohort.Weight(row) * Risk(terms[i], b))];
            for (int l = 0; l < dying.Length; l++)
            {
                double gone = ties == Ties.Efron ? (double)l / dying.Length : 0;
                double[] left = [.. atRisk.Select((row, i) => risks[i] * (1 - (cohort.Exit[row] == time ? gone * Shares[row] : 0)))];
                double total = left.Sum(), weight = dying.Average(row => cohort.Weight(row) * Shares[row]);
                double[] mean = [.. Enumerable.Range(0, Size).Select(j => left.Select((risk, i) => risk * terms[i][j]).Sum() / total)];
                yield return new(stratum, time, weight, total, mean, atRisk, terms, left, dying);
            }
        }
    }

    public Evaluation Evaluate(double[] b)
    {
        double value = Rows.Sum(row => cohort.Weight(row) * Shares[row] * Math.Log(Risk(Terms(row, cohort.Exit[row]), b)));
        double[] score = [.. Enumerable.Range(0, Size)
            .Select(j => Rows.Sum(row => cohort.Weight(row) * Shares[row] * Terms(row, cohort.Exit[row])[j]))];
        var information = new double[Size * Size];
        foreach (var step in Steps(b))
        {
            value -= step.Weight * Math.Log(step.Total);
            for (int j = 0; j < Size; j++)
                score[j] -= step.Weight * step.Mean[j];
            for (int i = 0; i < step.AtRisk.Length; i++)
                AddSquare(information, step.Weight * step.Risks[i] / step.Total, step.Terms[i], step.Mean);
        }
        return new(value, score, new(Size, information));
    }

    public Symmetric Sandwich(double[] b, Symmetric bread, double[] clusters)
    {
        var scores = clusters.Distinct().ToDictionary(cluster => cluster, _ => new double[Size]);
        foreach (var step in Steps(b))
        {
            foreach (var (i, row) in step.AtRisk.Index())
            {
                double death = step.Dying.Contains(row) ? cohort.Weight(row) * Shares[row] / step.Dying.Length : 0;
                for (int j = 0; j < Size; j++)
                    scores[clusters[row]][j] += (step.Terms[i][j] - step.Mean[j]) * (death - step.Weight * step.Risks[i] / step.Total);
            }
        }
        var meat = new double[Size * Size];
        foreach (double[] score in scores.Values)
            AddSquare(meat, scores.Count / (scores.Count - 1.0), score, new double[Size]);
        return bread.Around(new(Size, meat));
    }

    /// <summary>The paper's steps, repeated from one half until nothing moves. Returns the coefficients and equation 6.</summary>
    public (double[] Coefficients, Symmetric Information) Em(double? factor, double[] causes)
    {
        var sets = RiskSets().ToList();
        var b = new double[Size];
        double meanX = Rows.Where(row => cohort.Outcomes.IsDeath(row)).Average(row => x[row]);
        Shares = [.. Rows.Select(row => !cohort.Outcomes.IsDeath(row) ? 0 : double.IsNaN(causes[row]) ? 0.5 : causes[row])];
        double Centred(int row, double time) => Risk(Terms(x[row] - meanX, age[row], time), b);

        for (double moved = 1; moved > 1e-8;)
        {
            var current = Evaluate(b);
            double[] step = new Cholesky(current.Information).Solve(current.Score);
            (b, moved) = ([.. b.Zip(step, (value, change) => value + change)], step.Max(Math.Abs));
            foreach (var stratum in sets.GroupBy(set => set.Stratum))
            {
                double[] times = [.. stratum.Select(set => set.Time)];
                double[] jumps = [.. stratum.Select(set =>
                    set.Dying.Sum(row => Shares[row]) / set.AtRisk.Sum(row => Centred(row, set.Time)))];
                foreach (var (k, set) in stratum.Index())
                {
                    double width = Bandwidth(times, k, factor);
                    double hazard = Enumerable.Range(0, k + 1)
                        .Sum(v => jumps[v] * 1.5 * Math.Max(0, 1 - Math.Pow((set.Time - times[v]) / width, 2)) / width);
                    foreach (int row in set.Dying.Where(row => double.IsNaN(causes[row])))
                    {
                        double excess = hazard * Centred(row, set.Time), share = excess / (excess + cohort.ExpectedRate(row));
                        (moved, Shares[row]) = (Math.Max(moved, Math.Abs(share - Shares[row])), share);
                    }
                }
            }
        }
        var information = Evaluate(b).Information;
        foreach (var (_, time, atRisk, dying) in sets)
        {
            double total = atRisk.Sum(row => Centred(row, time));
            double[] mean = [.. Enumerable.Range(0, Size).Select(j => atRisk.Sum(row => Centred(row, time) * Terms(row, time)[j]) / total)];
            foreach (int row in dying)
                AddSquare(information.Values, -Shares[row] * (1 - Shares[row]), Terms(row, time), mean);
        }
        return (b, information);
    }

    private static double Bandwidth(double[] times, int k, double? factor)
    {
        int[] cuts = [1, .. new[] { 0.25, 0.5, 0.75, 1 }.Select(share => (int)Math.Ceiling(share * times.Length))];
        double Of(int quarter)
        {
            double[] gaps = [.. Enumerable.Range(cuts[quarter], cuts[quarter + 1] - cuts[quarter]).Select(i => times[i] - times[i - 1])
                .Order()];
            return factor * gaps[^1] ?? Math.Max(2 * gaps[^1], 8 * (gaps[gaps.Length / 2] + gaps[(gaps.Length - 1) / 2]));
        }

        return times[k] < Of(0) ? times[k] : Of(Enumerable.Range(0, 4).First(quarter => k + 1 <= cuts[quarter + 1]));
    }

    private void AddSquare(double[] sums, double weight, double[] terms, double[] mean)
    {
        for (int cell = 0; cell < sums.Length; cell++)
            sums[cell] += weight * (terms[cell / Size] - mean[cell / Size]) * (terms[cell % Size] - mean[cell % Size]);
    }

    public sealed record Step(double Stratum, double Time, double Weight, double Total, double[] Mean, int[] AtRisk, double[][] Terms,
        double[] Risks, int[] Dying);
}
