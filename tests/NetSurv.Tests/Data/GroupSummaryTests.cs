using NetSurv.Data;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Data;

public sealed class GroupSummaryTests
{
    private const double None = double.NaN;

    private static readonly Table Patients = new(
        Column.FromNumbers("sex", [1, 1, 1, 1, 2, 2, 2, None], new Dictionary<double, string> { [1] = "Male", [2] = "Female" }),
        Column.FromNumbers("age", [50.5, 60, 70, 90, 40, 80, None, 99]),
        Column.FromText("stage", ["early", "late", "late", null, "early", "early", "early", "late"]));

    [Fact]
    public void CountsAndQuartilesByHand()
    {
        var summary = GroupSummary.Of(Patients, new() { By = ["sex"] });

        // Of four values each quartile lies midway between two; of two or six, the outer quartiles are values themselves.
        (object, object, object, object, int)[] ages =
            [(1.0, 55.25, 65.0, 80.0, 0), (2.0, 40.0, 60.0, 80.0, 1), (null, 50.5, 65.0, 80.0, 1)];
        Assert.Equal(
            ages, summary.Rows.Take(3).Select(row => (row.Group[0], row.LowerQuartile, row.Median, row.UpperQuartile, row.Missing)));
        Assert.Equal(
            [
                ("early", 1, 100 / 3.0), ("early", 3, 100), ("early", 4, 200 / 3.0),
                ("late", 2, 200 / 3.0), ("late", 0, 0), ("late", 2, 100 / 3.0),
            ],
            summary.Rows.Skip(3).Select(row => (row.Label, row.Count, row.Percent.Value)));
        Assert.Equal(7, summary.Observations);
        Assert.Equal(Code.RowsLeftOut, Assert.Single(summary.Notes).Code);
    }

    [Fact]
    public void TheTextReadsLikeAPapersTable()
    {
        using var scratch = new Scratch();
        scratch.Write("few.csv", "arm,dose,grade\na,1.5,3\na,2.5,\na,4,1\nb,8,1\nc,9,2\n");

        var outcome = scratch.Run("describe ~/few.csv --by arm --columns dose,grade --where 'dose < 9'");

        Assert.Equal(
            """
            By arm
                                      a               b           All
            Rows                      3               1           4
            dose, median (quartiles)  2.5 (1.5 to 4)  8 (8 to 8)  3.25 (2 to 6)
            grade, n (%)
              1                       1 (50.0)        1 (100.0)   2 (66.7)
              3                       1 (50.0)        0 (0.0)     1 (33.3)
              missing                 1               0           1

            Percentages are of the rows that have a value.

            """,
            outcome.Output.ReplaceLineEndings("\n"));
        scratch.Refuses("describe ~/few.csv --where 'dose < 9'", "--where needs --by");
        scratch.Refuses("describe ~/few.csv --by arm --where 'dose > 9'", "No row remains");
    }

    [Fact]
    public void AFactorIsCountedAndFreeTextIsLeftOut()
    {
        var names = Column.FromText("name", Enumerable.Range(0, 40).Select(i => $"patient {i}"));
        var table = new Table(names, Column.FromNumbers("region", Enumerable.Range(0, 40).Select(i => i % 10.0)));

        var plain = GroupSummary.Of(table, new());
        var counted = GroupSummary.Of(table, new() { Columns = ["factor(region)"] });

        Assert.Equal(4.5, Assert.Single(plain.Rows).Median);
        Assert.Contains("name", Assert.Single(plain.Notes).Text, StringComparison.Ordinal);
        Assert.Equal(Enumerable.Repeat<double?>(10, 10), counted.Rows.Select(row => row.Percent));
    }
}
