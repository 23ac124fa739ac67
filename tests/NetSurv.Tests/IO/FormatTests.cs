using NetSurv.IO;
using NetSurv.Tests.Support;
using Parquet;
using Parquet.Schema;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class FormatTests
{
    private static readonly byte[] Book = Workbook(
        ("Empty", []),
        ("Patients",
        [
            ["Registry export"], [], ["age", "seen", "dead", "site"],
            [62.5, new DateOnly(2005, 3, 22), true, "colon"], [], ["70", "23/03/2005", false, 18], ["NA", null, true, " rectum "],
        ]),
        ("Faults", [["age"], [1], [2], ["old"]]));

    [Theory]
    [InlineData(110)]
    [InlineData(111)]
    [InlineData(113)]
    [InlineData(114)]
    [InlineData(115)]
    [InlineData(117)]
    [InlineData(118)]
    [InlineData(119)]
    public void StataFormatsAreReadInBothByteOrders(int release)
    {
        foreach (bool bigEndian in new[] { false, true })
        {
            var table = Read(new StataSample(release, bigEndian).Bytes());
            Assert.Equal(StataSample.Content, Dump(table));
            Assert.Equal(new Dictionary<double, string> { [1] = "Male", [2] = "Female" }, table["sex"].Labels);
            Assert.Equal([null, null, "Date of diagnosis"], table.Columns.Take(3).Select(column => column.Label));
        }
    }

    [Fact]
    public void StataKeepsOnlyTheNamedColumns()
    {
        byte[] file = new StataSample(118, false).Bytes();
        Assert.Equal([StataSample.Content[3]], Dump(Read(file, new() { Columns = ["WEIGHT"] })));
        Assert.Equal(3, Read(file, new() { Columns = [] }).RowCount);
        Refused(() => Read(file, new() { DecimalMark = ',' }), "--decimal");
        Refused(() => Read(new StataSample(120, false).Bytes()), "format 120", "saveold");
    }

    [Fact]
    public void ATaggedStataFileCutAnywhereIsRefused()
    {
        byte[] file = new StataSample(117, false).Bytes();
        for (int length = 11; length < file.Length; length += 7)
            Refused(() => Read(file[..length]), "Stata");
    }

    [Theory]
    [InlineData(ResultFormat.Stata)]
    [InlineData(ResultFormat.Parquet)]
    public void DeclaredTextBecomesDatesOnlyOnRequest(ResultFormat format)
    {
        byte[] file = Written(new(new([new("seen")], [["01/02/2005"]])), format);
        Assert.Equal(["seen Text: 01/02/2005"], Dump(Read(file)));
        Assert.Equal(["seen Date: 2005-02-01"], Dump(Read(file, new() { DateFormat = "dmy" })));
    }

    [Fact]
    public void AWorkbookGivesItsFirstSheetWithContent()
    {
        var table = Read(Book);
        Assert.Equal(["age Number: 62.5 70 missing", "seen Date: 2005-03-22 2005-03-23 missing", "dead Number: 1 0 1",
            "site Text: colon 18 rectum"], Dump(table));
        Assert.Equal("data, sheet Patients, ⟦row:6⟧", table.Locate(1));
        Assert.Contains(table.Notes, note => note.Text.Contains("Sheet: Empty, Faults"));
    }

    [Fact]
    public void ASheetIsChosenByNameOrNumber()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch.PathOf("a.xlsx"), Book);
        scratch.Refuses("describe ~/a.xlsx --sheet faults", "sheet Faults, row 4", "'old'");
        Assert.Equal(3, scratch.Json("describe ~/a.xlsx --sheet 2").GetProperty("observations").GetInt32());
        scratch.Refuses("describe ~/a.xlsx --sheet Patient", "Did you mean Patients?");
        Refused(() => Read(Book[..^40]), "Excel workbook");
    }

    [Fact]
    public async Task ParquetTypesAndRowGroupsAreRead()
    {
        DataField[] fields =
        [
            new DataField<sbyte?>("small"), new DataField<float>("single"), new DecimalDataField("cost", 9, 2),
            new DateTimeDataField("stamp", DateTimeFormat.DateAndTimeMicros), new DataField<DateTime>("spark"), new DataField<Guid>("key"),
        ];
        using var stream = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream))
        {
            for (int g = 0; g < 2; g++)
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync<sbyte>(fields[0], new sbyte?[] { g == 0 ? null : -3 }.AsMemory());
                await group.WriteAsync<float>(fields[1], new[] { g == 0 ? 5.7f : 0.1f }.AsMemory());
                await group.WriteAsync<decimal>(fields[2], new[] { 1.25m + g }.AsMemory());
                await group.WriteAsync<DateTime>(fields[3], new[] { new DateTime(1969 + g, 3, 22, 14, 0, 0, DateTimeKind.Utc) }.AsMemory());
                await group.WriteAsync<DateTime>(fields[4], new[] { new DateTime(2005 + g, 3, 22, 0, 0, 0, DateTimeKind.Utc) }.AsMemory());
                await group.WriteAsync<Guid>(fields[5], new[] { Guid.Empty }.AsMemory());
            }
        }
        byte[] file = stream.ToArray();
        Assert.Equal(
            ["small Number: missing -3", "single Number: 5.7 0.1", "cost Number: 1.25 2.25", "stamp Date: 1969-03-22 1970-03-22",
                "spark Date: 2005-03-22 2006-03-22"],
            Dump(Read(file)));
        Refused(() => Read(file, new() { Columns = ["key"] }), "Column key");
        Refused(() => Read(file[..^9]), "Parquet");
    }

    [Fact]
    public void DescribeSummarisesEachColumn()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch.PathOf("a.dta"), new StataSample(118, false).Bytes());
        string[] lines = scratch.Run("describe ~/a.dta --format csv").Output.Split('\n');
        Assert.Equal("column,type,missing,min,max,mean,values", lines[0]);
        Assert.Equal("sex,number,1,1,2,1.5,\"1=Male, 2=Female\"", lines[1]);
        Assert.Equal("seen,date,1,1959-12-31,1960-01-02,1960-01-01,", lines[3]);
        Assert.Equal("town,text,1,,,,\"Lund, Malmö\"", lines[6]);
        Assert.StartsWith("3 rows, 7 columns", scratch.Run("describe ~/a.dta").Output);
    }
}
