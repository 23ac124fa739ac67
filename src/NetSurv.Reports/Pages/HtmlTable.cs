using NetSurv.Results;
using static NetSurv.Reports.Charts.Markup;

namespace NetSurv.Reports.Pages;

/// <summary>A result table as HTML. Its first column names the rows. On a narrow screen it scrolls sideways, by keyboard too.</summary>
internal static class HtmlTable
{
    private const int MostRoomyColumns = 7;

    public static string Of(ResultTable table, string name)
    {
        var rows = table.Rows.ToList();
        int[] shown = [.. Enumerable.Range(0, table.Columns.Count).Where(c => table.Columns[c].InText)];
        CellText[] columns = [.. shown.Select(c => new CellText(table.Columns[c], rows.Select(row => row[c])))];
        var headings = columns.Select(column => column.Heading is "" ? "<td></td>" : $"<th scope=\"col\">{Escape(column.Heading)}</th>");
        string Row(object?[] row) => string.Concat(shown.Select((c, i) => Cell(Escape(columns[i].Of(row[c])), isFirst: i == 0)));
        return $"""
            <div class="table">{(table.Caption is { } caption ? $"<p class=\"caption\">{Escape(caption)}</p>" : "")}
            <div class="scroll" tabindex="0" role="region" aria-label="{Escape(table.Caption ?? name)}">
            <table{(columns.Length > MostRoomyColumns ? " class=\"dense\"" : "")}>
            <thead><tr>{string.Concat(headings)}</tr></thead>
            <tbody>
            {Each("tr", rows.Select(Row))}
            </tbody></table></div></div>
            """;
    }

    /// <summary>On a narrow screen, limits go under their estimate.</summary>
    private static string Cell(string text, bool isFirst) => isFirst ? $"<th scope=\"row\">{text}</th>"
        : text.Split(" (") is [var estimate, var limits] ? $"<td>{estimate} <span>({limits}</span></td>" : $"<td>{text}</td>";
}
