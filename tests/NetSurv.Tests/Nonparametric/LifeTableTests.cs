using NetSurv.Cohorts;
using NetSurv.Nonparametric;
using NetSurv.Population;

namespace NetSurv.Tests.Nonparametric;

public class LifeTableTests
{
    [Fact]
    public void AnActuarialTableSolvedByHand()
    {
        var rows = LifeTable.Estimate(Samples.Tiny(0.1, [1.5, 0.5, 2.5, 0.25, 1], [1, 0, 0, 1, 1]), new() { Breaks = [0, 1, 2] }).Rows;
        Assert.Equal([(5, 1, 1, 3.75), (3, 2, 0, 1.5)], rows.Select(row => (row.AtRisk, row.Deaths, row.Censored, row.PersonYears)));
        double p = 1 - 1 / 4.5, cp = p / 3, expected = Math.Exp(-0.1), variance = 1 / (4.5 * 3.5) + 2 / 3.0;
        var last = rows[1];
        Assert.Equal(cp, last.Observed!.Value.Estimate, 1e-14);
        Assert.Equal(cp * Math.Sqrt(variance), last.Observed.Value.StandardError, 1e-14);
        Assert.Equal(0.15, last.ExpectedDeaths!.Value, 1e-14);
        Assert.Equal(
            Math.Pow(cp, Math.Exp(1.959964 * Math.Sqrt(variance) / -Math.Log(cp))) / expected / expected,
            last.Ederer2!.Value.Lower!.Value,
            1e-6);
        Assert.All(
            new[] { last.Ederer1, last.Ederer2, last.PoharPerme },
            value => Assert.Equal(cp / expected / expected, value!.Value.Estimate, 1e-14));
        Assert.Equal((1 - p / expected) * (1 + expected) / 2, rows[0].CrudeDisease!.Value.Estimate, 1e-14);
        Assert.Equal(1 - cp, last.CrudeDisease!.Value.Estimate + last.CrudeOther!.Value.Estimate, 1e-14);
    }

    [Fact]
    public void DelayedEntrySolvedByHand()
    {
        var table = LifeTable.Estimate(Samples.Tiny(0.1, [0.5, 3, 3], [1, 0, 0], [0, 0.5, 2]), new() { Breaks = [0, 2] });
        Assert.Equal((2, 2), (table.Rows[0].AtRisk, table.Rows[0].PersonYears));
        Assert.Equal(Math.Exp(-1), table.Rows[0].Observed!.Value.Estimate, 1e-14);
        Assert.Equal(Math.Exp(-1), table.Rows[0].Observed!.Value.StandardError, 1e-14);
        Assert.Equal("hazard transformation", table.Method);
    }

    [Theory]
    [InlineData(null, false, new[] { 0, 0.1, 0.5, 1, 2, 4.5, 5, 8 })]
    [InlineData(null, true, new[] { 0, 0.25, 0.5, 3, 4 })]
    [InlineData("late", true, new[] { 0, 1, 1.5, 2, 4.25, 7 })]
    [InlineData(null, false, new[] { 1.5, 2, 3 })]
    public void TheKernelAgreesWithOneRowForEachPersonAndInterval(string? entry, bool fromHazard, double[] breaks)
    {
        var cohort = Cohort.From(Samples.Patients(1303), Samples.Plain with { Entry = entry, Weights = "copies", MaxAge = 92 });
        var rows =
            LifeTable.Estimate(cohort, new() { Breaks = breaks, HazardTransformation = fromHazard, PotentialFollowUp = "closing" }).Rows;
        double[] all = [.. breaks.Prepend(0).Distinct()];
        double net = 1, netVariance = 0, ederer1 = 1, hakulinen = 1;
        foreach (var row in rows)
        {
            double s = row.Start, e = row.End;
            var people = Enumerable.Range(0, cohort.Count).Where(i => cohort.Entry[i] < e).Select(i =>
            {
                double Hazard(double from, double to) => Walked(cohort.Population![i], all, from, to);
                bool dead = cohort.Outcomes.IsDeath(i), exits = cohort.Exit[i] < e;
                return (
                    W: cohort.Weight(i), In: cohort.Exit[i] >= s, D: exits && dead ? 1 : 0, C: exits && !dead ? 1 : 0, H: Hazard(s, e),
                    Y: Math.Min(cohort.Exit[i], e) - Math.Max(cohort.Entry[i], s), U: Math.Exp(Hazard(0, (s + e) / 2)),
                    E: Hazard(Math.Max(cohort.Entry[i], s), Math.Min(cohort.Exit[i], e)),
                    X: (e - Math.Max(cohort.Entry[i], s)) / (e - s) / (exits ? 2 : 1),
                    L: cohort.Weight(i) * Math.Exp(-Hazard(all.Last(b => b <= cohort.Entry[i]), s)), End: dead
                        ? cohort.Data["closing"].Values[i]
                        : cohort.Exit[i]);
            }).ToList();
            var at = people.Where(p => p.In).ToList();
            double deaths = at.Sum(p => p.W * p.U * p.D), exposure = at.Sum(p => p.W * p.U * p.X);
            net *= (fromHazard ? Math.Exp(-deaths / exposure) : 1 - deaths / at.Sum(p => p.W * p.U * (1 - p.C / 2.0)))
                * Math.Exp(at.Sum(p => p.W * p.U * p.X * p.H) / exposure);
            netVariance += at.Sum(p => p.W * p.U * p.U * p.D) / (exposure * exposure);
            ederer1 *= people.Sum(p => p.L * Math.Exp(-p.H)) / people.Sum(p => p.L);
            var partial = people.Where(p => p.End >= s && p.End < e).ToList();
            double w = partial.Sum(p => p.L * Math.Exp(-p.H / 2)), d = partial.Sum(p => p.L) - w;
            double a = people.Where(p => p.End >= s).Sum(p => p.L) - (w + d) / 2;
            double m = people.Where(p => p.End >= e).Sum(p => p.L * Math.Exp(-p.H));
            hakulinen *= Math.Pow((-d / 2 + Math.Sqrt(d * d / 4 + 4 * a * (m + w / 2))) / (2 * a), 2);
            Samples.Same(
                [
                    [at.Sum(p => p.W), at.Sum(p => p.W * p.D), at.Sum(p => p.W * p.C), at.Sum(p => p.W * p.Y), at.Sum(p => p.W * p.E)],
                    [at.Sum(p => p.W * Math.Exp(-p.H)) / at.Sum(p => p.W), Math.Pow(at.Sum(p => p.W * p.U), 2) / at.Sum(
                        p => p.W * p.U * p.U)],
                    [net, net * Math.Sqrt(netVariance), ederer1, hakulinen],
                ],
                [
                    [row.AtRisk, row.Deaths, row.Censored, row.PersonYears, row.ExpectedDeaths],
                    [row.IntervalExpected, row.EffectiveSize],
                    [row.PoharPerme?.Estimate, row.PoharPerme?.StandardError, row.ExpectedEderer1, row.ExpectedHakulinen],
                ]);
        }
    }

    [Fact]
    public void StandardisingIsTheWeightedMeanOfTheStrata()
    {
        var cohort = Cohort.From(Samples.Patients(2000), Samples.Plain);
        var options = new LifeTableOptions { Breaks = [0, 1, 2] };
        var strata = LifeTable.Estimate(cohort, options with { By = ["cut(age, 45, 55, 65, 75)"] }).Rows.Where(row => row.End == 2)
            .Select(row => row.PoharPerme!.Value).Zip([0.28, 0.17, 0.21, 0.20, 0.14]).ToList();
        var standard = LifeTable.Estimate(cohort, options with { Standardise = "icss2" }).Rows[1].PoharPerme!.Value;
        Assert.Equal(strata.Sum(part => part.Second * part.First.Estimate), standard.Estimate, 1e-13);
        Assert.Equal(Math.Sqrt(strata.Sum(part => Math.Pow(part.Second * part.First.StandardError, 2))), standard.StandardError, 1e-13);
    }

    [Fact]
    public void EmptyIntervalsAndTheDeathOfAllAreDefinedAndNoted()
    {
        var gaps = LifeTable.Estimate(Samples.Tiny(0.1, [1.5, 3.5], [0, 0], [1, 3]), new() { Breaks = [0, 1, 2, 3, 4, 5] });
        Assert.Equal([null, 1, null, 1, null], gaps.Rows.Select(row => row.Observed?.Estimate));
        Assert.All(["starts at 1 year", "for a while after 2 years", "after 4 years", "above 1"], part => Samples.Says(gaps.Notes, part));

        var dead = LifeTable.Estimate(Samples.Tiny(0.1, [0.5, 1], [1, 1]), new() { Breaks = [0, 1, 2, 3] });
        Assert.Equal([0.5, 0, 0], dead.Rows.Select(row => row.Observed?.Estimate));
        Assert.Equal(new Proportion(0, 0, null, null), dead.Rows[2].PoharPerme);
        Assert.All(["Everyone at risk dies by 2 years", "1 death exactly on a break"], part => Samples.Says(dead.Notes, part));
    }

    [Fact]
    public void CensoringOnABreakGivesNoEstimateBeyondIt()
    {
        var rows = LifeTable.Estimate(Samples.Tiny(0.1, [0.5, 1, 1], [1, 0, 0]), new() { Breaks = [0, 1, 2] }).Rows;
        Assert.Equal((0, 2, null), (rows[0].Censored, rows[1].Censored, rows[1].Ederer2));
    }

    /// <summary>The life table's own expected hazard: the rate is looked up at each break, and after each further year.</summary>
    private static double Walked(LifeLine line, double[] breaks, double from, double to) => breaks.Zip(breaks.Skip(1)).Sum(interval =>
        Enumerable.Range(0, (int)Math.Ceiling(interval.Second - interval.First)).Select(year => interval.First + year)
            .Sum(start => line.Rate(start) * Math.Max(0, Math.Min(Math.Min(start + 1, interval.Second), to) - Math.Max(start, from))));
}
