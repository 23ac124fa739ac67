using NetSurv.Cohorts;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

/// <summary>Estimates that are computed as the formulas say, but that a reader could take for more than they are.</summary>
public class MisleadingEdgeTests
{
    [Fact]
    public void NetSurvivalJustBelowOneKeepsItsLogLogIntervalWithAWarning()
    {
        // One death in ten, where about one was expected.
        var cohort = Samples.Tiny(0.1, [0.5, .. Enumerable.Repeat(2.0, 9)], [1, .. new double[9]]);
        var curve = SurvivalCurve.Estimate(cohort, new() { Times = [1, 2] });

        Assert.Equal(0.9 * Math.Exp(0.1), curve.Rows[0].Estimate!.Value, 12);
        Assert.Equal(0, curve.Rows[0].Lower!.Value, 6);
        Assert.Equal(1, curve.Rows[0].Upper!.Value, 6);
        Samples.Says(curve.Notes.Where(note => note.IsWarning), "from about 0 to about 1 at 1 year,");
    }

    [Fact]
    public void AnIntervalThatSaysNothingIsAWarningOnlyAtTheLastOrARequestedTime()
    {
        var cohort = Samples.Tiny(0.1, [0.5, .. Enumerable.Repeat(2.0, 9)], [1, .. new double[9]]);
        static bool[] Warns(GroupedResult result, string about) =>
            [.. result.Notes.Where(note => note.Code == Code.UninformativeInterval && note.Text.Contains(about)).Select(n => n.IsWarning)];

        Assert.Equal([false], Warns(SurvivalCurve.Estimate(cohort, new()), "interval"));
        Assert.Empty(Warns(SurvivalCurve.Estimate(cohort, new() { Times = [2] }), "interval"));
        Assert.Equal([false], Warns(LifeTable.Estimate(cohort, new() { Breaks = [0, 1, 2] }), "net survival"));
        Assert.Equal([true], Warns(LifeTable.Estimate(cohort, new() { Breaks = [0, 1] }), "net survival"));
    }

    [Fact]
    public void ATableSaysWhereFollowUpCoversOnlyPartOfAnInterval()
    {
        var cohort = Samples.Tiny(0.01, [0.9, 1.2, 1.3], [1, 0, 0], entries: [0.6, 0.7, 0.8]);
        var partly = LifeTable.Estimate(cohort, new() { Breaks = [0, 1, 2] }).Notes;
        var wholly = LifeTable.Estimate(cohort, new() { Breaks = [0.6, 1.3] }).Notes;

        Samples.Says(partly.Where(note => note.IsWarning), "No one is at risk before 0.6 years");
        Samples.Says(partly, "Follow-up ends at 1.3 years");
        Assert.DoesNotContain(wholly, note => note.Code == Code.Extrapolation || note is { Code: Code.LateEntry, IsWarning: true });
    }

    [Fact]
    public void WithoutDeathsTheLackOfUncertaintyAndTheSurplusOfSurvivorsArePointedOut()
    {
        var cohort = Samples.Tiny(0.1, [2, 2, 2], [0, 0, 0]);
        GroupedResult[] results = [SurvivalCurve.Estimate(cohort, new() { Times = [1, 2] }), LifeTable.Estimate(cohort, new())];

        Assert.All(results, result => Samples.Says(result.Notes, "no event by 2 years"));
        Assert.All(results, result => Samples.Says(result.Notes, "well above 1 at 1 year"));
        Samples.Says(SurvivalCurve.Estimate(cohort, new() { Method = CurveMethod.CrudeDisease }).Notes, "below 0");
    }

    [Theory]
    [InlineData("time", null, null)]
    [InlineData("floor(12 * time) / 12", null, false)]
    [InlineData("floor(12 * time) / 12", TimeUnit.Month, null)]
    [InlineData("floor(time)", null, true)]
    public void TimesInWholeUnitsSuggestRounding(string time, TimeUnit? rounded, bool? isWarning)
    {
        var cohort = Cohort.From(Samples.Patients(200), Samples.Plain with { Time = time, Rounded = rounded });

        Assert.Equal(isWarning, SurvivalCurve.Estimate(cohort, new()).Notes.FirstOrDefault(note => note.Code == Code.TiedTimes)?.IsWarning);
    }

    [Fact]
    public void ChildrenInAnAdultStandardAndFewClustersInARatioArePointedOut()
    {
        var patients = Samples.Patients(200);
        var young = Cohort.From(patients, Samples.Plain with { Age = "age - 25" });
        var clustered = Cohort.From(patients, Samples.Plain with { Cluster = "group" });

        Samples.Says(SurvivalCurve.Estimate(young, new() { Standardise = "icss3" }).Notes, "for ages from 15");
        Samples.Says(MortalityRatio.Estimate(clustered, new()).Notes, "only 3 clusters");
    }
}
