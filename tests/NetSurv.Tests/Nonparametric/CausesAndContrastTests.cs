using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;
using NetSurv.Population;

namespace NetSurv.Tests.Nonparametric;

public class CausesAndContrastTests
{
    private static readonly Table Patients = Samples.Patients(300, seed: 3, wholeDays: true);

    [Fact]
    public void AnIncidenceSolvedByHand()
    {
        // A competing event at time zero counts, and one after follow-up has been ended does not. So S is 5/6, 4/6, 4/9, 2/9.
        var data = new Table(Column.FromNumbers("time", [0, 1, 1.5, 2, 3, 5]), Column.FromNumbers("cause", [2, 1, 0, 2, 1, 2]));
        var cohort = Cohort.From(data, new() { Time = "time", Event = "cause == 1", CensorAt = ["4"] });

        var curve = SurvivalCurve.Estimate(cohort, new() { Competing = "cause == 2", Times = [0.5, 1, 4] });

        Assert.Equal(CurveMethod.Incidence, curve.Method);
        Samples.Same([[0.0, 1 / 6.0, 1 / 6.0 + 2 / 9.0]], [[.. curve.Rows.Select(row => (object?)row.Estimate)]]);
        Assert.Equal(Math.Sqrt(1 / 6.0 * 5 / 6 / 6), curve.Rows[1].StandardError!.Value, 12);
        Samples.Says(curve.Notes, "2 events of interest and 2 competing events");
    }

    [Fact]
    public void TheIncidencesOfAllCausesAndSurvivalSumToOne()
    {
        double At5(string died, string? competing) => SurvivalCurve.Estimate(
            Cohort.From(Patients, new() { Time = "time", Event = died, Entry = "late", Weights = "copies", Split = "band=1,2" }),
            new() { Competing = competing, Times = [5] }).Rows[0].Estimate!.Value;

        const string First = "dead & group == 1", Second = "dead & group > 1";
        Assert.Equal(1, At5(First, Second) + At5(Second, First) + At5("dead", null), 12);
    }

    [Theory]
    [InlineData(CurveMethod.AllCause, false)]
    [InlineData(CurveMethod.AllCause, true)]
    [InlineData(CurveMethod.CrudeDisease, false)]
    [InlineData(CurveMethod.CrudeOther, false)]
    public void AReferenceEqualToTheCohortsOwnTableChangesNothing(CurveMethod method, bool robust)
    {
        var cohort = Cohort.From(Patients, Samples.Plain with { Entry = "late", MaxAge = 90, Robust = robust });
        var options = new CurveOptions { Method = method, Times = [0.5, 3, 8], By = ["sex"] };
        var without = SurvivalCurve.Estimate(cohort, options);
        var with = SurvivalCurve.Estimate(cohort, options with { Reference = PopulationTable.UnitedStates });

        static object?[] Cells(CurveRow row) => [row.AtRisk, row.Estimate, row.StandardError, row.Lower, row.Upper];
        Samples.Same(without.Rows.Select(Cells), with.Rows.Select(Cells));
        Assert.Equal(without.Test!.Statistic, with.Test!.Statistic, 8);
    }

    [Fact]
    public void AReferenceWithoutDeathsGivesNetSurvival()
    {
        var cohort = Cohort.From(Patients, Samples.Plain);
        var options = new CurveOptions { Times = [1, 8] };
        var adjusted = options with { Method = CurveMethod.AllCause, Reference = Samples.Rates(0) };

        Samples.Same(
            SurvivalCurve.Estimate(cohort, options).ToDocument().Table.Rows,
            SurvivalCurve.Estimate(cohort, adjusted).ToDocument().Table.Rows);
    }

    [Fact]
    public void ReferenceAdjustmentAgreesWithSumsOnAFineGrid()
    {
        // The cohort's own table has no years and no keys, and the reference has both.
        var options = Samples.Plain with { Entry = "late", Weights = "copies" };
        var cohort = Cohort.From(Patients, options with { Population = Samples.Rates(0.03, 0.3) });
        var shared = Cohort.From(Patients, options).Population!;
        double Weight(int i, double time) =>
            cohort.Weight(i) * Math.Exp(cohort.Population![i].CumulativeHazard(0, time) - shared[i].CumulativeHazard(0, time));

        double survival = 1, other = 0;
        double[] grid = [.. cohort.Exit.Concat(cohort.Entry).Concat(Enumerable.Range(0, 401).Select(k => k / 100.0)).Distinct().Order()];
        foreach (var (from, to) in grid.Zip(grid.Skip(1)).Where(step => step.Second <= 4))
        {
            int[] atRisk = [.. Enumerable.Range(0, cohort.Count).Where(i => cohort.Entry[i] < to && cohort.Exit[i] >= to)];
            double dying = atRisk.Where(i => cohort.Exit[i] == to && cohort.Outcomes.IsDeath(i)).Sum(i => Weight(i, to));
            double start = atRisk.Sum(i => Weight(i, from));
            other += survival * atRisk.Sum(i => Weight(i, (from + to) / 2) * shared[i].CumulativeHazard(from, to)) / start;
            survival *= (atRisk.Sum(i => Weight(i, to)) - dying) / start;
        }

        double At4(CurveMethod method) => SurvivalCurve.Estimate(
            cohort, new() { Method = method, Times = [4], Reference = PopulationTable.UnitedStates }).Rows[0].Estimate!.Value;
        Assert.Equal(survival, At4(CurveMethod.AllCause), 1e-10);
        Assert.Equal(other, At4(CurveMethod.CrudeOther), 1e-6);
        Assert.Equal(1 - survival - other, At4(CurveMethod.CrudeDisease), 1e-6);
    }

    [Fact]
    public void ContrastsAreMadeWithinTheOtherColumnsAndTheirVariancesAdd()
    {
        var cohort = Cohort.From(Patients, Samples.Plain);
        var options = new CurveOptions { By = ["sex, group"], Times = [3] };
        var own = SurvivalCurve.Estimate(cohort, options).Rows;
        var differences = SurvivalCurve.Estimate(cohort, options with { Versus = "group=2" });
        var ratio = SurvivalCurve.Estimate(cohort, options with { Versus = "sex=2, group=2", Contrast = CurveContrast.Ratio }).Rows[^1];

        Assert.Equal(["sex=1, group=1", "sex=1, group=3", "sex=2, group=1", "sex=2, group=3"], differences.Groups.Select(g => g.Label));
        Assert.Equal("Net survival (Pohar Perme): difference from group=2", differences.Title);
        double a = own[5].Estimate!.Value, b = own[4].Estimate!.Value;
        double errorA = own[5].StandardError!.Value, errorB = own[4].StandardError!.Value;
        Assert.Equal(a - b + 1.959964 * double.Hypot(errorA, errorB), differences.Rows[^1].Upper!.Value, 6);
        Assert.Equal(a / b * Math.Exp(1.959964 * double.Hypot(errorA / a, errorB / b)), ratio.Upper!.Value, 6);
    }
}
