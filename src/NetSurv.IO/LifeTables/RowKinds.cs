using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>Tells rows of figures from rows of headings, by what they have in the columns that mostly hold numbers.</summary>
internal sealed class RowKinds
{
    /// <summary>The rows that are enough to go by.</summary>
    private const int SampleRows = 500;

    private readonly CellGrid grid;
    private readonly bool[] isNumeric;
    private readonly int numericColumns;

    public RowKinds(CellGrid grid)
    {
        this.grid = grid;
        isNumeric = NumericColumns(grid);
        numericColumns = isNumeric.Count(numeric => numeric);
    }

    /// <param name="row">The row.</param>
    /// <param name="followsFigures">Whether rows of figures stand above it. It then gets the benefit of the doubt.</param>
    public bool IsFigures(int row, bool followsFigures)
    {
        var tally = Count(row);
        if (tally.Filled < 2 || tally.IsYears(followsFigures ? 2 : 1) || (!followsFigures && IsAgesAcross(row)))
            return false;
        if (!followsFigures && IsUnits(row))
            return false;
        int figures = tally.Numbers + tally.Missing;
        if (tally.Words == 0)
            return tally.AgeLabels > 0 || (figures > 0 && figures >= Math.Min(2, numericColumns));

        // One word in place of a figure is a slip, which must be pointed out. A sentence beside a number is a footnote.
        return figures > tally.Words || (followsFigures && tally.Numbers == tally.Words && !tally.HasSentence);
    }

    /// <summary>Whether a row between rows of figures starts a new table.</summary>
    public bool IsHeadings(int row)
    {
        var tally = Count(row);
        static bool IsKnown(string text) => LifeTableWords.MeaningOf(text).Role != LifeTableRole.Unknown || Sex.Meaning(text) is not null;
        return tally.Filled >= 2 && (tally.IsYears(2) || (2 * tally.Words >= numericColumns && grid.Texts(row).Any(IsKnown)));
    }

    private static bool[] NumericColumns(CellGrid grid)
    {
        List<int> lead = [];
        for (int row = 0; row < Math.Min(grid.RowCount, SampleRows); row++)
        {
            CellKind[] kinds = Array.ConvertAll(grid[row].ToArray(), grid.KindOf);
            if (!kinds.Any(kind => kind is CellKind.Number or CellKind.Missing))
                continue;
            lead.AddRange(Enumerable.Repeat(0, Math.Max(0, kinds.Length - lead.Count)));
            for (int c = 0; c < kinds.Length; c++)
                lead[c] += kinds[c] switch { CellKind.Number or CellKind.Missing => 2, CellKind.Words => -1, _ => 0 };
        }
        return [.. lead.Select(numbersOverWords => numbersOverWords > 0)];
    }

    /// <summary>In a row of units, a dash is a column without one.</summary>
    private bool IsUnits(int row) => grid.Texts(row).All(text => text is not (":" or "." or "..") && LifeTableWords.IsUnit(text));

    /// <summary>Whether the row has three ages or more in rising order, and no other numbers.</summary>
    private bool IsAgesAcross(int row)
    {
        var cells = grid[row].ToArray().Where(cell => grid.KindOf(cell) is CellKind.Number or CellKind.AgeLabel);
        int[] ages = [.. cells.Select(cell => Band.Parse(grid.TextOf(cell)) is { IsAge: true } band ? band.First : -1)];
        return ages is [>= 0, _, _, ..] && ages.Zip(ages.Skip(1)).All(pair => pair.First < pair.Second)
            && grid.KindOf(grid[row][0]) is CellKind.Words or CellKind.Blank;
    }

    private Tally Count(int row)
    {
        var tally = default(Tally);
        var cells = grid[row];
        for (int c = 0; c < cells.Length; c++)
        {
            var kind = grid.KindOf(cells[c]);
            bool counts = c < isNumeric.Length && isNumeric[c];
            double figure = grid.FigureOf(cells[c]);
            bool isYear = kind == CellKind.PeriodLabel || (figure is >= 1700 and <= 2200 && double.IsInteger(figure));
            tally.Filled += kind == CellKind.Blank ? 0 : 1;
            tally.Years += isYear ? 1 : 0;
            tally.OtherValues += !isYear && kind is CellKind.Number or CellKind.Missing or CellKind.AgeLabel ? 1 : 0;
            tally.AgeLabels += kind == CellKind.AgeLabel ? 1 : 0;
            tally.Numbers += counts && kind == CellKind.Number ? 1 : 0;
            tally.Missing += counts && kind == CellKind.Missing ? 1 : 0;
            tally.Words += counts && kind == CellKind.Words ? 1 : 0;
            tally.HasSentence |= counts && kind == CellKind.Words && grid.TextOf(cells[c]).Contains(' ', StringComparison.Ordinal);
        }
        return tally;
    }

    /// <summary>A row's cells. Numbers, Missing and Words are of the numeric columns only.</summary>
    private record struct Tally(
        int Filled, int Years, int OtherValues, int AgeLabels, int Numbers, int Missing, int Words, bool HasSentence)
    {
        public readonly bool IsYears(int least) => Years >= least && OtherValues == 0;
    }
}
