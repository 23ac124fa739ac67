using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

public class RobustErrorTests
{
    private const int Cohorts = 400;

    private static readonly CohortOptions Plain =
        new() { Time = "time", Event = "dead", Age = "age", Population = Samples.Rates(0.02, 0.15) };

    [Fact]
    public void SamplingWeightsAreSquaredInTheVariance()
    {
        // Weights 1, 2 and 3, of which the 2 dies first: p = 4/6, and ln p has the variance 2^2 / 6^2.
        var data = new Table(
            Column.FromNumbers("time", [2, 0.5, 2]), Column.FromNumbers("dead", [0, 1, 0]), Column.FromNumbers("w", [1, 2, 3]));
        var cohort = Cohort.From(data, Plain with { Age = "50", SamplingWeights = "w" });

        var point = SurvivalCurve.Estimate(cohort, new() { Times = [0.5] }).Rows[0];
        var interval = LifeTable.Estimate(cohort, new() { Breaks = [0, 1] }).Rows[0];

        Assert.Equal(3, point.AtRisk);
        Assert.Equal(4 / 6.0 * Math.Exp(0.01), point.Estimate!.Value, 12);
        Assert.Equal(2 / 6.0, point.StandardError!.Value / point.Estimate.Value, 12);
        Assert.Equal(2 / 5.0, interval.PoharPerme!.Value.StandardError / interval.PoharPerme.Value.Estimate, 12);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheScaleOfSamplingWeightsChangesNothing(bool robust)
    {
        var patients = Samples.Patients(300);
        object?[] Results(string weights)
        {
            var cohort = Cohort.From(patients, Samples.Plain with { SamplingWeights = weights, Robust = robust });
            var curve = SurvivalCurve.Estimate(cohort, new() { Times = [5], By = ["sex"], Standardise = "icss1", Brenner = true });
            var logRank = SurvivalCurve.Estimate(cohort, new() { Method = CurveMethod.KaplanMeier, By = ["sex"] }).Test;
            var table = LifeTable.Estimate(cohort, new() { Breaks = [0, 1, 2], Standardise = "icss1" });
            return
            [
                curve.Rows[0].Lower, curve.Test!.Statistic, logRank!.Statistic, curve.Notes.Count, table.Notes.Count,
                table.Rows[1].PoharPerme!.Value.Lower, table.Rows[1].Ederer2!.Value.Lower,
            ];
        }

        Samples.Same([Results("copies")], [Results("copies / 100")]);
    }

    [Fact]
    public void OverManyCohortsClusteredErrorsMatchTheSpreadAndPlainOnesDoNot()
    {
        Assert.All(ErrorsOverSpread(Plain with { Cluster = "centre" }, frailty: 1), ratio => Assert.InRange(ratio, 0.9, 1.1));
        Assert.All(ErrorsOverSpread(Plain, frailty: 1), ratio => Assert.InRange(ratio, 0.5, 0.85));
    }

    [Fact]
    public void OverManyCohortsErrorsWithSamplingWeightsMatchTheSpreadAndThoseOfCountsDoNot()
    {
        const string Weights = "if(age < 70, 2.5, 0.25)";
        Assert.All(ErrorsOverSpread(Plain with { SamplingWeights = Weights }, frailty: 0), ratio => Assert.InRange(ratio, 0.9, 1.1));
        Assert.All(ErrorsOverSpread(Plain with { Weights = Weights }, frailty: 0), ratio => Assert.InRange(ratio, 0.5, 0.8));
    }

    [Fact]
    public void FewClustersAreWarnedOfAndLeaveNoTest()
    {
        var cohort = Cohort.From(Samples.Patients(200), Samples.Plain with { Cluster = "group" });
        var curve = SurvivalCurve.Estimate(cohort, new() { By = ["sex"] });

        Assert.Null(curve.Test);
        Samples.Says(curve.Notes, "only 3 clusters in sex=1");
        Samples.Says(curve.Notes, "no account of the clusters");
        Samples.Says(LifeTable.Estimate(cohort, new()).Notes, "only 3 clusters");
    }

    /// <summary>The mean standard error of 3-year net survival over its standard deviation, in a curve and in a life table.</summary>
    private static double[] ErrorsOverSpread(CohortOptions options, double frailty)
    {
        var random = new Random(7);
        List<Proportion> curves = [], tables = [];
        for (int i = 0; i < Cohorts; i++)
        {
            var cohort = Cohort.From(Simulate(random, frailty), options, new() { Threads = 1 });
            var point = SurvivalCurve.Estimate(cohort, new() { Times = [3] }).Rows[0];
            curves.Add(new(point.Estimate!.Value, point.StandardError!.Value, null, null));
            tables.Add(LifeTable.Estimate(cohort, new() { Breaks = [0, 1, 2, 3], ChecksWidths = false }).Rows[^1].PoharPerme!.Value);
        }

        static double Ratio(List<Proportion> all)
        {
            double mean = all.Average(one => one.Estimate);
            return all.Average(one => one.StandardError) / Math.Sqrt(all.Average(one => Math.Pow(one.Estimate - mean, 2)));
        }
        return [Ratio(curves), Ratio(tables)];
    }

    /// <summary>50 centres of 8 patients. A centre's log excess hazard is uniform within 1.7 times the frailty either way.</summary>
    private static Table Simulate(Random random, double frailty)
    {
        List<double> times = [], deaths = [], ages = [], centres = [];
        for (int centre = 0; centre < 50; centre++)
        {
            double excess = 0.15 * Math.Exp(frailty * 3.4 * (random.NextDouble() - 0.5));
            for (int patient = 0; patient < 8; patient++)
            {
                bool isOld = random.Next(3) > 0;
                double death = -Math.Log(1 - random.NextDouble()) / (excess + (isOld ? 0.15 : 0.02));
                double censoring = 1 + 8 * random.NextDouble();
                times.Add(Math.Min(death, censoring));
                deaths.Add(death < censoring ? 1 : 0);
                ages.Add(isOld ? 85 : 60);
                centres.Add(centre);
            }
        }
        return new(
            Column.FromNumbers("time", times), Column.FromNumbers("dead", deaths), Column.FromNumbers("age", ages),
            Column.FromNumbers("centre", centres));
    }
}
