using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Tests.Expressions;

public class ExpressionTests
{
    private static readonly Table Data = new(
        Column.FromNumbers("x", [1, 2, double.NaN]),
        Column.FromText("Odd name", ["b", "a", null]),
        Column.FromDates("dx", [new DateOnly(2004, 2, 28), new DateOnly(2005, 1, 1), null]));

    private static string Evaluate(string text) =>
        Expression.Parse(text, "--let").Evaluate(Data) is var column ? string.Join(' ', column.Values.Select(column.Format)) : "";

    [Theory]
    [InlineData("1 + 2 * 3 ^ 2", "19 19 19")]
    [InlineData("-2 ^ 2 + 2 ^ -1 + 1e-1 * 10", "-2.5 -2.5 -2.5")]
    [InlineData("8 / 4 / 2 - 1 - 1", "-1 -1 -1")]
    [InlineData("X >= 2", "0 1 missing")]
    [InlineData("x in (2, 3)", "0 1 missing")]
    [InlineData("!(x == 1)", "0 1 missing")]
    [InlineData("x > 1 & 0", "0 0 0")]
    [InlineData("x > 1 | 1", "1 1 1")]
    [InlineData("x > 1 | 0 & 1", "0 1 missing")]
    [InlineData("log(x - 1)", "missing 0 missing")]
    [InlineData("1 / (x - 1)", "missing 1 missing")]
    [InlineData("floor(sqrt(abs(-x * 4)) + exp(0))", "3 3 missing")]
    [InlineData("if(missing(x), 0, max(x, 1.5, min(x, 0)))", "1.5 2 0")]
    [InlineData("`odd name` == 'a'", "0 1 missing")]
    [InlineData("if(x == 1, \"z\", `Odd name`)", "z a missing")]
    [InlineData("dx + 2", "2004-03-01 2005-01-03 missing")]
    [InlineData("dx - 2004-01-01", "58 366 missing")]
    [InlineData("dx < '2004-06-01'", "1 0 missing")]
    [InlineData("year(max(dx, 2004-12-31))", "2004 2005 missing")]
    [InlineData("cut(x, 1, 2)", "1-<2 2+ missing")]
    public void Evaluates(string text, string expected) => Assert.Equal(expected, Evaluate(text));

    [Theory]
    [InlineData("xx + 1", "Did you mean x?")]
    [InlineData("(x + 1", "closing bracket")]
    [InlineData("1 < x < 3", "chained")]
    [InlineData("foo(x)", "no function foo")]
    [InlineData("dx > 2005", "is a date")]
    [InlineData("dx + dx", "does not apply")]
    [InlineData("`Odd name` == 1", "quotes")]
    [InlineData("dx > 2005-02-30", "not a date")]
    [InlineData("cut(x, 2, 1)", "rising")]
    public void Refuses(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Evaluate(text)).Message);

    [Fact]
    public void RangesLandOnTheFractionsThatWereMeant()
    {
        Assert.Equal(Enumerable.Range(0, 121).Select(month => month / 12.0), NumberList.Parse("0:10:1/12"));
        Assert.Equal([0, 0.1, 0.2, 0.3, 1, 2, 5], NumberList.Parse("0:0.3:0.1, 1:2, 2:5:3"));
        Assert.Throws<InputException>(() => NumberList.Parse("5:1"));
        Assert.Throws<InputException>(() => NumberList.Parse("0:1e12"));
    }
}
