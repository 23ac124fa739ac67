using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>Gives each column one <see cref="Heading"/> from the several rows of headings above it.</summary>
internal sealed class HeadingRows
{
    private readonly IReadOnlyList<string[]> rows;

    public HeadingRows(IReadOnlyList<string[]> rows, int width)
    {
        this.rows = rows;
        Names = [.. Enumerable.Range(0, width).Select(OwnName)];
    }

    /// <summary>Each column's nearest heading, above any unit.</summary>
    public string[] Names { get; }

    /// <summary>All that stands above a column, from the top down.</summary>
    public string FullText(int column) => string.Join(' ', rows.Select(row => row[column]).Where(cell => cell.Length > 0));

    public Heading[] Parse(KeyColumns keys)
    {
        bool lettersMislead = Sex.HasAmbiguousLetters(Names);
        Heading[] headings = [.. Names.Select(name => lettersMislead && name.Length == 1 ? new(name) : Heading.Parse(name, keys))];
        foreach (string[] row in rows.Reverse().Skip(1))
        {
            var above = Spread(row, Shared(row, keys));
            for (int c = 0; c < headings.Length; c++)
            {
                if (above[c] is { } upper && Names[c].Length > 0)
                    headings[c] = headings[c].Under(upper);
            }
        }
        return headings;
    }

    /// <summary>A unit such as "no." or "years" names the column only if nothing better stands above it.</summary>
    private string OwnName(int column)
    {
        string[] cells = [.. rows.Select(row => row[column]).Where(cell => cell.Length > 0).Reverse()];
        if (cells is not [var lowest, ..] || !LifeTableWords.IsUnit(lowest))
            return cells.FirstOrDefault("");
        if (cells.FirstOrDefault(cell => !LifeTableWords.IsUnit(cell)) is not { } above)
            return lowest;
        var (own, upper) = (LifeTableWords.MeaningOf(lowest), LifeTableWords.MeaningOf(above));
        bool isOwnBetter = own.IsRateOrProbability ? !upper.IsRateOrProbability : own.Role == LifeTableRole.Year && upper.Role == default;
        return isOwnBetter ? lowest : above;
    }

    /// <summary>
    /// What each cell of an upper row says of the columns below it. One sex or year alone in a row is part of a title,
    /// and so is a function in the first column.
    /// </summary>
    private static Heading?[] Shared(string[] row, KeyColumns keys)
    {
        Heading[] cells = Array.ConvertAll(row, cell => Heading.Parse(cell, keys));
        bool hasSexes = cells.Select(cell => cell.Sex).OfType<string>().Distinct().Count() > 1;
        bool hasBands = cells.Count(cell => cell.Stem.Length == 0 && (cell.Year ?? cell.Age) is not null) > 1;
        Heading? Of(Heading cell, int column)
        {
            bool isFunction = column > 0 && LifeTableWords.MeaningOf(cell.Stem).IsFunction;
            bool isBand = hasBands && cell.Stem.Length == 0;
            var shared = new Heading(
                isFunction ? cell.Stem : "", hasSexes ? cell.Sex : null, isBand ? cell.Year : null, isBand ? cell.Age : null);
            return shared.IsPlain && !isFunction ? null : shared;
        }

        return [.. cells.Select(Of)];
    }

    /// <summary>
    /// A cell holds until the next one in its row. It may also be centred over its columns,
    /// so where a name repeats once for each cell, they are paired in order.
    /// </summary>
    private Heading?[] Spread(string[] row, Heading?[] shared)
    {
        var spread = new Heading?[row.Length];
        for (int c = 0; c < row.Length; c++)
            spread[c] = row[c].Length > 0 || c == 0 ? shared[c] : spread[c - 1];
        Heading[] groups = [.. shared.OfType<Heading>()];
        foreach (var namesakes in Enumerable.Range(0, row.Length).GroupBy(c => Names[c]))
        {
            if (groups.Length < 2 || namesakes.Count() != groups.Length)
                continue;
            foreach (var (column, group) in namesakes.Zip(groups))
                spread[column] = group;
        }
        return spread;
    }
}
