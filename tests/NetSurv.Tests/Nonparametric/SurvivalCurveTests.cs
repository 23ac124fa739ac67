using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;
using NetSurv.Numerics;

namespace NetSurv.Tests.Nonparametric;

public class SurvivalCurveTests
{
    [Fact]
    public void CurvesWithTiesSolvedByHand()
    {
        var cohort = Samples.Tiny(0.1, [2, 1, 3, 1, 1], [1, 1, 0, 0, 1]);
        CurveRow At(CurveMethod method) => SurvivalCurve.Estimate(cohort, new() { Method = method, Times = [2] }).Rows[0];

        Samples.Same(
            [
                [2.0, 0.3, 0.3 * Math.Sqrt(2 / 15.0 + 0.5), 0.3 * Math.Exp(0.2), 0.3 * Math.Exp(0.2) * Math.Sqrt(2 / 25.0 + 0.25)],
                [Math.Exp(-0.2), 0.1 + 0.06, 0.7 - 0.16],
            ],
            [
                [At(CurveMethod.KaplanMeier).AtRisk, At(CurveMethod.KaplanMeier).Estimate, At(CurveMethod.KaplanMeier).StandardError],
                [At(CurveMethod.PoharPerme).Estimate, At(CurveMethod.PoharPerme).StandardError],
                [At(CurveMethod.Expected).Estimate, At(CurveMethod.CrudeOther).Estimate, At(CurveMethod.CrudeDisease).Estimate],
            ]);
    }

    [Theory]
    [InlineData(null, false, 0)]
    [InlineData("late", true, 0)]
    [InlineData("late", false, 4)]
    public void TheSweepAgreesWithSumsOverEveryRiskSet(string? entry, bool wholeDays, double steepRate)
    {
        var options = Samples.Plain with { Entry = entry, Weights = "copies" };
        var cohort = Cohort.From(
            Samples.Patients(300, 2, wholeDays),
            steepRate == 0 ? options : options with { Population = Samples.Rates(0.02, steepRate, 97) });
        double[] times = [0.5, 3, 7.7, 10], closing = cohort.Data["closing"].Values;
        int[] all = [.. Enumerable.Range(0, cohort.Count)];
        double Hazard(int i, double from, double to) => cohort.Population![i].CumulativeHazard(from, to);
        double net = 1, variance = 0, observed = 1, expected = 0, other = 0, ederer1 = 1, hakulinen = 1, before = 0;
        List<object?[]> slow = [];
        foreach (double t in cohort.Exit.Concat(cohort.Entry).Concat(closing).Concat(times).Where(t => t is > 0 and <= 10).Distinct()
            .Order())
        {
            int[] risk = [.. all.Where(i => cohort.Entry[i] < t && t <= cohort.Exit[i])];
            int[] dead = [.. risk.Where(i => cohort.Outcomes.IsDeath(i) && cohort.Exit[i] == t)];
            double Total(int[] rows, double time, int power = 1) => rows.Sum(i => cohort.Weight(i) * Math.Exp(power * Hazard(i, 0, time)));
            double Fall(Func<int, double> end) => all.Where(i => cohort.Entry[i] < t && t <= end(i)).ToArray() is var rows
                ? rows.Sum(i => cohort.Weight(i) * Math.Exp(-Hazard(i, cohort.Entry[i], t))) / rows.Sum(
                    i => cohort.Weight(i) * Math.Exp(-Hazard(i, cohort.Entry[i], before)))
                : 1;
            double weight = Total(risk, t), count = risk.Sum(cohort.Weight);
            double mean = risk.Sum(i => cohort.Weight(i) * Hazard(i, before, t)) / count;
            net *= (weight - Total(dead, t)) / Total(risk, before);
            variance += Total(dead, t, 2) / (weight * weight);
            (expected, other) = (expected + mean, other + observed * mean);
            observed *= 1 - dead.Sum(cohort.Weight) / count;
            ederer1 *= Fall(_ => 99);
            hakulinen *= Fall(i => cohort.Outcomes.IsDeath(i) ? closing[i] : cohort.Exit[i]);
            before = t;
            if (times.Contains(t))
            {
                slow.Add([count, net * Math.Sqrt(variance), weight * weight / Total(risk, t, 2)]);
                slow.Add(
                    [net, observed / ederer1, observed * Math.Exp(expected), observed / hakulinen, observed, ederer1, 1 - observed - other,
                        other]);
            }
        }
        var curves = Enum.GetValues<CurveMethod>().Where(method => method <= CurveMethod.CrudeOther).Select(method =>
            SurvivalCurve.Estimate(cohort, new()
            {
                Method = method,
                Times = times,
                PotentialFollowUp = method == CurveMethod.Hakulinen
                ? "closing" : null
            })).ToList();
        Samples.Same(slow, curves[0].Rows.Select((row, k) =>
            (object?[])[row.AtRisk, row.StandardError, row.EffectiveSize, .. curves.Select(curve => (object?)curve.Rows[k].Estimate)]));
    }

    [Fact]
    public void TheLastPatientKeepsFullPrecisionAfterAVastRiskSetLeaves()
    {
        var data =
            new Table(Column.FromNumbers("time", [0.3, 0.9]), Column.FromNumbers("w", [1e15, 1]), Column.FromNumbers("age", [90, 50]));
        var cohort =
            Cohort.From(data, new() { Time = "time", Event = "0", Weights = "w", Age = "age", Population = Samples.Rates(0.01, 0.3) });
        Assert.Equal(
            Math.Exp(0.3 * 0.3 + 0.01 * 0.6), SurvivalCurve.Estimate(cohort, new() { Times = [0.9] }).Rows[0].Estimate!.Value, 1e-13);
    }

    [Fact]
    public void TheLogRankTestSolvedByHand()
    {
        var data = new Table(Column.FromNumbers("time", [1, 1, 2, 1, 3, 3]), Column.FromNumbers("g", [1, 1, 1, 2, 2, 2]));
        var test = SurvivalCurve.Estimate(Cohort.From(data, new() { Time = "time", Event = "time < 3" }), new() { By = ["g"] }).Test!;
        Assert.Equal(Math.Pow(3 - 1.5 - 1 / 3.0, 2) / (3 * 0.25 * 3 / 5 + 2 / 9.0), test.Statistic, 1e-12);
        Assert.Equal(1, test.Df);
    }

    [Fact]
    public void TheNetTestAgreesWithItsDefinitionOnAFineGrid()
    {
        var cohort = Cohort.From(Samples.Patients(120, 3), Samples.Plain with { Entry = "late", CensorAt = ["5"] });
        double[] sex = cohort.Data["sex"].Values;
        double score = 0, variance = 0, before = 0;
        foreach (double t in cohort.Exit.Concat(cohort.Entry).Concat(Enumerable.Range(1, 1000).Select(i => i / 200.0)).Where(t => t > 0)
            .Distinct().Order())
        {
            int[] risk = [.. Enumerable.Range(0, cohort.Count).Where(i => cohort.Entry[i] < t && t <= cohort.Exit[i])];
            double U(int i, double time) => Math.Exp(cohort.Population![i].CumulativeHazard(0, time));
            double Share(double time) => risk.Where(i => sex[i] == 1).Sum(i => U(i, time)) / risk.Sum(i => U(i, time));
            double middle = Share((before + t) / 2), now = Share(t);
            foreach (int i in risk)
            {
                double death = cohort.Outcomes.IsDeath(i) && cohort.Exit[i] == t ? U(i, t) * (2 - sex[i] - now) : 0;
                (score, variance) = (score + death - (U(i, t) - U(i, before)) * (2 - sex[i] - middle), variance + death * death);
            }
            before = t;
        }
        Assert.Equal(score * score / variance, SurvivalCurve.Estimate(cohort, new() { By = ["sex"], Times = [1] }).Test!.Statistic, 1e-5);
    }

    [Fact]
    public void OverManyCohortsTheErrorsMatchTheSpreadAndTheTestKeepsItsSize()
    {
        var cohorts = Enumerable.Range(1, 300)
            .Select(seed => Cohort.From(Samples.Patients(400, seed), Samples.Plain with { CensorAt = ["4"] })).ToList();
        CurveOptions[] kinds =
        [
            new(), new() { Method = CurveMethod.CrudeDisease }, new() { Method = CurveMethod.Ederer1 },
            new() { Standardise = "icss1" }, new() { Standardise = "icss3", Brenner = true },
        ];
        foreach (var kind in kinds)
        {
            var rows = cohorts.Select(cohort => SurvivalCurve.Estimate(cohort, kind with { Times = [3] }).Rows[0]).ToList();
            double mean = rows.Average(row => row.Estimate!.Value);
            Assert.Equal(
                1,
                Math.Sqrt(rows.Average(row => Math.Pow(row.Estimate!.Value - mean, 2))) / rows.Average(row => row.StandardError!.Value),
                0.13);
        }
        var tests = cohorts.Select(cohort => SurvivalCurve.Estimate(cohort, new() { By = ["group, sex"], Times = [3] }).Test!).ToList();
        Assert.All(tests, test => Assert.Equal(5, test.Df));
        Assert.Equal(5, tests.Average(test => test.Statistic), 0.5);
    }

    [Fact]
    public void EdgesOfFollowUpAreDefinedAndNoted()
    {
        var gaps = SurvivalCurve.Estimate(Samples.Tiny(0.1, [2, 4], [0, 0], [1, 3]), new() { Times = [0.5, 2, 2.5, 4, 5] });
        Samples.Same([[null, Math.Exp(0.1), Math.Exp(0.1), Math.Exp(0.2), null]], gaps.Rows.Select(row => new object?[] { row.Estimate }));
        Assert.All(
            ["entered by 0.5", "starts at 1 year", "for a while after 2 years", "after 4 years", "above 1"],
            part => Samples.Says(gaps.Notes, part));

        var dead = SurvivalCurve.Estimate(
            Samples.Tiny(0.1, [1, 0.1 + 0.2], [1, 1]), new() { Method = CurveMethod.KaplanMeier, Times = [0, 0.3, 2] });
        Assert.Equal([(2, 1), (2, 0.5), (0, 0)], dead.Rows.Select(row => (row.AtRisk, row.Estimate!.Value)));
        Samples.Says(dead.Notes, "Everyone at risk dies at 1 year");
        Samples.Says(SurvivalCurve.Estimate(Samples.Tiny(0.1, [1, 4], [1, 0], [0, 2]), new()).Notes, "before others enter");
    }

    [Fact]
    public void TimesAreSortedWithTheirItemsHoweverTheyCluster()
    {
        var random = new RandomStream(1);
        double[] original =
            [.. Enumerable.Range(0, 30_000).Select(i => i % 3 == 0 ? random.Below(5) : Math.Pow(random.Uniform(), i % 3 == 1 ? 1 : 90))];
        var (times, items) = TimeOrder.Sort(original.Length, 4, i => original[i], i => i, RunContext.Default);
        Assert.Equal(original.Order(), times);
        Assert.Equal(times, original.Gather(items));
        Assert.Equal(items.Length, items.Distinct().Count());
    }
}
