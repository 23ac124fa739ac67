using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace NetSurv.IO;

/// <summary>An .ods workbook, whose sheets are all in the archive's content.xml.</summary>
internal sealed class OpenDocumentWorkbook : Workbook
{
    private const int MostRows = 1 << 24;
    private const int MostColumns = 1 << 14;

    private static readonly XNamespace Office = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";
    private static readonly XNamespace Style = "urn:oasis:names:tc:opendocument:xmlns:style:1.0";
    private static readonly XNamespace Table = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    private static readonly XNamespace Text = "urn:oasis:names:tc:opendocument:xmlns:text:1.0";
    private static readonly XNamespace Calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0";

    private readonly ReadJob job;
    private readonly List<(string, bool)> sheets = [];
    private readonly XmlReader reader;
    private int current = -1;

    public OpenDocumentWorkbook(ReadJob job, ZipArchiveEntry content)
    {
        this.job = job;
        using (var firstPass = Open(content))
            ListSheets(firstPass);
        reader = Open(content);
    }

    protected override IReadOnlyList<(string Name, bool IsVisible)> Sheets => sheets;

    public override void Dispose() => reader.Dispose();

    protected override IEnumerable<SheetRow> Rows(int sheet)
    {
        for (; current < sheet; current++)
            reader.ReadToFollowing("table", Table.NamespaceName);
        using var table = reader.ReadSubtree();
        int number = 1;
        while (!table.EOF)
        {
            job.Run.Cancellation.ThrowIfCancellationRequested();
            if (!IsAt(table, Table + "table-row"))
            {
                table.Read();
                continue;
            }
            var row = (XElement)XNode.ReadFrom(table);
            object?[] cells = Cells(row);
            int end = number + Repeats(row, "number-rows-repeated", MostRows + 1 - number);
            for (; cells.Length > 0 && number < end; number++)
                yield return new(number, cells);
            number = end;
        }
    }

    private static XmlReader Open(ZipArchiveEntry content) => XmlReader.Create(content.Open(), new() { CloseInput = true });

    private static bool IsAt(XmlReader xml, XName element) =>
        xml.NodeType == XmlNodeType.Element && xml.LocalName == element.LocalName && xml.NamespaceURI == element.NamespaceName;

    /// <summary>A sheet is hidden by its style, and the styles come first.</summary>
    private void ListSheets(XmlReader xml)
    {
        string? Attribute(string name) => xml.GetAttribute(name, Table.NamespaceName);

        HashSet<string?> hiddenStyles = [];
        string? style = null;
        bool isSpreadsheet = false;
        while (xml.Read())
        {
            job.Run.Cancellation.ThrowIfCancellationRequested();
            isSpreadsheet |= IsAt(xml, Office + "spreadsheet");
            if (IsAt(xml, Style + "style"))
                style = xml.GetAttribute("name", Style.NamespaceName);
            else if (IsAt(xml, Style + "table-properties") && Attribute("display") == "false")
                hiddenStyles.Add(style);
            else if (isSpreadsheet && IsAt(xml, Table + "table"))
                sheets.Add((Attribute("name") ?? "", !hiddenStyles.Contains(Attribute("style-name"))));
        }
    }

    /// <summary>Up to the last cell with content. Equal cells in a row are stored once, with their number.</summary>
    private static object?[] Cells(XElement row)
    {
        List<object?> cells = [];
        int position = 0;
        foreach (var cell in row.Elements())
        {
            int count = Repeats(cell, "number-columns-repeated", MostColumns - position);
            if (Value(cell) is { } value)
            {
                cells.AddRange(new object?[position - cells.Count]);
                cells.AddRange(Enumerable.Repeat(value, count));
            }
            position += count;
        }
        return [.. cells];
    }

    private static int Repeats(XElement element, string attribute, int most) =>
        Math.Min(Math.Max(1, (int?)element.Attribute(Table + attribute) ?? 1), most);

    private static object? Value(XElement cell)
    {
        string? Stored(string name) => cell.Attribute(Office + name)?.Value;
        if (cell.Attribute(Calc + "value-type")?.Value == "error")
            return null;
        if (double.TryParse(Stored("value"), CultureInfo.InvariantCulture, out double number))
            return double.IsFinite(number) ? number : null;
        string text = Stored("date-value") ?? Stored("boolean-value") ?? string.Join('\n', cell.Elements(Text + "p").Select(Paragraph));
        return TypedText.Clean(text).Length == 0 ? null : text;
    }

    /// <summary>Spaces, tabs and line breaks may be elements.</summary>
    private static string Paragraph(XElement paragraph) => string.Concat(paragraph.DescendantNodes().Select(node => node switch
    {
        XText text => text.Value,
        XElement { Name.LocalName: "s" or "tab" or "line-break" } => " ",
        _ => "",
    }));
}
