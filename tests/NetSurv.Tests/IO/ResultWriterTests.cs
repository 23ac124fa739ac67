using System.Text;
using System.Text.Json;
using NetSurv.IO;
using NetSurv.Results;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class ResultWriterTests
{
    private static readonly ResultDocument Document = new(new(
        [new("term"), new("sex") { Labels = new Dictionary<double, string> { [1] = "Male", [2] = "Female" } }, new("estimate"), new("n"),
            new("day") { InText = false }],
        [["=SUM(A1)", 1.0, -0.1 - 0.2, 12, new DateOnly(2005, 3, 22)], ["a \"b\", é", 2.0, double.NaN, 3L, null],
            [null, null, 12.5, null, null]]))
    {
        Fields = [new("converged", true), new("knots", new[] { 1, double.PositiveInfinity }),
            new("test", new ResultField[] { new("df", 2) })],
        Notes = [Note.Warning(Code.Other, "Look.")],
    };

    private static string Text(ResultDocument document, ResultFormat format) => Encoding.UTF8.GetString(Written(document, format));

    [Fact]
    public void CsvHasFullPrecisionAndNoFormulas() => Assert.Equal(
        "term,sex,estimate,n,day\n'=SUM(A1),1,-0.30000000000000004,12,2005-03-22\n\"a \"\"b\"\", é\",2,,3,\n,,12.5,,\n",
        Text(Document, ResultFormat.Csv));

    [Theory]
    [InlineData("+1")]
    [InlineData("-x")]
    [InlineData("@x")]
    public void TextThatASpreadsheetWouldRunIsMarkedAsText(string text) =>
        Assert.Equal($"'{text}\n'{text}\n-1\n", Text(new(new([new(text)], [[text], [-1.0]])), ResultFormat.Csv));

    [Fact]
    public void JsonHasFieldsThenRowsThenNotes()
    {
        var json = JsonElement.Parse(Text(Document, ResultFormat.Json));
        Assert.Equal(
            ["converged", "knots", "test", "labels", "rows", "notes", "problems"], json.EnumerateObject().Select(field => field.Name));
        Assert.Equal(-0.1 - 0.2, json.GetProperty("rows")[0].GetProperty("estimate").GetDouble());
        Assert.Equal(JsonValueKind.Null, json.GetProperty("rows")[1].GetProperty("estimate").ValueKind);
        Assert.Equal(JsonValueKind.Null, json.GetProperty("knots")[1].ValueKind);
        Assert.Equal(2, json.GetProperty("test").GetProperty("df").GetInt32());
        Assert.Equal("Warning: Look.", json.GetProperty("notes")[0].GetString());
    }

    [Fact]
    public void TextIsAlignedWithLabels() => Assert.Equal(
        """
        term      sex     estimate   n
        =SUM(A1)  Male        -0.3  12
        a "b", é  Female             3
                              12.5

        """,
        Text(Document, ResultFormat.Text));

    [Theory]
    [InlineData(new[] { 1, 0.987654321, 0.5 }, "1.00000 0.98765 0.50000")]
    [InlineData(new[] { 15564, 2.0 }, "15564 2")]
    [InlineData(new[] { 1234.56789, 0.0123456 }, "1234.5679 0.0123")]
    [InlineData(new[] { 0.5, 1.234e-30, 2e15 }, "0.500000 1.234e-30 2e+15")]
    public void AColumnSharesItsDecimals(double[] values, string expected)
    {
        var cells = new CellText(new("x"), values.Cast<object>());
        Assert.Equal(expected, string.Join(' ', values.Select(value => cells.Of(value))));
    }

    [Fact]
    public void TextCannotSteerATerminal() =>
        Assert.Equal("a\\u001b[2J\nb\n\nx\nc d\\u202e\n",
            Text(Document with { Text = ["a\u001b[2J\nb", new ResultTable([new("x")], [["c\nd\u202e"]])] }, ResultFormat.Text));

    [Theory]
    [InlineData(ResultFormat.Text)]
    [InlineData(ResultFormat.Csv)]
    [InlineData(ResultFormat.Json)]
    public void LongTablesAreWrittenAsTheyAreMade(ResultFormat format)
    {
        using var stream = new MemoryStream();
        long writtenBeforeLastRow = 0;
        var rows = Enumerable.Range(0, 20_000).Select(row =>
        {
            writtenBeforeLastRow = stream.Length;
            return new object[] { row < 19_999 ? row : 0.125 };
        });
        ResultWriter.Write(new(new([new("x")], rows)), format, stream);
        Assert.True(writtenBeforeLastRow > stream.Length / 2);
        Assert.Contains("0.125", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [InlineData("r.csv")]
    [InlineData("r.DTA")]
    [InlineData("r.parquet")]
    public void ASavedTableReadsBack(string name)
    {
        using var scratch = new Scratch();
        ResultWriter.Save(Document, scratch.PathOf(name));
        var table = DataFile.Read(scratch.PathOf(name));
        Assert.Equal(
            ["term Text: =SUM(A1) a \"b\", é missing", "sex Number: 1 2 missing", "estimate Number: -0.30000000000000004 missing 12.5",
                "n Number: 12 3 missing", "day Date: 2005-03-22 missing missing"],
            Dump(table));
        Assert.Equal(name == "r.DTA" ? "Female" : "2", table["sex"].Display(2));
        ResultWriter.Save(new(Document.Table with { Rows = [] }), scratch.PathOf(name));
        Assert.Equal(0, DataFile.Read(scratch.PathOf(name)).RowCount);
    }

    [Fact]
    public void NamesAreMadeLegalForStata()
    {
        string[] names = ["stage=2", "stage:2", "2nd", "in", "_cons", new('x', 40)];
        var table = Read(Written(new(new([.. names.Select(name => new ResultColumn(name))], [])), ResultFormat.Stata));
        Assert.Equal(["stage_2", "stage_2_2", "_2nd", "_in", "__cons", new('x', 32)], table.Columns.Select(column => column.Name));
    }

    [Fact]
    public void AnUnknownExtensionIsRefused() => Refused(() => ResultWriter.FormatOf("r.xyz"), "r.xyz", ".parquet");
}
