namespace NetSurv.Population;

/// <summary>Arranges the rows of long tables by stratum, year and age, and refuses gaps and duplicates.</summary>
internal sealed class PopulationBuilder
{
    /// <summary>From this age on, published tables end or run out of people, and the last known rate is carried on.</summary>
    private const int OldAge = 85;

    private readonly string name;
    private readonly IReadOnlyList<LifeTablePart> parts;
    private readonly int[] years;
    private readonly int[] ages;
    private readonly int[] tableAges;
    private readonly List<LifeTableKey> keys;
    private readonly List<string> passedOver;
    private readonly List<Note> notes = [];
    private readonly double[] rates;
    private int carried;
    private int firstCarriedAge = int.MaxValue;

    private PopulationBuilder(string name, IReadOnlyList<LifeTablePart> parts)
    {
        this.name = name;
        this.parts = parts;
        if (parts.Any(part => part.Years is not null) && parts.FirstOrDefault(part => part.Years is null) is { } undated)
        {
            throw new InputException(
                Code.LifeTableLayout,
                $"{undated.Table.Source.Name} has no year, but other parts of the life table have. Give it a year column.");
        }

        ages = Array.ConvertAll(Joined(part => part.Ages), band => band.First);
        years = HasYears ? LifeTableBands.StandingYears(Joined(part => part.Years!), notes) : new int[ages.Length];
        tableAges = [.. ages.Distinct().Order()];
        keys = LifeTableKeys.Choose(parts, years, ages, out passedOver);
        rates = LifeTableBands.Rates(parts, tableAges);
    }

    private bool HasYears => parts[0].Years is not null;

    public static PopulationTable Build(string name, IReadOnlyList<LifeTablePart> parts) => new PopulationBuilder(name, parts).Build();

    private Band[] Joined(Func<LifeTablePart, Band[]> bands) => parts is [var only] ? bands(only) : [.. parts.SelectMany(bands)];

    private PopulationTable Build()
    {
        foreach (var key in keys)
        {
            if (Array.IndexOf(key.Codes, -1) is >= 0 and var row)
                throw new InputException(Code.LifeTableLayout, $"{Locate(row)}: the life table's key {key.Name} is missing.");
            if (tableAges.Length > 2
                && key.Codes.CountBy(code => code).FirstOrDefault(code => code.Value == 1) is { Value: 1, Key: var stray })
            {
                throw new InputException(
                    Code.LifeTableLayout,
                    $"{Locate(Array.IndexOf(key.Codes, stray))}: {key.Name} is '{key.Values[stray]}', as in no other row. Correct it.");
            }
        }
        int[] stratumOf = LifeTableKeys.Combine(keys, ages.Length);
        int[] rows = [.. Enumerable.Range(0, ages.Length)];
        long[] order = Array.ConvertAll(rows, row => ((long)stratumOf[row] << 32) | (uint)(years[row] << 8 | ages[row]));
        Array.Sort(order, rows);
        for (int i = 1; i < rows.Length; i++)
        {
            if (order[i] == order[i - 1])
                throw Duplicate(Math.Min(rows[i - 1], rows[i]), Math.Max(rows[i - 1], rows[i]));
        }
        LifeTableBands.CheckAges(name, parts, tableAges);

        var strata = Runs(rows, stratumOf).Select(Stratum).ToList();
        CheckYears(strata);
        CheckUnits();
        if (carried > 0)
        {
            notes.Add(new(
                Code.LifeTableReading, $"The life table gives no rate for {Words.Count(carried, "cell")} at ages from {firstCarriedAge}. " +
                "Each takes the rate of the age before."));
        }
        string[] keyNames = [.. keys.Select(key => key.Name)];
        string understood = $"Life table {name}: {PopulationTable.Coverage(keyNames, strata)}; {Origin()}." +
            (passedOver.Count > 0 ? $" Not needed as keys: {Words.List(passedOver)}." : "");
        var fileNotes = parts.SelectMany(part => part.Table.Notes).Distinct();
        return new(name, keyNames, strata) { Notes = [new(Code.LifeTableReading, understood), .. fileNotes, .. notes] };
    }

    private string Origin() => string.Join(" and ", parts.GroupBy(part => part.Kind).Select(kind => kind.Key switch
    {
        LifeTableRole.Rate => "rates",
        LifeTableRole.Survival => "survival probabilities",
        _ => "death probabilities",
    } + $" from column {Words.List(kind.Select(part => part.Figures.Name).Distinct(), 4)}"));

    private static IEnumerable<ArraySegment<int>> Runs(ArraySegment<int> rows, int[] codes)
    {
        for (int start = 0, end = 1; start < rows.Count; end++)
        {
            if (end < rows.Count && codes[rows[end]] == codes[rows[start]])
                continue;
            yield return rows[start..end];
            start = end;
        }
    }

    private PopulationStratum Stratum(ArraySegment<int> rows)
    {
        // A year without any figure, as in wartime, is a year that the table does not have.
        var byYear = Runs(rows, years).Where(year => !year.All(row => double.IsNaN(rates[row]))).ToList();
        if (byYear.Count == 0)
            throw new InputException(
                Code.LifeTableFigures, $"{Locate(rows[0])}: the life table has no figure for {Cell(rows[0], ages[rows[0]])}.");
        int count = byYear.Max(year => year.Count);
        var grid = new double[byYear.Count * count];
        for (int y = 0; y < byYear.Count; y++)
            FillYear(byYear[y], grid.AsSpan(y * count, count));
        return new([.. keys.Select(key => key.Values[key.Codes[rows[0]]])], HasYears ? [.. byYear.Select(year => years[year[0]])] : [],
            tableAges[..count], grid);
    }

    private void FillYear(ArraySegment<int> rows, Span<double> grid)
    {
        for (int a = 0; a < tableAges.Length; a++)
        {
            if (a < rows.Count ? ages[rows[a]] != tableAges[a] : tableAges[rows.Count - 1] < OldAge)
                throw new InputException(
                    Code.LifeTableFigures, $"The life table {name} has no row for {Cell(rows[0], tableAges[a])}. Add it.");
            if (a >= grid.Length)
                break;
            grid[a] = a < rows.Count ? rates[rows[a]] : double.NaN;
            if (double.IsFinite(grid[a]))
                continue;
            if (a == 0 || (tableAges[a] < OldAge && a < tableAges.Length - 1))
                throw new InputException(
                    Code.LifeTableFigures, $"{Locate(rows[a])}: the life table has no usable figure for {Cell(rows[a], tableAges[a])}.");
            grid[a] = grid[a - 1];
            carried++;
            firstCarriedAge = Math.Min(firstCarriedAge, tableAges[a]);
        }
    }

    private void CheckYears(List<PopulationStratum> strata)
    {
        int[] all = [.. strata.SelectMany(stratum => stratum.Years).Distinct().Order()];
        foreach (var stratum in strata)
        {
            int first = Array.IndexOf(all, stratum.FirstYear);
            for (int y = 0; y < stratum.Years.Length; y++)
            {
                if (stratum.Years[y] == all[first + y])
                    continue;
                string which = string.Join(", ", keys.Select((key, k) => $"{key.Name} {stratum.Values[k]}"));
                throw new InputException(
                    Code.LifeTableFigures,
                    $"The life table {name} has no rows for {which}, year {all[first + y]}, though it has that year for others. Add them.");
            }
        }
        int[] steps = [.. all.Skip(1).Select((year, y) => year - all[y])];
        if (steps.Contains(1) && Array.FindIndex(steps, step => step > 1) is >= 0 and var gap)
        {
            notes.Add(new(Code.LifeTableReading, $"The life table skips years, first between {all[gap]} and {all[gap + 1]}. " +
                "A year's rates hold until the next year that it has."));
        }
    }

    private void CheckUnits()
    {
        int young = 0, huge = 0;
        double highestOld = 0;
        for (int row = 0; row < rates.Length; row++)
        {
            young += ages[row] < OldAge ? 1 : 0;
            huge += ages[row] < OldAge && rates[row] > 1 && double.IsFinite(rates[row]) ? 1 : 0;
            if (ages[row] >= OldAge && rates[row] > highestOld)
                highestOld = rates[row];
        }
        if (huge > 5 && huge > young / 10)
        {
            throw new InputException(
                Code.LifeTableFigures,
                $"Column {Mention.Column(parts[0].Figures.Name)} of {name} has rates above 1 at ages under {OldAge}, so it is " +
                "not in deaths per person-year. If it is per 1,000 or per 100,000, divide it by that.");
        }
        if (highestOld is > 0 and < 0.005)
            notes.Add(Note.Warning(
                Code.LifeTableFigures,
                $"The life table's rates stay under 0.005 even past age {OldAge}. They must be per year, not per day."));
    }

    private InputException Duplicate(int first, int second) =>
        new(Code.LifeTableFigures, $"The life table has two rows for {Cell(first, ages[first])}: {Locate(first)} and {Locate(second)}. " +
            "Remove one, or add the column that tells them apart.");

    private string Cell(int row, int age) => string.Join(", ", keys.Select(key => $"{key.Name} {key.Values[key.Codes[row]]}")
        .Concat(HasYears ? [$"year {years[row]}"] : []).Append($"age {age}"));

    private string Locate(int row)
    {
        int p = 0;
        for (; row >= parts[p].Table.RowCount; p++)
            row -= parts[p].Table.RowCount;
        return parts[p].Table.Locate(row);
    }
}
