using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>Places each row of a table in the population table.</summary>
internal static class PopulationJoin
{
    public const double OldestAge = 125;

    /// <summary>Looks at the whole table, before any row is left out: among women alone, a 0/1 coding would pass for men.</summary>
    public static void CheckKeys(CohortRules rules, Table data)
    {
        if (rules.Options.Population is not { } population)
            return;
        foreach (var (position, key) in population.Keys.Index())
        {
            var match = new KeyMatch(population, position);
            if (data.Find(key) is not { } column)
            {
                string example = double.TryParse(match.Values[0], out _) ? match.Values[0] : $"\"{match.Values[0]}\"";
                throw new InputException(
                    Code.UnknownColumn,
                    $"The life table {population.Name} has rates by {key} ({Words.List(match.Values)}), but {data.Source.Name} has no " +
                    $"column {Mention.Column(key)}. " +
                    $"Name one with ⟦Let='{key}=COLUMN'⟧, or give everyone one value with ⟦Let='{key}={example}'⟧.");
            }
            if (match.MatchesByMeaning && column is { Kind: ColumnKind.Number, Labels: null } && column.Distinct(2) is [0, 1])
                throw Unmatched(population, match, column, data, Array.IndexOf(column.Values, 0));
        }
    }

    /// <summary>Links rows that have every value they need. With exit times, also checks the ages that are reached.</summary>
    public static PopulationLink Link(CohortRules rules, Table data, List<Note> notes, double[]? exit = null, RunContext? run = null)
    {
        var population = rules.Options.Population!;
        double[] years = Years(rules, data), ages = Ages(rules, data);
        run ??= RunContext.Default.Inner;
        run.ForBlocks(ages.Length, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                double time = exit?[row] ?? 0;
                if (!(ages[row] >= 0 && ages[row] + time <= OldestAge))
                    throw ImpossibleAge(rules, data, row, ages, exit ?? new double[ages.Length]);
            }
        });
        RateGrid[] grids =
            [.. Enumerable.Range(0, population.Strata.Count).Select(stratum => population.Grid(stratum, rules.Options.MaxAge))];
        return new(population, grids, Strata(population, data, notes, run), ages, years);
    }

    /// <summary>Decimal years at time zero; zero for a table without calendar time.</summary>
    public static double[] Years(CohortRules rules, Table data) =>
        rules.Options.Population!.HasYears ? DecimalYears((rules.Year ?? rules.Origin)!, data) : new double[data.RowCount];

    /// <summary>Ages at time zero, not yet checked.</summary>
    public static double[] Ages(CohortRules rules, Table data) => rules.Age?.Numbers(data) ?? AgesFromBirth(rules, data);

    private static double[] DecimalYears(Expression expression, Table data)
    {
        var column = expression.NumbersOrDates(data);
        double[] years = column.Kind == ColumnKind.Date ? Array.ConvertAll(column.Values, Dates.DecimalYear) : column.Values;
        int row = 0;
        while (row < years.Length && years[row] is >= 1600 and <= 2300)
            row++;
        return row == years.Length ? years : throw new InputException(
            Code.InvalidValue,
            $"{data.Locate(row)}: {expression} gives {column.Format(column.Values[row])}, which is not a plausible calendar time. " +
            "Give ⟦Year⟧ as a date or a four-digit year.");
    }

    private static double[] AgesFromBirth(CohortRules rules, Table data)
    {
        var zero = (rules.Origin ?? rules.Year)!;
        var birth = rules.Birth!.NumbersOrDates(data);
        var start = zero.NumbersOrDates(data);
        return birth.Kind == ColumnKind.Date && start.Kind == ColumnKind.Date
            ? [.. start.Values.Zip(birth.Values, (to, from) => (to - from) / rules.Options.YearLength)]
            : [.. DecimalYears(zero, data).Zip(DecimalYears(rules.Birth, data), (to, from) => to - from)];
    }

    private static InputException ImpossibleAge(CohortRules rules, Table data, int row, double[] ages, double[] times)
    {
        var source = (rules.Age ?? rules.Birth)!;
        double age = ages[row], time = times[row];
        if (age < 0 || (rules.Birth is not null && age > OldestAge))
        {
            return new(
                Code.InvalidValue,
                $"{data.Locate(row)}: {source} gives an age of {Words.Number(age)} at time zero. " +
                "Correct the row, or leave it out with ⟦Where⟧.");
        }

        string fault = $"{data.Locate(row)}: this patient would reach age {Words.Number(age + time)} (age {Words.Number(age)} plus " +
            $"{Words.Number(time)} years).";
        var suspect = age > OldestAge ? source : rules.Time;
        if (suspect is null)
            return new(Code.InvalidValue, $"{fault} Check the dates, and ⟦DaysPerYear⟧.");

        // Wrong units make many values too large. Advice to divide would be harmful where one value, such as 999, stands for unknown.
        double[] values = age > OldestAge ? ages : times;
        var impossible = Enumerable.Range(0, ages.Length).Where(other => ages[other] + times[other] > OldestAge).ToList();
        bool standsAlone = impossible.Count < ages.Length / 2 && impossible.TrueForAll(other => values[other] == values[row]);
        return new(
            Code.InvalidValue,
            standsAlone
                ? $"{fault} No other value of {suspect} is impossible. " +
                  "Correct it; or, if it means unknown, leave such rows out with ⟦Where⟧."
                : $"{fault} Times and ages must be in years. If they are in days, use {suspect.Option} '{suspect.AsOperand}/365.25'; " +
                  $"if in months, {suspect.Option} '{suspect.AsOperand}/12'. Where age is itself the time scale, age at time zero is 0.");
    }

    /// <summary>
    /// Each row's position among the table's strata. Rows and strata are narrowed down one key at a time, so that no table of all
    /// combinations is needed: each holds the number of its combination of the keys so far.
    /// </summary>
    public static int[] Strata(PopulationTable population, Table data, List<Note> notes, RunContext run)
    {
        int[] ofRows = HugePages.Cleared<int>(data.RowCount);
        var ofStrata = new int[population.Strata.Count];
        foreach (var (position, key) in population.Keys.Index())
        {
            var match = new KeyMatch(population, position);
            var column = data[key];
            int width = match.Values.Length;
            int[] narrowed = NarrowStrata(population, position, match, ofStrata);

            // A column with more values than this has one that the table lacks, and the first such row is refused.
            var levels = new Levels(column.Distinct(width + 100));
            int[] found = [.. levels.Values.Select(value => match.Find(column, value))];
            run.ForBlocks(ofRows.Length, (start, end) =>
            {
                double[] values = column.Values;
                for (int row = start; row < end; row++)
                {
                    int level = levels.IndexOf(values[row]);
                    if (level < 0 || found[level] < 0)
                        throw Unmatched(population, match, column, data, row);
                    ofRows[row] = narrowed[ofRows[row] * width + found[level]];
                    if (ofRows[row] < 0)
                        throw NoSuchCombination(population, data, row);
                }
            });
            notes.AddRange(AboutCoding(match, column, [.. levels.Values.Zip(found).Where(pair => pair.Second >= 0)]));
        }

        // Every stratum has its own combination, so the numbers given in order of appearance are the strata's positions.
        return ofRows;
    }

    private static IEnumerable<Note> AboutCoding(KeyMatch match, Column column, (double Value, int Match)[] matched)
    {
        string[] guesses = [.. matched.Where(pair => match.IgnoresLabel(column, pair.Value, pair.Match))
            .Select(pair => $"{column.Format(pair.Value)} ({column.Display(pair.Value)}) is read as {match.Values[pair.Match]}")];
        if (guesses.Length > 0)
        {
            yield return Note.Warning(
                Code.SexCoding,
                $"The labels of {column.Name} are not understood, so {string.Join(" and ", guesses)}. " +
                "If that is wrong, recode with ⟦Let⟧.");
        }
        else if (matched.Any(pair => match.AssumesCoding(column, pair.Value, pair.Match)))
        {
            yield return Note.Of(Code.SexCoding, $"To match {column.Name} to the life table, 1 is read as male and 2 as female.");
        }
    }

    /// <summary>
    /// Renumbers the strata's combinations to take in one more key. Returns the new number for each old one and each value of that key,
    /// or -1 where the table has no such stratum.
    /// </summary>
    private static int[] NarrowStrata(PopulationTable population, int key, KeyMatch match, int[] combinations)
    {
        int width = match.Values.Length;
        var narrowed = new int[(combinations.Max() + 1) * width];
        Array.Fill(narrowed, -1);
        int count = 0;
        for (int stratum = 0; stratum < combinations.Length; stratum++)
        {
            int slot = combinations[stratum] * width + Array.IndexOf(match.Values, population.Strata[stratum].Values[key]);
            if (narrowed[slot] < 0)
                narrowed[slot] = count++;
            combinations[stratum] = narrowed[slot];
        }
        return narrowed;
    }

    private static InputException Unmatched(PopulationTable population, KeyMatch match, Column column, Table data, int row) => new(
        Code.UnknownLevel,
        $"{data.Locate(row)}: {column.Name} is {column.Format(column.Values[row])}, which the life table {population.Name} lacks. " +
        $"The data have {Words.List(column.Distinct(50).Select(column.Format))}; the table has {Words.List(match.Values)}. " +
        RecodingAdvice(match, column, row));

    /// <summary>Which sex a 0 stands for differs between registries, so the advice gives both recodings and favours neither.</summary>
    private static string RecodingAdvice(KeyMatch match, Column column, int row)
    {
        string name = column.Name;
        if (!match.MatchesByMeaning || column.Kind != ColumnKind.Number)
        {
            string nearest = column.Kind == ColumnKind.Text ? Words.Suggestion(column.Format(column.Values[row]), match.Values) : "";
            return $"{nearest} Recode with ⟦Let⟧, or leave rows out with ⟦Where⟧.".TrimStart();
        }
        if (column.Labels?.GetValueOrDefault(column.Values[row]) is { } label)
        {
            return $"Its label, {label}, is not a known word for a sex. Say which code is which, as in " +
                $"⟦Let='{name}=if({name} == CODE, \"female\", \"male\")'⟧, and leave out rows of unknown sex with ⟦Where⟧.";
        }
        if (column.Distinct(2) is not ([0] or [0, 1]))
            return "1 is read as male and 2 as female. Recode with ⟦Let⟧, or leave the other rows out with ⟦Where⟧.";
        return $"Look up what the codes mean. If 0 is female, give ⟦Let='{name}=if({name} == 0, \"female\", \"male\")'⟧; " +
            $"if 0 is male, give ⟦Let='{name}=if({name} == 0, \"male\", \"female\")'⟧.";
    }

    private static InputException NoSuchCombination(PopulationTable population, Table data, int row) => new(
        Code.UnknownLevel,
        $"{data.Locate(row)}: the life table {population.Name} has no rates for " +
        $"{string.Join(", ", population.Keys.Select(key => $"{key}={data[key].Format(data[key].Values[row])}"))}. " +
            "Add them, or leave such rows out with ⟦Where⟧.");
}
