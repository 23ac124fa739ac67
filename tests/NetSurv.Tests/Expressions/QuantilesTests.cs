using System.Globalization;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Tests.Reports;

namespace NetSurv.Tests.Expressions;

public sealed class QuantilesTests(Study study) : IClassFixture<Study>
{
    [Theory]
    [InlineData("1 2 3 4 5 6 7 8", "quantiles(x, 4)", "cut(x, 3, 5, 7)")]
    [InlineData("1 2 3 4 5", "quantiles(x, 2)", "cut(x, 4)")]
    [InlineData("1 1 1 1 1 1 2 3", "quantiles(x, 4)", "cut(x, 2)")]
    [InlineData("-0.123 0.2718 0.3141 9 NaN", "Quantiles( x , 2 )", "cut(x, 0.3)")]
    [InlineData("1 2 3 4", "quantiles(-x, 2) == \"quantiles(x, 3)\"", "cut(-x, -2) == \"quantiles(x, 3)\"")]
    public void TheBreaksByHand(string values, string text, string wanted)
    {
        var numbers = values.Split(' ').Select(value => double.Parse(value, CultureInfo.InvariantCulture));
        var table = new Table(Column.FromNumbers("x", numbers));
        var expression = Expression.Parse(text, "the test");

        var settled = expression.WithFixedQuantiles(table);

        Assert.Equal(wanted, settled.Text);
        Assert.Equal(text, settled.Name);
        if (!text.Contains('"'))
            Assert.Equal(expression.Evaluate(table).Values, settled.Evaluate(table).Values);
    }

    [Fact]
    public void AWeightCountsAsRepeatedRows()
    {
        var table = new Table(Column.FromNumbers("x", [1, 2, 3, 4]));
        Assert.Equal("cut(x, 2)", Expression.Parse("quantiles(x, 2)", "the test").WithFixedQuantiles(table, [3, 1, 1, 1]).Text);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--split band=0,1,2,9")]
    public void GroupsAreEqualAmongTheRowsThatAreAnalysed(string split)
    {
        var rows = study.Scratch.Json($"curve {Study.Cohort} {split} --where 'id <= 400' --by 'quantiles(ck, 4)' --times 1e-6");
        Assert.Equal([100, 100, 100, 100], rows.GetProperty("rows").EnumerateArray().Select(row => row.GetProperty("atRisk").GetDouble()));
    }

    [Theory]
    [InlineData("--covariates 'quantiles(ck, 3)' --tvc 'quantiles(ck, 3)' --dftvc 1")]
    [InlineData("--let 'third=quantiles(ck, 3)' --covariates third")]
    public void ASavedModelKeepsTheBreaksOfItsOwnData(string options)
    {
        study.Must($"fit flexible {Study.Cohort} {options} --df 2 --save ~/thirds.json");
        study.Scratch.Write("others.csv", "ck\n0.6\n0.7\n0.8\n");
        double[] Survival(string whom) =>
        [
            .. study.Scratch.Json($"predict ~/thirds.json survival --times 2 {whom}").GetProperty("rows").EnumerateArray()
                .Select(row => row.GetProperty("estimate").GetDouble()),
        ];

        double[] thirds = Survival("--at ck=1,5,8.5");

        Assert.Distinct(thirds);
        Assert.Equal([thirds[0], thirds[0], thirds[0]], Survival("--data ~/others.csv"));
    }

    [Fact]
    public void AFigureHasTheSameGroupsAsACurve()
    {
        var counted = study.Plot($"curve {Study.Cohort} --by 'quantiles(ck, 3)'");
        var fitted = study.Plot($"fit flexible {Study.Cohort} --covariates stage --df 2 --plot-by 'quantiles(ck, 3)'");
        Assert.Equal(counted.Texts[..4], fitted.Texts[..4]);
        Assert.Equal("ck", counted.Texts[0]);
    }

    [Theory]
    [InlineData("quantiles(stage, 2)", "needs numbers or dates")]
    [InlineData("quantiles(age, 1)", "from 2 to 100")]
    [InlineData("quantiles(age, age)", "from 2 to 100")]
    [InlineData("quantiles(0 * age, 4)", "too few different values")]
    public void WhatCannotBeGroupedIsRefused(string by, string reason) =>
        study.Scratch.Refuses($"curve {Study.Cohort} --by '{by}'", reason);
}
