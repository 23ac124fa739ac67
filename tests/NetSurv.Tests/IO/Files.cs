using System.IO.Compression;
using System.Security;
using System.Text;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Results;

namespace NetSurv.Tests.IO;

/// <summary>Makes and reads files in memory.</summary>
internal static class Files
{
    public static InputFile Input(byte[] bytes, string name = "data") => new(name, new MemoryStream(bytes));

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static Table Read(byte[] bytes, ReadOptions options = null) => DataFile.Read(Input(bytes), options, RunContext.Default);

    public static Table Read(string text, ReadOptions options = null) => Read(Utf8(text), options);

    public static PopulationTable LifeTable(byte[] bytes, string column = null) =>
        LifeTable(bytes, new PopulationOptions { PopulationColumn = column });

    public static PopulationTable LifeTable(byte[] bytes, PopulationOptions options) =>
        PopulationBuilder.Build("table", PopulationFile.LongTables(Input(bytes, "table"), options, false, RunContext.Default), options);

    public static PopulationTable LifeTable(string text, string column = null) => LifeTable(Utf8(text), column);

    /// <summary>Each column as "name kind: value value", so that two tables compare as text.</summary>
    public static string[] Dump(Table table) =>
        [.. table.Columns.Select(column => $"{column.Name} {column.Kind}: {string.Join(' ', column.Values.Select(column.Format))}")];

    public static void Refused(Func<object> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Problem.MessageIn(OptionSpelling.CommandLine);
        Assert.All(parts, part => Assert.True(message.Contains(part, StringComparison.Ordinal), message));
    }

    public static byte[] Written(ResultDocument document, ResultFormat format)
    {
        using var stream = new MemoryStream();
        ResultWriter.Write(document, format, stream);
        return stream.ToArray();
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var stream = new MemoryStream();
        using (var gzip = new GZipStream(stream, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return stream.ToArray();
    }

    /// <summary>A workbook whose cells are null, numbers, strings, bools or dates.</summary>
    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        static string Cell(object cell, string at) => cell switch
        {
            null => "",
            string text => $"<c r=\"{at}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            bool yes => $"<c r=\"{at}\" t=\"b\"><v>{(yes ? 1 : 0)}</v></c>",
            DateOnly date => $"<c r=\"{at}\" s=\"1\"><v>{date.DayNumber - new DateOnly(1899, 12, 30).DayNumber}</v></c>",
            _ => $"<c r=\"{at}\"><v>{CellText.Exact(cell)}</v></c>",
        };
        static string Row(object[] row, int r) =>
            $"<row r=\"{r + 1}\">{string.Concat(row.Select((cell, c) => Cell(cell, $"{(char)('A' + c)}{r + 1}")))}</row>";

        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var entry = zip.CreateEntry(path).Open();
                entry.Write(Utf8(xml));
            }

            Add("xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"http://schemas.openxmlformats.org/officeDocument/2006/relationships\"><sheets>" +
                string.Concat(sheets.Select((sheet, s) => $"<sheet name=\"{sheet.Name}\" sheetId=\"{s + 1}\" r:id=\"r{s}\"/>")) +
                    "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">" +
                string.Concat(sheets.Select((_, s) => $"<Relationship Id=\"r{s}\" Target=\"worksheets/sheet{s}.xml\"/>")) +
                    "</Relationships>");
            Add("xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>");
            foreach (var (s, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/sheet{s}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(sheet.Rows.Select(Row))}</sheetData></worksheet>");
            }
        }
        return stream.ToArray();
    }
}
