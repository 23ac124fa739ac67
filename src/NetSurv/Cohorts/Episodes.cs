using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Rules for data in which a person has several rows.</summary>
internal static class Episodes
{
    /// <summary>An age or year at time zero that was worked back from a later one may be out by a few days.</summary>
    private const double SameTimeZero = 0.01;

    /// <summary>About this many entries are looked at, to tell whether rows are episodes.</summary>
    private const int EntriesSampled = 1000;

    /// <summary>
    /// One row for each person of a table that has its derived columns: the earliest, or where the table gives no entries, the first.
    /// Null if the rules or the table name no people. A row without an identifier is a person of its own.
    /// </summary>
    public static int[]? FirstRows(CohortRules rules, Table table)
    {
        bool Has(Expression? value) => value is not null && value.ColumnNames.All(name => table.Find(name) is not null);

        if (!Has(rules.Id))
            return null;
        double[] ids = rules.Id!.Evaluate(table).Values;
        double[]? entries = Has(rules.Entry) ? rules.Entry!.NumbersOrDates(table).Values : null;
        var places = new Dictionary<double, int>();
        List<int> firsts = [];
        for (int row = 0; row < ids.Length; row++)
        {
            if (double.IsNaN(ids[row]) || places.TryAdd(ids[row], firsts.Count))
                firsts.Add(row);
            else if (entries?[row] < entries?[firsts[places[ids[row]]]])
                firsts[places[ids[row]]] = row;
        }
        return [.. firsts];
    }

    /// <summary>Refuses a person whose rows disagree in something that belongs to the person.</summary>
    public static void RequireConsistentPeople(Cohort cohort, CohortRules rules)
    {
        const string AtTimeZero = "It must be the value at time zero, from which every episode's entry and exit are counted.";

        if (rules.Options.Weights is not null)
            RequireConstant(cohort, cohort.Weights!, 0, rules.Weights!, "A frequency weight counts whole people, with all their episodes.");
        if (cohort.Population is not { } population)
            return;
        RequireConstant(cohort, population.Ages, SameTimeZero, (rules.Age ?? rules.Birth)!, AtTimeZero);
        if (population.Table.HasYears)
            RequireConstant(cohort, population.Years, SameTimeZero, (rules.Year ?? rules.Origin)!, AtTimeZero);
    }

    /// <summary>
    /// Whether, in a cohort that names no people, the delayed entries pair off with rows that are censored at the same time and have the
    /// same place in the life table. Without a life table such pairs arise more easily by chance, so nearly all entries must have one.
    /// </summary>
    public static bool LookUnnamed(Cohort cohort)
    {
        if (cohort.Options is not { Id: null, Entry: not null })
            return false;
        bool EntersLate(int row) => cohort.Entry[row] > 0 && cohort.IsFirstEpisode(row);
        Junction At(int row, double time) => cohort.Population is { } link
            ? new(time, link.Strata[row], link.Ages[row], link.Years[row])
            : new(time, 0, 0, 0);

        int[] late = [.. Enumerable.Range(0, cohort.Count).Where(EntersLate)];
        var counts = new Dictionary<Junction, (int Entries, int Exits)>();
        for (int i = 0; i < late.Length; i += 1 + late.Length / EntriesSampled)
            counts.TryAdd(At(late[i], cohort.Entry[late[i]]), (0, 0));

        void Count(Junction junction, int entries, int exits)
        {
            if (counts.TryGetValue(junction, out var known))
                counts[junction] = (known.Entries + entries, known.Exits + exits);
        }

        foreach (int row in late)
            Count(At(row, cohort.Entry[row]), entries: 1, exits: 0);
        double addedByRounding = cohort.Options.RoundingUnit / 2;
        for (int row = 0; row < cohort.Count && late.Length > 0; row++)
        {
            if (!cohort.Outcomes.IsDeath(row) && cohort.IsLastEpisode(row))
                Count(At(row, cohort.Exit[row] - addedByRounding), entries: 0, exits: 1);
        }
        int paired = counts.Values.Sum(count => Math.Min(count.Entries, count.Exits));
        return paired > (cohort.Population is null ? 0.9 : 0.5) * counts.Values.Sum(count => count.Entries);
    }

    private static void RequireConstant(Cohort cohort, double[] values, double tolerance, Expression source, string rule)
    {
        for (int row = 1; row < cohort.Count; row++)
        {
            if (cohort.IsFirstEpisode(row) || Math.Abs(values[row] - values[row - 1]) <= tolerance)
                continue;
            throw new InputException(
                Code.Episodes,
                $"{cohort.Data.Locate(row)}: {source} gives {Words.Number(values[row], 7)}, but {Words.Number(values[row - 1], 7)} " +
                    $"in an earlier episode of the same ⟦Id⟧. {rule}");
        }
    }

    /// <summary>Where one episode may end and the next begin. Times are compared to about half a minute.</summary>
    private readonly record struct Junction(double Time, int Stratum, double Age, double Year)
    {
        public double Time { get; } = Math.Round(Time * 1e6);
    }
}
