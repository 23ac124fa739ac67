namespace NetSurv.Population;

/// <summary>Arranges the rows of long tables by stratum, year and age, and refuses gaps and duplicates.</summary>
internal sealed class PopulationBuilder
{
    /// <summary>From this age on, published tables end or run out of people, and the last known rate is carried on.</summary>
    private const int OldAge = 85;

    private readonly string name;
    private readonly double? scale;
    private readonly List<Note> notes = [];
    private readonly LifeTableRows rows;
    private readonly List<LifeTableKey> keys;
    private readonly List<string> passedOver;
    private readonly LifeTableRates rates;
    private int carriedCells;
    private int firstCarriedAge = int.MaxValue;

    private PopulationBuilder(string name, IReadOnlyList<LongTable> tables, PopulationOptions options)
    {
        this.name = name;
        scale = options.PopulationScale;
        InputException.RefuseIf(
            scale is { } given && !(given > 0 && double.IsFinite(given)), Code.InvalidOption, "⟦PopulationScale⟧ must be above 0.");
        rows = new(LifeTableParts.Of(tables, options, notes), notes);
        keys = LifeTableKeys.Choose(rows, out passedOver);
        rates = new(rows, scale ?? 1);
    }

    public static PopulationTable Build(string name, IReadOnlyList<LongTable> tables, PopulationOptions options) =>
        new PopulationBuilder(name, tables, options).Build();

    /// <summary>A fault may lie in a part of a large file that the user does not need.</summary>
    private string OrSelect => keys.Find(key => !Sex.IsKey(key.Name) && key.Values.Length > 1) is { } key
        ? $" If only one {key.Name} is needed, pick it with ⟦PopulationWhere⟧."
        : "";

    private PopulationTable Build()
    {
        keys.ForEach(CheckKey);
        int[] stratumOf = LifeTableKeys.Combine(keys, rows.Count);
        int[] sorted = SortedRows(stratumOf);
        LifeTableBands.CheckAges(name, rows);

        var strata = Runs(sorted, stratumOf).Select(Stratum).ToList();
        CheckYears(strata);
        string[] keyNames = [.. keys.Select(key => key.Name)];
        bool areProbabilities = rows.Parts.All(part => part.Kind is LifeTableRole.Death or LifeTableRole.Survival);
        notes.AddRange(new LifeTablePlausibility(name, keyNames, strata, scale).Check(areProbabilities));
        if (carriedCells > 0)
        {
            notes.Add(Note.Of(Code.LifeTableReading, $"The life table gives no rate for {Words.Count(carriedCells, "cell")} " +
                $"at ages from {firstCarriedAge}. Each takes the rate of the age before."));
        }

        string understood = $"Life table {name}: {PopulationTable.Coverage(keyNames, strata)}; {Origin()}." +
            (passedOver.Count > 0 ? $" Not needed as keys: {Words.List(passedOver)}." : "");
        var fileNotes = rows.Parts.SelectMany(part => part.Table.Notes);
        return new(name, keyNames, strata) { Notes = [Note.Of(Code.LifeTableReading, understood), .. fileNotes.Concat(notes).Distinct()] };
    }

    private string Origin()
    {
        static string Noun(LifeTableRole kind) => kind switch
        {
            LifeTableRole.Rate => "rates",
            LifeTableRole.Survival => "survival probabilities",
            LifeTableRole.Survivors => "survivors",
            _ => "death probabilities",
        };

        var namesByKind = rows.Parts.GroupBy(part => part.Kind, part => part.Figures.Name);
        var origins = namesByKind.Select(names => $"{Noun(names.Key)} from column {Words.List(names.Distinct(), 4)}");
        string scaled = scale is { } given ? $", multiplied by {Words.Number(given, 7)}" : "";
        return string.Join(" and ", origins) + scaled;
    }

    private void CheckKey(LifeTableKey key)
    {
        if (key.HasGaps)
        {
            throw new InputException(
                Code.LifeTableLayout, $"{rows.Locate(Array.IndexOf(key.Codes, -1))}: the life table's key {key.Name} is missing.");
        }
        var (rarest, count) = key.Codes.CountBy(code => code).MinBy(code => code.Value);
        if (count == 1 && rows.DistinctAges.Length > 2)
        {
            throw new InputException(Code.LifeTableLayout,
                $"{rows.Locate(Array.IndexOf(key.Codes, rarest))}: {key.Name} is '{key.Values[rarest]}', as in no other row. Correct it.");
        }
    }

    /// <summary>One row for each stratum, year and age, in that order.</summary>
    private int[] SortedRows(int[] stratumOf)
    {
        int[] sorted = [.. Enumerable.Range(0, rows.Count)];
        long[] cells = Array.ConvertAll(sorted, row => ((long)stratumOf[row] << 32) | (uint)(rows.Years[row] << 8 | rows.Ages[row]));
        Array.Sort(cells, sorted);
        List<int> distinct = new(sorted.Length);
        for (int i = 0; i < sorted.Length; i++)
        {
            if (i > 0 && cells[i] == cells[i - 1])
                distinct[^1] = OneOf(Math.Min(distinct[^1], sorted[i]), Math.Max(distinct[^1], sorted[i]));
            else
                distinct.Add(sorted[i]);
        }
        return [.. distinct];
    }

    /// <summary>A table may have both "85" and "85 and over". The open band serves only where the closed one has no figure.</summary>
    private int OneOf(int first, int second)
    {
        if (rows.AgeBands[first].IsOpen == rows.AgeBands[second].IsOpen)
            throw Duplicate(first, second);
        var (open, closed) = rows.AgeBands[first].IsOpen ? (first, second) : (second, first);
        return double.IsNaN(rows.Figures[closed]) ? open : closed;
    }

    /// <summary>The stretches of rows that have the same code.</summary>
    private static IEnumerable<ArraySegment<int>> Runs(ArraySegment<int> sorted, int[] codes)
    {
        int start = 0;
        for (int end = 1; end <= sorted.Count; end++)
        {
            if (end < sorted.Count && codes[sorted[end]] == codes[sorted[start]])
                continue;
            yield return sorted[start..end];
            start = end;
        }
    }

    private PopulationStratum Stratum(ArraySegment<int> own)
    {
        // A year without any figure, as in wartime, is a year that the table does not have.
        var years = Runs(own, rows.Years).Where(year => !year.All(row => double.IsNaN(rows.Figures[row]))).ToList();
        int first = own[0];
        if (years.Count == 0)
            throw Fault($"{rows.Locate(first)}: the life table has no figure for {Cell(first, rows.Ages[first])}.");

        int ageCount = years.Max(year => year.Count);
        var grid = new double[years.Count * ageCount];
        for (int y = 0; y < years.Count; y++)
        {
            CheckAges(years[y]);
            FillYear(years[y], grid.AsSpan(y * ageCount, ageCount));
        }
        string[] values = [.. keys.Select(key => key.Values[key.Codes[first]])];
        return new(values, rows.HasYears ? [.. years.Select(year => rows.Years[year[0]])] : [], rows.DistinctAges[..ageCount], grid);
    }

    /// <summary>A year has every age of the table, but may end early once it has reached old age.</summary>
    private void CheckAges(ArraySegment<int> year)
    {
        int[] ages = rows.DistinctAges;
        for (int a = 0; a < ages.Length; a++)
        {
            bool isMissing = a < year.Count ? rows.Ages[year[a]] != ages[a] : ages[year.Count - 1] < OldAge;
            if (isMissing)
                throw Fault($"The life table {name} has no row for {Cell(year[0], ages[a])}. Add it.");
        }
    }

    private void FillYear(ArraySegment<int> year, Span<double> grid)
    {
        int[] ages = rows.DistinctAges;
        for (int a = 0; a < grid.Length; a++)
        {
            grid[a] = a < year.Count ? rates.Of(year, a) : double.NaN;
            if (double.IsFinite(grid[a]))
                continue;
            bool mayCarry = a > 0 && (ages[a] >= OldAge || a == ages.Length - 1);
            if (!mayCarry)
                throw Fault($"{rows.Locate(year[a])}: the life table has no usable figure for {Cell(year[a], ages[a])}.");
            grid[a] = grid[a - 1];
            carriedCells++;
            firstCarriedAge = Math.Min(firstCarriedAge, ages[a]);
        }
    }

    private void CheckYears(List<PopulationStratum> strata)
    {
        int[] all = [.. strata.SelectMany(stratum => stratum.Years).Distinct().Order()];
        foreach (var stratum in strata)
        {
            int[] lacking = [.. all.Where(year => year > stratum.FirstYear && year < stratum.LastYear).Except(stratum.Years)];
            if (lacking.Length == 0)
                continue;
            string which = string.Join(", ", keys.Select((key, k) => $"{key.Name} {stratum.Values[k]}"));
            throw Fault($"The life table {name} has no rows for {which}, year {lacking[0]}, though it has that year for others. Add them.");
        }

        int[] steps = [.. all.Zip(all.Skip(1), (year, next) => next - year)];
        int gap = Array.FindIndex(steps, step => step > 1);
        if (gap >= 0 && steps.Contains(1))
        {
            notes.Add(Note.Of(Code.LifeTableReading, $"The life table skips years, first between {all[gap]} and {all[gap + 1]}. " +
                "A year's rates hold until the next year that it has."));
        }
    }

    private InputException Duplicate(int first, int second)
    {
        string[] sheets = [.. rows.Parts.Select(part => part.Sheet).OfType<string>().Distinct()];
        string remedy = sheets.Length > 1 && rows.PartOf(first).Sheet != rows.PartOf(second).Sheet
            ? $"Choose a sheet with ⟦PopulationSheets⟧: {Words.List(sheets, 40)}."
            : "Remove one, or add the column that tells them apart.";
        return new(Code.LifeTableFigures,
            $"The life table has two rows for {Cell(first, rows.Ages[first])}: {rows.Locate(first)} and {rows.Locate(second)}. {remedy}");
    }

    private InputException Fault(string message) => new(Code.LifeTableFigures, message + OrSelect);

    private string Cell(int row, int age) => string.Join(", ", keys.Select(key => $"{key.Name} {key.Values[key.Codes[row]]}")
        .Concat(rows.HasYears ? [$"year {rows.Years[row]}"] : []).Append($"age {age}"));
}
