using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Design;

public class FormulaTests
{
    private static readonly Table Data = new(
        Column.FromNumbers("a", [1, 2, 4, 8, 16]), Column.FromNumbers("b", [3, 1, 2, 1, 3]),
        Column.FromText("site", ["rectum", "colon", "colon", "rectum", "colon"]));

    private static (CovariateDesign Design, Covariate[] Columns) Build(string text) =>
        new DesignBuilder(Data, null, [], RunContext.Default).Build(Formula.Parse(text, "--covariates")) is var (design, columns)
            ? (design, columns[0])
            : default;

    [Theory]
    [InlineData("A + a + log(a) + (a - 70) + a^2", "a log(a) (a-70) a^2")]
    [InlineData("factor(b) + site", "b=2 b=3 site=rectum")]
    [InlineData("factor(b, base=2) + factor(site, base='rectum')", "b=1 b=3 site=colon")]
    [InlineData("a * site", "a site=rectum a:site=rectum")]
    [InlineData("site + a:site", "site=rectum a:site=colon a:site=rectum")]
    [InlineData("(a + b):site + a + b", "a:site=rectum b:site=rectum a b")]
    [InlineData("rcs(a, 2) + fp(b, -1, 2) + offset(a + 1)", "a_rcs1 a_rcs2 b_fp1 b_fp2")]
    [InlineData("rcs(a, knots=(1, 3, 5, 16))", "a_rcs1 a_rcs2 a_rcs3")]
    [InlineData("cut(a, 2, 8)", "cut(a,2,8)=2-<8 cut(a,2,8)=8+")]
    public void NamesTerms(string formula, string names) =>
        Assert.Equal(names, string.Join(' ', Build(formula).Columns.Select(column => column.Name)));

    [Theory]
    [InlineData("`a b` + ab + `AB`", 2)]
    [InlineData("I(site == 'colon') + I(site == 'Colon') + I(SITE=='colon')", 2)]
    [InlineData("I(site == \"co lon\") + I(site == \"colon\")", 2)]
    public void KeepsTermsThatDifferWithinQuotes(string formula, int terms) =>
        Assert.Equal(terms, Formula.Parse(formula, "⟦Covariates⟧").Terms.Count);

    [Theory]
    [InlineData("--covariates 'x + X'")]
    [InlineData("--covariates 'log(x):log(X)'")]
    [InlineData("--covariates 'I(x + X)'")]
    [InlineData("--covariates x --population us --age X --year 2000", 0)]
    public void NamesTwoColumnsThatDifferInCaseAlone(string options, int exitCode = 2)
    {
        using var scratch = new Scratch();
        scratch.Write("a.csv", "t,d,sex,x,X\n1,1,1,3,60\n2,1,2,1,70\n3,0,1,2,65\n4,1,2,5,50\n");

        var outcome = scratch.Run($"fit flexible ~/a.csv --time t --event d --df 1 {options}");

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains("x and X, whose names differ only in letter case", outcome.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void ChangesAnAtomAndNotTextThatLooksLikeIt()
    {
        var formula = Formula.Parse("(FP(a)+b)*site + `fp(a)` + b:fp( a ) + offset(b)", "⟦Covariates⟧");
        var changed = formula.Replace(atom => atom is FractionalPolynomialAtom polynomial ? polynomial.WithPowers([0, 2]) : atom);
        Assert.Equal("(fp(a,0,2) + b)*site + `fp(a)` + b:fp(a,0,2) + offset(b)", changed.Text);
    }

    [Fact]
    public void ReadsNamedArgumentsAndTuples()
    {
        var call = Call.TryParse("TE(sex=1, max(a, b), a == 2, K = (5, 1:3), by=factor(b, base=2))", "⟦Covariates⟧")!;
        Assert.Equal("te", call.Name);
        Assert.Equal(["sex=1", "max(a, b)", "a == 2"], call.Positional.Select(argument => argument.Text));
        Assert.Equal([5, 1, 2, 3], call["k"]!.Numbers());
        Assert.Equal("factor(b, base=2)", call["by"]!.Text);
        Assert.True(call.Fits(3, "k", "by", "knots"));
        Assert.False(call.Fits(3, "k"));
        Assert.Null(Call.TryParse("log(a) / log(b)", "⟦Covariates⟧"));
    }

    [Fact]
    public void FillsColumnsAndOffsets()
    {
        var (design, columns) = Build("a * factor(b) + offset(a) + offset(2 * b)");
        var tile = new Tile(design.Width + 1);
        design.Bind(Data).Fill([4, 2], tile);
        Assert.Equal(
            [16, 0, 1, 0, 16, 22], columns.Select(column => column.Index).Append(design.Width).Select(column => tile.At(column, 0)));
        Assert.Equal([4, 1, 0, 4, 0, 8], columns.Select(column => column.Index).Append(design.Width).Select(column => tile.At(column, 1)));
    }

    [Theory]
    [InlineData("a - b", "cannot be subtracted")]
    [InlineData("(a + b)^2", "For interactions")]
    [InlineData("a + ", "term is missing")]
    [InlineData("2*a", "needs a column")]
    [InlineData("i.b", "factor(b)")]
    [InlineData("factor(b, base=7)", "no level 7")]
    [InlineData("rcs(site, 2)", "gives text")]
    [InlineData("rcs(a)", "rcs(x, 4)")]
    [InlineData("rcs(a, 2) + rcs(a, 3)", "same way everywhere")]
    [InlineData("a:offset(b)", "stands alone")]
    public void Refuses(string formula, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Build(formula)).Message);

    [Fact]
    public void ReadsNumbersForEachEffect()
    {
        var (design, columns) = Build("a + factor(b) + site");
        string Each(string text, bool single) => string.Join(
            ' ', columns.Select(new PerTerm(text, "--x", columns, design, single).For).Select(list => string.Join(',', list ?? [])));

        Assert.Equal("3 2 2 1", Each("a:3,b:2,1", single: true));
        Assert.Equal("1 2 4 1", Each("1 factor(b):2 b=3:4", single: true));
        Assert.Equal("1,2,3   1.5,3.5", Each("a 1 2 3 site 1.5 3.5", single: false));
        Assert.Contains("not in TimeDependent", Assert.Throws<InputException>(() => Each("c:2", single: true)).Message);
    }
}
