using System.Text;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class CsvTests
{
    private const string Clean = "days,age,seen,site\n1234,62.5,2005-03-22,côlon\n7,-0.25,1999-12-01,rectum\n30,,2001-01-02,côlon\n";

    private static readonly string[] Expected =
        ["days Number: 1234 7 30", "age Number: 62.5 -0.25 missing", "seen Date: 2005-03-22 1999-12-01 2001-01-02",
            "site Text: côlon rectum côlon"];

    private static string With(string text, params string[] pairs) =>
        pairs.Chunk(2).Aggregate(text, (all, pair) => all.Replace(pair[0], pair[1]));

    private static string Dated(string a, string b, string c) => With(Clean, "2005-03-22", a, "1999-12-01", b, "2001-01-02", c);

    public static TheoryData<string> Spellings =>
    [
        Clean,
        Clean.TrimEnd(),
        With(Clean, ",", ";"),
        With(Clean, ",", "\t"),
        With(Clean, ",", "|"),
        With(Clean, ",", " , "),
        With(Clean, ",", ";", ".", ","),
        With(Clean, ",", "\t", ".", ",", "1234", "1\u00a0234"),
        With(Clean, ",", ";", ".", ",", "1234", "1.234"),
        With(Clean, "1234", "\"1,234\""),
        With(Clean, "62.5", "\"62,5\"", "-0.25", "\"-0,25\""),
        With(Clean, "62.5", "6.25E+01", "-0.25", "\u2212.25", "1234", "+1234.0"),
        With(Clean, ",,", ",NA,", ",", "    ", "\n", " \n  "),
        With(Clean, ",,", ",.,", ",", "  ", "62.5", "62,5", "0.25", "0,25"),
        With(Clean, ",,", ",.a,"),
        With(Clean, ",,", ",#N/A,"),
        With(Clean, "\n", "\r\n"),
        With(Clean, "\n", "\r"),
        With(Clean, "\n", "\r\r\n"),
        With(Clean, "\n", ",\n"),
        With(Clean, "\n7", "\n\n  \n,,,\n7") + ",,,\n\n\u001a",
        "\"" + With(Clean.TrimEnd(), ",", "\",\"", "\n", "\"\n\""  ) + "\"",
        With(Clean, "02,côlon", "02,co\u0302lon"),
        "Patients, by site\n\n" + Clean,
        "Registry export,,,\nDate:,2024-01-31,,\n,,,\n" + Clean,
        "Time,,Tumour,\n" + Clean,
        "# made, by, some, script\n" + Clean,
        "sep=;\n" + With(Clean, ",", ";"),
        "Patients of the registry by site and age\n" + With(Clean, ",,", ",NA,", ",", " "),
        Dated("22/03/2005", "1/12/1999", "02/01/2001"),
        Dated("03/22/2005", "12/1/1999", "01/02/2001"),
        Dated("22.03.2005", "01.12.1999", "02.01.2001"),
        Dated("22mar2005", "01DEC1999", "2 January 2001"),
        Dated("\"Mar 22, 2005\"", "1999/12/01", "2001-01-02T00:00:00Z"),
        Dated("2005-03-22 14:30", "01DEC1999:09:00:00", "2001-01-02 23:59:59.5"),
        Dated("20050322", "19991201", "20010102"),
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void EverySpellingGivesTheSameTable(string text) => Assert.Equal(Expected, Dump(Read(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void EveryEncodingGivesTheSameTable(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var table = Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
        Assert.Equal(Expected, Dump(table));
        Assert.Equal(name == "latin1", table.Notes.Any(note => note.Problem.Option == "Encoding"));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n \n", "is empty")]
    [InlineData("1,2\n3,4\n", "line 1 has values")]
    [InlineData("a,b\n1,2\n\n3,x\n5,6\n", "line 4: column b holds numbers, but has 'x'")]
    [InlineData("a,b\n1,2\n3,Inf\n", "line 3: column b holds numbers")]
    [InlineData("a,b\n1,2\n3,1e999\n", "line 3: column b holds numbers")]
    [InlineData("a,b\nyears,mg\n1,2\n3,4\n", "line 2: column a holds numbers")]
    [InlineData("a,b\n\"x\ny\",2\nz,3\nz,?\n", "line 5: column b")]
    [InlineData("a,b\n1,2\n3\n4,5\n", "line 3 has 1 value, but there are 2")]
    [InlineData("a,b\n1,2\n3,4,5\n6,7\n", "line 3 has 3 values")]
    [InlineData("a,b\n1,2,5\n3,4,5\n6,7,5\n", "line 2 has 3 values")]
    [InlineData("a,b\n1,x\n2,\"y\n3,z\n4,\"w\n5,v\n", "line 3 opens a quotation mark")]
    [InlineData("a,a\n1,2\n", "Two columns")]
    [InlineData("a;b\n1.234;2\n3;4\n", "--decimal")]
    [InlineData("a\tb\n1,234\t2\n3\t4\n", "--decimal")]
    [InlineData("a;b\n1.5;2\n3,5;4\n", "decimal point on line 2 ('1.5') and a decimal comma on line 3")]
    [InlineData("a,b\n1,01/02/2005\n2,03/04/2005\n", "--date-format dmy")]
    [InlineData("a,b\n1,13/02/2005\n2,03/14/2005\n", "day first on line 2 ('13/02/2005') and the month first on line 3")]
    [InlineData("a,b\n1,22/03/05\n", "dm20y")]
    [InlineData("a,b\n1,2005-02-28\n2,2005-02-30\n", "line 3: column b has '2005-02-30', which is not a date")]
    [InlineData("a,b\n1,2005-02-28\n2,2005-03-01\n3,alive\n", "line 4: column b holds dates")]
    [InlineData("a,b\n1,2005-02-28\n2,2005-03-01\n3,38000\n", "line 4: column b holds dates, but has '38000'")]
    [InlineData("\u0001\u0002\0\0\0\0\0\0", "is not text")]
    public void WhatIsWrongOrAmbiguousIsNamed(string text, string message) => Refused(() => Read(text), message);

    [Theory]
    [InlineData("a,b\n1,01/02/2005", "--date-format dmy", "2005-02-01")]
    [InlineData("a,b\n1,01/02/2005", "--date-format MM/dd/yyyy", "2005-01-02")]
    [InlineData("a,b\n1,01/02/45", "--date-format dm19y", "1945-02-01")]
    [InlineData("a;b\n1;1.234", "--decimal point", "1.234")]
    [InlineData("a;b\n1;1.234", "--decimal comma", "1234")]
    [InlineData("a,b\n1,5\n2,unknown\n3,999", "--missing unknown --missing 999", "5")]
    [InlineData("a,b\n1,01\n2,2a\n3,3", "--text B", "01, 2a, 3")]
    public void AnOptionSettlesIt(string text, string options, string expected)
    {
        using var scratch = new Scratch();
        scratch.Write("a.csv", text);
        var row = scratch.Json($"describe ~/a.csv {options}").GetProperty("rows")[1];
        Assert.Equal(expected, row.GetProperty(row.GetProperty("type").GetString() == "text" ? "values" : "max").ToString());
    }

    [Fact]
    public void OneStrayByteInUtf8IsTheSameLetter() => Assert.Equal(["Väljä"], Read([.. "a\nVäljä\nVälj"u8, 0xE4])["a"].Texts);

    [Fact]
    public void ACodePageCanBeNamed()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch.PathOf("a.csv"), CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("n,пол\n1,муж\n"));
        Assert.Equal(
            "муж", scratch.Json("describe ~/a.csv --encoding windows-1251").GetProperty("rows")[1].GetProperty("values").GetString());
        scratch.Refuses("describe ~/a.csv --encoding klingon", "--encoding klingon");
    }

    [Fact]
    public void OptionsThatCannotApplyAreRefused()
    {
        Refused(() => Read(Clean, new() { Sheet = "1" }), "--sheet");
        Refused(() => Read(Clean, new() { DateFormat = "dd" }), "--date-format");
        Refused(() => Read(Clean, new() { TextColumns = ["sight"] }), "--text sight");
        Refused(() => Read(Dated("03/22/2005", "", ""), new() { DateFormat = "dmy" }), "line 2", "--date-format dmy");
        Assert.Contains("DateFormat was not needed", Read(Clean, new() { DateFormat = "dmy" }).Notes.Single().Text);
    }

    [Fact]
    public void YesAndNoAreOneAndZero()
    {
        var table = Read("a,b,c,sex\nyes,TRUE,Y,F\nNo,false,N,F\n,true,y,F\n");
        Assert.Equal(["a Number: 1 0 missing", "b Number: 1 0 1", "c Number: 1 0 1", "sex Text: F F F"], Dump(table));
        Assert.Equal([1, 0, double.NaN], NetSurv.Expressions.Expression.Parse("a == \"yes\"", "--event").Numbers(table));
    }

    [Fact]
    public void TextKeepsItsSpelling()
    {
        var table = Read("code,id,said\n01,12345678901234567891,\"a \"\"b\"\", c\"\n1a,12345678901234567892,5\" tall\n1b,3,'=1\n");
        Assert.Equal(["code Text: 01 1a 1b", "id Text: 12345678901234567891 12345678901234567892 3",
            "said Text: a \"b\", c 5\" tall =1"], Dump(table));
        Assert.Contains("line 2 has '01'", table.Notes[0].Text);
    }

    [Fact]
    public void LevelsThatDifferOnlyInCaseGetAWarning() => Assert.True(Read("a,b\n1,Male\n2,male\n").Notes.Single().IsWarning);

    [Fact]
    public void RowNumbersFromRGetAName()
    {
        Assert.Equal(
            ["column1 Number: 1 2", "a Text: x y", "b Text: u v"], Dump(Read("\"\",\"a\",\"b\"\n\"1\",\"x\",\"u\"\n\"2\",\"y\",\"v\"\n")));
        Assert.Equal(["column1 Number: 1 2", "a Number: 5 6", "b Text: u v"], Dump(Read("\"a\" \"b\"\n\"1\" 5 \"u\"\n\"2\" 6 \"v\"\n")));
    }

    [Fact]
    public void OnlyTheNamedColumnsAreKeptOrJudged()
    {
        const string Text = "a,b,c\n1,2,3\n4,oops,6\n7,8,9\n";
        var table = Read(Text, new() { Columns = ["C", "absent"] });
        Assert.Equal(["c Number: 3 6 9"], Dump(table));
        Refused(() => table["absent"], "a, b, c");
        Assert.Equal(3, Read(Text, new() { Columns = [] }).RowCount);
    }

    [Fact]
    public void SkippedRowsAreCountedAndLinesStayTrue()
    {
        var table = Read("Title\n\na,b\n1,\"x\r\ny\"\n\n,\n2,z\n");
        Assert.Equal(["data, ⟦line:4⟧", "data, ⟦line:8⟧"], [table.Locate(0), table.Locate(1)]);
        Assert.Contains("1 row above the column names and 2 empty rows", table.Notes.Single().Text);
    }

    [Fact]
    public void ADecimalCommaFarDownTheFileIsStillSeen()
    {
        string rows = string.Concat(Enumerable.Repeat("1\t1.000\n", 3000));
        var column = Read($"a\tb\n{rows}2\t2,5\n")["b"];
        Assert.Equal([1000, 2.5], [column.Values[0], column.Values[^1]]);
    }

    [Fact]
    public void GzipIsReadWholeOrRefused()
    {
        using var scratch = new Scratch();
        Table Unzipped(byte[] bytes)
        {
            File.WriteAllBytes(scratch.PathOf("a.gz"), bytes);
            return DataFile.Read(scratch.PathOf("a.gz"));
        }

        byte[] whole = Gzip(Utf8(Clean));
        Assert.Equal(Expected, Dump(Unzipped(whole)));
        Assert.Equal(Expected, Dump(Unzipped([.. Gzip(Utf8(Clean[..30])), .. Gzip(Utf8(Clean[30..]))])));
        for (int length = 2; length < whole.Length; length++)
            Refused(() => Unzipped(whole[..length]), "gzip");
    }

    [Fact]
    public void LimitsAreNamed()
    {
        string longLine = new('x', Limits.LineBytes + 1), rows = string.Concat(Enumerable.Repeat("1,y\n", 5000));
        Refused(() => Read(longLine), "line 1 is longer than the limit");
        Refused(() => Read($"a,b\n{rows}2,{longLine}\n3,z\n"), "line 5002 is longer than the limit");
        Refused(() => Read($"a,b\n{rows}2,{longLine}{longLine}\n3,z\n"), "line 5002 is longer than the limit");
        Refused(() => Read(string.Concat(Enumerable.Repeat("a,", Limits.Columns + 1))), "number of columns", "limit");
        Refused(() => CsvReader.Read(new(Input(Utf8(Clean)), new(), new()) { AvailableBytes = 200 }), "does not fit in memory",
            "3 rows of 4 columns");
        Assert.Throws<InputException>(() => Input(new byte[1000]).CheckDecompressed(Limits.DecompressedBytes + 1));
    }

    [Fact]
    public void AMissingFileOrAFolderIsNamed()
    {
        using var scratch = new Scratch();
        scratch.Refuses("describe ~/none.csv", "no file", "none.csv");
        scratch.Refuses("describe ~/", "is a folder");
    }
}
