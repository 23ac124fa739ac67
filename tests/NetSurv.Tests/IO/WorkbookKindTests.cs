using System.IO.Compression;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

/// <summary>Sound files that are not what the usual programs write: each is read, or named for what it is.</summary>
public class WorkbookKindTests
{
    private static readonly byte[] Book = Workbook(("Patients", [["age", "seen"], [62.5, new DateOnly(2001, 3, 21)]]));

    private static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Utf8(text));
            }
        }
        return stream.ToArray();
    }

    private static byte[] Edited(Func<string, string> edit)
    {
        using var zip = new ZipArchive(new MemoryStream(Book));
        return Zip([.. zip.Entries.Select(entry => (entry.FullName, edit(new StreamReader(entry.Open()).ReadToEnd())))]);
    }

    [Theory]
    [InlineData("1", "2005-03-22")]
    [InlineData("true", "2005-03-22")]
    [InlineData("false", "2001-03-21")]
    public void DatesMayCountFrom1904(string flag, string date) => Assert.Equal(
        $"seen Date: {date}", Dump(Read(Edited(xml => xml.Replace("<sheets>", $"<workbookPr date1904=\"{flag}\"/><sheets>"))))[1]);

    [Fact]
    public void StrictOpenXmlIsRead()
    {
        byte[] strict = Edited(xml => xml
            .Replace("http://schemas.openxmlformats.org/spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/")
            .Replace("http://schemas.openxmlformats.org/officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/")
            .Replace("s=\"1\"><v>36971", "s=\"1\" t=\"d\"><v>2001-03-21"));
        Assert.Equal(Dump(Read(Book)), Dump(Read(strict)));
    }

    [Fact]
    public void OpenDocumentIsRead()
    {
        const string Names = "urn:oasis:names:tc:opendocument:xmlns:";
        static string Text(string text) => $"<t:table-cell o:value-type=\"string\"><x:p>{text}</x:p></t:table-cell>";
        byte[] file = Zip(("content.xml", $"""
            <o:document-content xmlns:o="{Names}office:1.0" xmlns:t="{Names}table:1.0" xmlns:x="{Names}text:1.0" xmlns:s="{Names}style:1.0">
            <s:style s:name="away"><s:table-properties t:display="false"/></s:style><o:spreadsheet>
            <t:table t:name="Hidden" t:style-name="away"><t:table-row>{Text("secret")}</t:table-row></t:table>
            <t:table t:name="Empty"/>
            <t:table t:name="Patients">
              <t:table-header-rows><t:table-row>{Text("a")}{Text("b")}{Text("seen")}{Text("site")}</t:table-row></t:table-header-rows>
              <t:table-row t:number-rows-repeated="2">
                  <t:table-cell o:value="62.5" t:number-columns-repeated="2"><x:p>63</x:p></t:table-cell>
                <t:table-cell o:date-value="2005-03-22"/>{Text("left<x:s/>colon")}</t:table-row>
              <t:table-row><t:table-cell/><t:table-cell o:value="7"/><t:table-cell t:number-columns-repeated="16000"/></t:table-row>
              <t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>
            </t:table></o:spreadsheet></o:document-content>
            """));
        Assert.Equal(
            ["a Number: 62.5 62.5 missing", "b Number: 62.5 62.5 7", "seen Date: 2005-03-22 2005-03-22 missing",
                "site Text: left colon left colon missing"],
            Dump(Read(file)));
        Assert.Equal("secret", Read(file, new() { Sheet = "Hidden" }).Columns[0].Name);
    }

    [Fact]
    public void ABinaryWorkbookIsNamed() => Refused(() => Read(Zip(("xl/workbook.bin", ""))), "binary workbook (.xlsb)");

    [Theory]
    [InlineData("ARROW1\0\0", "Arrow")]
    [InlineData("SQLite format 3\0", "SQLite")]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("**COMPRESSED** **COMPRESSED**", "CPORT")]
    [InlineData("<?xml version=\"1.0\"?>\n<?mso-application progid=\"Excel.Sheet\"?>", "Excel 2003")]
    [InlineData("\n<html><body><table>", "web page")]
    [InlineData("[\n  { \"age\": 62 }]", "JSON")]
    public void OtherKindsOfFileAreNamed(string start, string kind) => Refused(() => Read(start), kind);

    [Theory]
    [InlineData("--origin dx --exit exit --event 'status == \"dead\"'")]
    [InlineData("--time 'year(exit) - year(dx)' --event status")]
    public void AFileOfNamesAloneHasNoRows(string options)
    {
        using var scratch = new Scratch();
        scratch.Write("a.csv", "dx,exit,status\n");
        scratch.Refuses($"curve ~/a.csv {options}", "no rows in", "a.csv");
    }
}
