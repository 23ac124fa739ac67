namespace NetSurv.Population;

/// <summary>The rows of all parts of a life table, numbered through.</summary>
internal sealed class LifeTableRows
{
    /// <summary>The number of each part's first row.</summary>
    private readonly int[] starts;

    public LifeTableRows(IReadOnlyList<LifeTablePart> parts, List<Note> notes)
    {
        Parts = parts;
        HasYears = parts.Any(part => part.Years is not null);
        if (HasYears && parts.FirstOrDefault(part => part.Years is null) is { } undated)
        {
            throw new InputException(Code.LifeTableLayout,
                $"{undated.Table.Source.Name} has no year, but other parts of the life table have. Give it a year column.");
        }

        starts = new int[parts.Count];
        for (int p = 1; p < parts.Count; p++)
            starts[p] = starts[p - 1] + parts[p - 1].Table.RowCount;
        AgeBands = LifeTableBands.ByTheirStarts(Joined(part => part.Ages), notes);
        Ages = Array.ConvertAll(AgeBands, band => band.First);
        Years = HasYears ? LifeTableBands.StandingYears(Joined(part => part.Years!), notes) : new int[Ages.Length];
        DistinctAges = [.. Ages.Distinct().Order()];
        Figures = Joined(part => part.Figures.Values);
    }

    public IReadOnlyList<LifeTablePart> Parts { get; }

    public int Count => Ages.Length;

    public bool HasYears { get; }

    public Band[] AgeBands { get; }

    /// <summary>The age from which each row holds.</summary>
    public int[] Ages { get; }

    /// <summary>The year from which each row holds; 0 in a table without years.</summary>
    public int[] Years { get; }

    /// <summary>In rising order.</summary>
    public int[] DistinctAges { get; }

    /// <summary>Each row's figure, of its part's kind.</summary>
    public double[] Figures { get; }

    public LifeTablePart PartOf(int row) => Parts[PositionOfPart(row)];

    public string Locate(int row) => PartOf(row).Table.Locate(row - starts[PositionOfPart(row)]);

    private int PositionOfPart(int row)
    {
        int found = Array.BinarySearch(starts, row);
        return found >= 0 ? found : ~found - 1;
    }

    private T[] Joined<T>(Func<LifeTablePart, T[]> values) => Parts is [var only] ? values(only) : [.. Parts.SelectMany(values)];
}
