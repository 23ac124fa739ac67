using System.Data;
using NetSurv.Data;

namespace NetSurv.Tests.Data;

public class TableSourceTests
{
    private static object[] Row(Table table, int row) => [.. table.Columns.Select(column => column[row])];

    [Fact]
    public void RecordsBecomeTypedColumns()
    {
        var table = Table.FromRecords(
            [new Patient(61.5m, true, DayOfWeek.Monday, new(2005, 3, 22), [1]), new(null, false, DayOfWeek.Friday, null, [])]);
        Assert.Equal(["Age", "Dead", "Admitted", "Born"], table.Columns.Select(column => column.Name));
        Assert.Equal([61.5, 1.0, "Monday", new DateOnly(2005, 3, 22)], Row(table, 0));
        Assert.Equal([null, 0.0, "Friday", null], Row(table, 1));
    }

    [Fact]
    public void AReaderBecomesTypedColumnsAndMixedTypesAreRefused()
    {
        using var source = new DataTable { Columns = { { "n", typeof(int) }, { "when", typeof(DateTime) }, { "any", typeof(object) } } };
        source.Rows.Add(DBNull.Value, new DateTime(2001, 2, 3, 23, 59, 0), "a");
        source.Rows.Add(4, DBNull.Value, "b");
        var table = Table.FromReader(source.CreateDataReader());
        Assert.Equal([null, new DateOnly(2001, 2, 3), "a", 4.0, null, "b"], [.. Row(table, 0), .. Row(table, 1)]);
        source.Rows.Add(5, DBNull.Value, 7);
        Assert.Contains(
            "any mixes Text and Number values (row 3)",
            Assert.Throws<InputException>(() => Table.FromReader(source.CreateDataReader())).Message);
    }

    private sealed record Patient(decimal? Age, bool Dead, DayOfWeek Admitted, DateOnly? Born, int[] Visits);
}
