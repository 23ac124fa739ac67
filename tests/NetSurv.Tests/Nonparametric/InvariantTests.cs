using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

/// <summary>What must hold for life tables, curves and mortality ratios alike.</summary>
public class InvariantTests
{
    private static readonly Table Data = Samples.Patients(900, 5, wholeDays: true);

    public static TheoryData<string?> Entries => [(string?)null, "late"];

    [Theory]
    [MemberData(nameof(Entries))]
    public void WithNoExpectedMortalityEveryRelativeCurveIsKaplanMeier(string? entry)
    {
        var cohort = Cohort.From(Data, Samples.Plain with { Entry = entry, Population = Samples.Rates(0) });
        var observed = Curve(cohort, CurveMethod.KaplanMeier).Rows;
        foreach (var method in new[] { CurveMethod.PoharPerme, CurveMethod.Ederer1, CurveMethod.Ederer2, CurveMethod.Hakulinen })
        {
            Samples.Same(
                observed.Select(row => new object?[] { row.Estimate }),
                Curve(cohort, method).Rows.Select(row => new object?[] { row.Estimate }));
        }

        Samples.Same(
            observed.Select(row => new object?[] { 1 - row.Estimate, row.StandardError, 1 - row.Upper }),
            Curve(cohort, CurveMethod.CrudeDisease).Rows.Select(row => new object?[] { row.Estimate, row.StandardError, row.Lower }));
        foreach (var row in LifeTable.Estimate(cohort, new() { PotentialFollowUp = "closing" }).Rows)
        {
            Assert.All(
                new[] { row.Ederer1, row.Ederer2, row.Hakulinen },
                value => Assert.Equal(row.Observed!.Value.Estimate, value!.Value.Estimate, 1e-12));
            Assert.Equal(row.Observed!.Value.StandardError, row.CrudeDisease!.Value.StandardError, 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Entries))]
    public void RowOrderAndSplittingDoNotMatterAndWeightsEqualRepeatedRows(string? entry)
    {
        var options = Samples.Plain with { Entry = entry, Weights = "copies" };
        int[] rows = [.. Enumerable.Range(0, Data.RowCount)];
        var expected = Everything(Cohort.From(Data, options));
        Samples.Same(expected, Everything(Cohort.From(Data.Take([.. rows.OrderBy(row => row * 7919 % 1009)]), options)));
        Samples.Same(expected, Everything(Cohort.From(Data, options with { Split = "band=0.5,1,2.2" })));
        var repeated = Data.Take([.. rows.SelectMany(row => Enumerable.Repeat(row, (int)Data["copies"].Values[row]))]);
        Samples.Same(expected, Everything(Cohort.From(repeated, options with { Weights = null })));
    }

    [Fact]
    public void GroupsEqualSeparateRuns()
    {
        var options = Samples.Plain with { Entry = "late * (group == 2)" };
        var together = Everything(Cohort.From(Data, options), "group");
        foreach (double group in new[] { 1, 2, 3 })
        {
            Samples.Same(
                Everything(Cohort.From(Data, options with { Where = $"group == {group}" })),
                together.Where(row => group.Equals(row[0])).Select(row => row[1..]));
        }
    }

    [Fact]
    public void TheSplitFactorMakesGroupsOfEpisodes()
    {
        var split = Cohort.From(Data, Samples.Plain with { Split = "band=2" });
        var bands = SurvivalCurve.Estimate(split, new() { By = ["band"], Times = [2, 5] });
        var whole = SurvivalCurve.Estimate(split, new() { Times = [2, 5] });
        Assert.Equal(whole.Rows[1].Estimate!.Value, bands.Rows[0].Estimate!.Value * bands.Rows[3].Estimate!.Value, 1e-12);
        Assert.Null(bands.Test);
    }

    [Theory]
    [MemberData(nameof(Entries))]
    public void AFineLifeTableApproachesTheCurve(string? entry)
    {
        var cohort = Cohort.From(Samples.Patients(900), Samples.Plain with { Entry = entry });
        var row = LifeTable.Estimate(cohort,
            new() { Breaks = [.. Enumerable.Range(0, 2001).Select(i => i / 250.0)], PotentialFollowUp = "closing" }).Rows[^1];
        (CurveMethod, Proportion?)[] pairs =
        [
            (CurveMethod.PoharPerme, row.PoharPerme), (CurveMethod.Ederer1, row.Ederer1), (CurveMethod.Ederer2, row.Ederer2),
            (CurveMethod.Hakulinen, row.Hakulinen), (CurveMethod.CrudeDisease, row.CrudeDisease), (CurveMethod.CrudeOther, row.CrudeOther),
        ];
        foreach (var (method, value) in pairs)
        {
            var curve = Curve(cohort, method).Rows[^1];
            Assert.Equal(curve.Estimate!.Value, value!.Value.Estimate, 1e-3);
            Assert.Equal(1, value.Value.StandardError / curve.StandardError!.Value, 0.01);
        }
    }

    [Fact]
    public void BrennersMethodIsOneAnalysisWithWeights()
    {
        double men = Data["sex"].Values.Average(sex => 2 - sex);
        var (plain, weighted) = (Cohort.From(Data, Samples.Plain), Cohort.From(Data, Samples.Plain with
        {
            Weights = $"if(sex == 1, 0.9 / {Words.Exact(men)}, 0.1 / {Words.Exact(1 - men)})",
        }));
        var table =
            LifeTable.Estimate(plain, new() { Standardise = "sex", StandardWeights = [9, 1], Brenner = true }).Rows[4].PoharPerme!.Value;
        var twin = LifeTable.Estimate(weighted, new()).Rows[4].PoharPerme!.Value;
        Assert.Equal(twin.Estimate, table.Estimate, 0.001);
        Assert.InRange(table.StandardError / twin.StandardError, 1.2, 1.4);
        Assert.Equal(
            SurvivalCurve.Estimate(weighted, new() { Times = [5] }).Rows[0].Estimate!.Value,
            SurvivalCurve.Estimate(plain,
                new() { Times = [5], Standardise = "sex", StandardWeights = [9, 1], Brenner = true }).Rows[0].Estimate!.Value,
            0.001);
    }

    [Fact]
    public void ThreadsDoNotChangeABit()
    {
        var cohort = Cohort.From(Samples.Patients(40_000), Samples.Plain);
        IEnumerable<object?> Cells(RunContext run) =>
            new GroupedResult[]
            {
                LifeTable.Estimate(cohort, new() { By = ["sex, age > 60"] }, run),
                MortalityRatio.Estimate(cohort, new() { By = ["sex, age > 60"] }, run),
                SurvivalCurve.Estimate(cohort, new() { By = ["sex"] }, run),
            }.SelectMany(result => result.ToDocument().Table.Rows).SelectMany(row => row);
        Assert.Equal(Cells(new() { Threads = 1 }), Cells(new() { Threads = 3 }));
    }

    private static SurvivalCurve Curve(Cohort cohort, CurveMethod method, params string[] by) => SurvivalCurve.Estimate(
        cohort, new()
        {
            Method = method,
            Times = [1, 4, 8],
            By = by,
            PotentialFollowUp = method == CurveMethod.Hakulinen ? "closing" : null,
            Competing = method == CurveMethod.Incidence ? "!dead & age > 70" : null,
        });

    private static List<object?[]> Everything(Cohort cohort, params string[] by)
    {
        double[] breaks = [0, 0.25, 1, 2, 5];
        GroupedResult[] results =
        [
            LifeTable.Estimate(cohort, new() { Breaks = breaks, By = by, PotentialFollowUp = "closing" }),
            LifeTable.Estimate(cohort, new() { Breaks = breaks, By = by, Standardise = "icss1" }),
            LifeTable.Estimate(cohort, new() { Breaks = breaks, By = by, Standardise = "icss1", Brenner = true }),
            SurvivalCurve.Estimate(cohort, new() { Times = breaks, By = by, Standardise = "icss1" }),
            MortalityRatio.Estimate(cohort, new() { Breaks = breaks, By = by }),
            .. Enum.GetValues<CurveMethod>().Select(method => Curve(cohort, method, by)),
        ];
        var test = SurvivalCurve.Estimate(cohort, new() { By = ["sex"], Times = [1] }).Test;
        return [.. results.SelectMany(result => result.ToDocument().Table.Rows), .. by.Length == 0 && cohort.Options.Where is null
            ? [[test!.Statistic]] : (object?[][])[]];
    }
}
