using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>Finds the tables in a grid: each is titles, rows of headings, and rows of figures with any subtitles between them.</summary>
internal sealed class TableFinder(CellGrid grid)
{
    private const int MostHeadingRows = 8;

    private readonly RowKinds kinds = new(grid);

    public IEnumerable<HeadedTable> Tables()
    {
        List<string> earlierTitles = [];
        foreach (var block in Blocks())
        {
            var table = ToTable(block) with { EarlierTitles = [.. earlierTitles] };
            earlierTitles = [.. table.Titles, .. earlierTitles.Take(HeaderRow.SampleRows)];
            yield return table.WithKeysApart();
        }
    }

    /// <summary>Whatever follows the last row of figures is footnotes.</summary>
    private List<Block> Blocks()
    {
        List<Block> blocks = [];
        List<int> pending = [];
        for (int row = 0; row < grid.RowCount; row++)
        {
            if (!kinds.IsFigures(row, followsFigures: blocks.Count > 0))
            {
                pending.Add(row);
                continue;
            }
            if (blocks.Count == 0 || (pending.Count > 0 && pending.Exists(kinds.IsHeadings)))
                blocks.Add(Start(pending));
            else
                AddSubtitles(blocks[^1], pending);
            blocks[^1].Rows.Add(row);
            pending.Clear();
        }
        return blocks.Count > 0 ? blocks : [Start(pending)];
    }

    /// <summary>Going up from the figures, there are subtitles, then headings, and then titles.</summary>
    private Block Start(List<int> above)
    {
        int end = above.FindLastIndex(row => !IsLine(row) || NamesAge(row)) + 1;
        int start = Math.Max(0, end - 1);
        while (start > 0 && end - start < MostHeadingRows && MayBeHeadings(above[start - 1]))
            start--;
        var block = end == 0 ? new Block(above[..], []) : new Block(above[..start], above[start..end]);
        AddSubtitles(block, end == 0 ? [] : above[end..]);
        return block;
    }

    /// <summary>Split at spaces, the words of a title do not stand over any column.</summary>
    private bool MayBeHeadings(int row) => grid.Delimiter != ' ' && (!IsLine(row) || CellGrid.IsBlank(grid[row][0]) || NamesAge(row));

    private bool IsLine(int row) => HeaderRow.Filled(grid.Texts(row)) == 1;

    private bool NamesAge(int row) => Line(row) is { Length: <= 20 } line && LifeTableWords.Suggests(line, LifeTableRole.Age);

    private string Line(int row) => string.Join(' ', grid.Texts(row).Where(text => text.Length > 0));

    private void AddSubtitles(Block block, List<int> rows)
    {
        foreach (int row in rows)
            block.Subtitles.Add((block.Rows.Count, Line(row)));
    }

    private HeadedTable ToTable(Block block)
    {
        int width = block.Headings.Select(row => grid[row].Length).DefaultIfEmpty(0).Max();
        InputException.RefuseIf(width == 0 && grid.Sheet is null, Code.LifeTableLayout,
            $"{grid.Name} has no row of column names above its figures. Its first line is '{Line(0)}'. Add names such as age and qx.");
        string[] Padded(int row) => [.. Enumerable.Range(0, width).Select(c => grid.TextOf(grid.At(row, c)))];
        string[][] headings = [.. block.Headings.Select(Padded)];
        if (grid.Sheet is null)
            CheckWidths(block.Rows, headings);

        grid.Job.CheckMemory(block.Rows.Count, width);
        var source = new TableSource(grid.Name) { Place = row => grid.Place(block.Rows[row]) };
        Column[] columns = [.. Enumerable.Range(0, width).Select(c => grid.ToColumn(block.Rows, c, source))];

        // A title with commas in it looks like a row of headings, so those rows count as both.
        var titles = block.Titles.Concat(block.Headings.SkipLast(1)).Reverse().Select(Line);
        return new(grid.Job, source, block.Rows.Count, headings, columns)
        {
            Sheet = grid.Sheet,
            Titles = [.. titles],
            Subtitles = block.Subtitles,
        };
    }

    /// <summary>In a text file, a row with a cell too few or too many would have its figures under the wrong headings.</summary>
    private void CheckWidths(List<int> rows, string[][] headings)
    {
        int named = Array.FindLastIndex(headings[^1], heading => heading.Length > 0) + 1;
        foreach (int row in rows)
        {
            var cells = grid[row];
            int filled = cells.Length;
            while (CellGrid.IsBlank(cells[filled - 1]))
                filled--;
            if (cells.Length < named || filled > headings[0].Length)
            {
                string place = $"{grid.Name}, {Mention.Place(grid.Place(row))}";
                throw CsvReader.WrongWidth(place, cells.Length < named ? cells.Length : filled, named, grid.Delimiter ?? ',');
            }
        }
    }

    /// <summary>One table's rows in the grid.</summary>
    private sealed record Block(List<int> Titles, List<int> Headings)
    {
        public List<int> Rows { get; } = [];

        public List<(int Row, string Text)> Subtitles { get; } = [];
    }
}
