using System.Text;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>Paragraphs and aligned tables.</summary>
internal static class TextResult
{
    /// <summary>Widths and decimals come from this many rows; the rest are written as they arrive.</summary>
    private const int SampleRows = 2000;
    private const string Gap = "  ";

    public static void Write(ResultDocument document, TextWriter writer)
    {
        bool first = true;
        foreach (object part in document.Text ?? [document.Table])
        {
            if (!first)
                writer.WriteLine();
            first = false;
            if (part is ResultTable table)
                Write(table, writer);
            else
                writer.WriteLine(CellText.Harmless(Mention.Spell((string)part, document.Spelling), keepLineBreaks: true));
        }
    }

    private static void Write(ResultTable table, TextWriter writer)
    {
        using var rows = table.Rows.GetEnumerator();
        var sample = new List<object?[]>();
        while (sample.Count < SampleRows && rows.MoveNext())
            sample.Add([.. rows.Current]);

        int[] shown = [.. Enumerable.Range(0, table.Columns.Count).Where(c => table.Columns[c].InText)];
        CellText[] columns = [.. shown.Select(c => new CellText(table.Columns[c], sample.Select(row => row[c])))];
        string[] Cells(object?[] row) => [.. shown.Select((c, i) => columns[i].Of(row[c]))];

        List<string[]> lines = [[.. columns.Select(column => column.Heading)], .. sample.Select(Cells)];
        int[] widths = [.. columns.Select((_, i) => lines.Max(cells => cells[i].Length))];
        var line = new StringBuilder();

        void WriteLine(string[] cells)
        {
            line.Clear();
            for (int i = 0; i < cells.Length; i++)
            {
                widths[i] = Math.Max(widths[i], cells[i].Length);
                int padding = widths[i] - cells[i].Length, before = columns[i].IsNumeric ? padding : 0;
                line.Append(' ', before).Append(cells[i]).Append(' ', padding - before).Append(Gap);
            }
            while (line.Length > 0 && line[^1] == ' ')
                line.Length--;
            writer.WriteLine(line);
        }

        if (table.Caption is { } caption)
            writer.WriteLine(CellText.Harmless(caption, keepLineBreaks: true));
        lines.ForEach(WriteLine);
        while (sample.Count == SampleRows && rows.MoveNext())
            WriteLine(Cells(rows.Current));
    }
}
