using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

/// <summary>The slow twin of the jackknife changes one cluster's weights a little, and estimates everything again.</summary>
public class JackknifeKernelTests
{
    private const int Clusters = 7;
    private const double Nudge = 1e-5;

    private static readonly Table Patients = WithClusters(Samples.Patients(250, seed: 4, wholeDays: true));

    [Theory]
    [InlineData(CurveMethod.KaplanMeier, false, 1e-7)]
    [InlineData(CurveMethod.Incidence, false, 1e-7)]
    [InlineData(CurveMethod.PoharPerme, false, 2e-3)]
    [InlineData(CurveMethod.Ederer1, false, 2e-3)]
    [InlineData(CurveMethod.Ederer2, false, 2e-3)]
    [InlineData(CurveMethod.Hakulinen, false, 2e-3)]
    [InlineData(CurveMethod.CrudeDisease, false, 2e-3)]
    [InlineData(CurveMethod.CrudeOther, false, 2e-3)]
    [InlineData(CurveMethod.AllCause, true, 2e-3)]
    [InlineData(CurveMethod.CrudeDisease, true, 2e-3)]
    [InlineData(CurveMethod.CrudeOther, true, 2e-3)]
    public void ACurvesErrorsAreItsDerivativesInTheWeights(CurveMethod method, bool withReference, double tolerance)
    {
        var plain = new CurveOptions
        {
            Method = method,
            Times = [0.3, 2, 6],
            PotentialFollowUp = method == CurveMethod.Hakulinen ? "closing" : null,
            Competing = method == CurveMethod.Incidence ? "dead & group == 1" : null,
            Reference = withReference ? Samples.Rates(0.01, 0.15) : null,
        };
        var cohort = Samples.Plain with { Event = method == CurveMethod.Incidence ? "dead & group > 1" : "dead", Entry = "late" };
        CurveOptions[] variants =
        [
            plain,
            plain with { Standard = StandardPopulation.OfAgeGroups("age", [65], [1, 2]), By = ["sex"], Versus = "sex=1" },
            plain with { By = ["sex"], Versus = "sex=2", Contrast = CurveContrast.Ratio, Times = [4] },
        ];
        foreach (var options in variants)
        {
            AssertErrors(
                cohort, tolerance,
                patients => [.. SurvivalCurve.Estimate(patients, options).Rows.Select(row => (row.Estimate, row.StandardError))]);
        }
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData("late", null)]
    [InlineData(null, "sex")]
    public void ALifeTablesErrorsAreItsDerivativesInTheWeights(string? entry, string? strata)
    {
        var options = new LifeTableOptions
        {
            Breaks = [0.25, 1, 2, 5],
            PotentialFollowUp = "closing",
            By = ["age > 60"],
            Standard = strata is null ? null : StandardPopulation.OfStrata(strata, [1, 2]),
        };
        static Proportion?[] All(LifeTableRow row) =>
        [
            row.IntervalObserved, row.IntervalRelative, row.Observed, row.Ederer1, row.Ederer2, row.Hakulinen, row.PoharPerme,
            row.CrudeDisease, row.CrudeOther,
        ];

        AssertErrors(
            Samples.Plain with { Entry = entry }, 1e-6,
            patients => [.. LifeTable.Estimate(patients, options).Rows.SelectMany(All).Select(one => (one?.Estimate, one?.StandardError))]);
    }

    [Fact]
    public void WithoutLateEntryTheRobustErrorOfKaplanMeierIsGreenwoods()
    {
        var options = new CurveOptions { Method = CurveMethod.KaplanMeier, Times = [0, 1, 5, 30] };
        var counts = Samples.Plain with { Weights = "copies" };

        Samples.Same(
            SurvivalCurve.Estimate(Cohort.From(Patients, counts), options).ToDocument().Table.Rows,
            SurvivalCurve.Estimate(Cohort.From(Patients, counts with { Robust = true }), options).ToDocument().Table.Rows);
    }

    private static Table WithClusters(Table patients) =>
        patients.With(Column.FromNumbers("centre", Enumerable.Range(0, patients.RowCount).Select(row => (double)(row % Clusters))));

    private static void AssertErrors(CohortOptions options, double tolerance, Func<Cohort, (double? Estimate, double? Error)[]> estimate)
    {
        var robust = estimate(Cohort.From(Patients, options with { SamplingWeights = "copies", Cluster = "centre" }));
        var variances = new double[robust.Length];
        for (int cluster = 0; cluster < Clusters; cluster++)
        {
            (double? Estimate, double?)[] Nudged(double by) => estimate(Cohort.From(
                Patients, options with { Weights = $"copies * (1 + {Words.Exact(by)} * (centre == {cluster}))" }));

            foreach (var (i, (above, below)) in Nudged(Nudge).Zip(Nudged(-Nudge)).Index())
                variances[i] += Math.Pow((above.Estimate!.Value - below.Estimate!.Value) / (2 * Nudge), 2);
        }
        foreach (var (fast, variance) in robust.Zip(variances))
            Assert.Equal(Math.Sqrt(variance), fast.Error!.Value, tolerance * Math.Sqrt(variance) + 1e-9);
    }
}
