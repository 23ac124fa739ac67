using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>A cohort sorted into groups, and each group into the strata of a standard. Without a standard there is one stratum.</summary>
internal sealed class GroupedCohort
{
    private const int ThinStratum = 10;
    private const int MostRows = 2_000_000;

    /// <summary>A cell is one stratum of one group.</summary>
    private readonly Groups cells;
    private readonly string[] strataNames = [""];

    /// <summary>The total weight in each cell, where there is a standard.</summary>
    private readonly double[] sizes = [];

    public GroupedCohort(Cohort cohort, GroupedOptions options, Standard? standard = null)
    {
        cohort.RequireSingleCopy("This analysis cannot be pooled over imputed copies, as models, curves and life tables can.");
        var by = options.ParseBy();
        RefuseRepeats(by);
        Expression[] keys = standard is null ? by : [.. by, standard.Strata];
        Source = keys.Length == 0 ? cohort : cohort.WithValuesFor(keys);
        Column ValuesOf(Expression key) =>
            (key.HasQuantiles ? key.WithFixedQuantiles(Source.Data, Source.CovariateWeights()) : key).Evaluate(Source.Data);

        var grouping = new Grouping([.. by.Select(ValuesOf)], Source.Count, "⟦By⟧");
        KeyColumns = grouping.Columns;
        Groups = [.. Enumerable.Range(0, grouping.Count).Select(group => new CohortGroup(grouping.Key(group), grouping.Describe(group)))];
        if (standard is null)
        {
            cells = grouping.Groups;
        }
        else
        {
            (int[] codes, strataNames, Shares) = standard.Assign(Source.Data);
            Limits.Check((long)Groups.Count * Shares.Length, MostRows, "The number of groups multiplied by the number of strata", "Use " +
                "fewer groups.");
            for (int row = 0; row < codes.Length; row++)
                codes[row] = Cell(grouping.Codes[row], codes[row]);
            cells = new(codes, Groups.Count * Shares.Length);
        }

        (Cohort, cells) = Source.JoinEpisodes(cells);
        if (standard is null)
            return;
        sizes = new double[cells.Count];
        for (int cell = 0; cell < sizes.Length; cell++)
            sizes[cell] = Cohort.Weights is null ? cells[cell].Length : cells[cell].ToArray().Sum(Cohort.Weight);
        NameSmallStrata();
        if (standard.NoteOnChildren(Source) is { } children)
            Notes.Add(children);
    }

    /// <summary>The cohort as it was given, less the rows that have no group.</summary>
    public Cohort Source { get; }

    /// <summary>The same with episodes joined again, where they stay in one group and stratum. Row numbers refer to this.</summary>
    public Cohort Cohort { get; }

    public IReadOnlyList<ResultColumn> KeyColumns { get; }

    public IReadOnlyList<CohortGroup> Groups { get; }

    /// <summary>The standard's share for each stratum.</summary>
    public double[] Shares { get; } = [1];

    /// <summary>The strata that count: those with a share above 0.</summary>
    public IEnumerable<int> Strata => Enumerable.Range(0, Shares.Length).Where(stratum => Shares[stratum] > 0);

    /// <summary>Sampling weights alone need no jackknife: they are squared in the usual variances.</summary>
    public bool WantsJackknife => Cohort.Options.Robust || Cohort.Options.Cluster is not null;

    public List<Note> Notes { get; } = [];

    /// <summary>Checks the options that life tables and curves share.</summary>
    public static GroupedCohort ForSurvival(Cohort cohort, SurvivalOptions options, string analysis)
    {
        if (cohort.ExpectedRates is not null)
            cohort.RequirePopulation(analysis);
        InputException.RefuseIf(
            options.Brenner && options.Standardise is null, Code.MissingOption,
            "⟦Brenner⟧ needs ⟦Standardise⟧, to say what the standard is.");
        return new(cohort, options, options.ParseStandard(cohort.Options));
    }

    /// <summary>What a title adds for a standardised estimate.</summary>
    public static string StandardTitle(SurvivalOptions options)
    {
        string method = options.Brenner ? " (Brenner's method)" : "";
        return options.Standardise is null ? "" : $", standardised by {options.Standardise}{method}";
    }

    public ReadOnlySpan<int> Rows(int group, int stratum) => cells[Cell(group, stratum)];

    public ReadOnlyMemory<int> RowList(int group, int stratum) => cells.RowList(Cell(group, stratum));

    /// <summary>The rows of some strata of some groups, cell after cell.</summary>
    public int[] RowsOf(IEnumerable<int> groups, IEnumerable<int> strata)
    {
        ReadOnlyMemory<int>[] parts = [.. groups.SelectMany(group => strata.Select(stratum => RowList(group, stratum)))];
        var rows = new int[parts.Sum(part => part.Length)];
        int filled = 0;
        foreach (var part in parts)
        {
            part.CopyTo(rows.AsMemory(filled));
            filled += part.Length;
        }
        return rows;
    }

    /// <summary>The rows of a stratum in all groups together.</summary>
    public int StratumSize(int stratum) => Enumerable.Range(0, Groups.Count).Sum(group => Rows(group, stratum).Length);

    public int CellOf(int row) => cells.Codes[row];

    public int GroupOf(int row) => cells.Codes[row] / Shares.Length;

    public int StratumOf(int row) => cells.Codes[row] % Shares.Length;

    /// <summary>A group, or one of its strata, as people read it: "sex=Male, age 45-54".</summary>
    public string Place(int group, int? stratum = null)
    {
        string[] parts = [Groups[group].Label, stratum is null ? "" : strataNames[stratum.Value]];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    public bool LacksAStratum(int group) => Strata.Any(stratum => Rows(group, stratum).IsEmpty);

    /// <summary>Brenner's weight for each stratum: its share in the standard over its share in the group.</summary>
    public double[] BrennerWeights(int group)
    {
        double[] own = sizes[Cell(group, 0)..Cell(group + 1, 0)];
        double total = own.Sum();
        return [.. own.Zip(Shares, (size, share) => size > 0 ? share * total / size : 0)];
    }

    /// <summary>Adds what the rows call for, once the method is known.</summary>
    /// <param name="method">The method, as the subject of a sentence.</param>
    /// <param name="withoutId">What goes wrong if the rows are episodes of people who are not named; null if nothing does.</param>
    public void NoteOutcomes(string method, string? withoutId)
    {
        var askForId = withoutId is null ? null : Source.AskForId(withoutId);
        Note?[] notes = [Cohort.MidpointNote(method), CoarseTimes.Suggestion(Cohort), askForId];
        Notes.AddRange(notes.OfType<Note>());
    }

    public void CheckSize(int rowsInGroup) =>
        Limits.Check(
            (long)cells.Count * rowsInGroup, MostRows, "The number of estimates (groups x strata x rows of the result)", "Use fewer " +
                "groups or fewer times.");

    /// <summary>Runs a task for each group, with the threads either across the groups or inside each. The result is the same.</summary>
    public T[] EachGroup<T>(RunContext run, Func<int, RunContext, T> task)
    {
        var results = new T[Groups.Count];
        bool acrossGroups = Groups.Count >= 4 * run.Threads;
        var outer = acrossGroups ? run : run with { Threads = 1 };
        var inner = acrossGroups ? run.Inner : run;
        outer.For(results.Length, group => results[group] = task(group, inner), "Groups");
        return results;
    }

    private static void RefuseRepeats(Expression[] by)
    {
        var repeated = by.GroupBy(key => key.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1);
        if (repeated is not null)
            throw new InputException(Code.DuplicateName, $"⟦By⟧ names {repeated.Key} twice.");
    }

    private int Cell(int group, int stratum) => group * Shares.Length + stratum;

    private void NameSmallStrata()
    {
        var small = (
            from g in Enumerable.Range(0, Groups.Count)
            from stratum in Strata
            let size = Cohort.Options.SamplingWeights is null ? sizes[Cell(g, stratum)] : Rows(g, stratum).Length
            where size < ThinStratum
            select (Size: size, Place: $"({Place(g, stratum)})")).ToList();
        string empty = Words.List(small.Where(cell => cell.Size == 0).Select(cell => cell.Place), 6);
        string thin = Words.List(small.Where(cell => cell.Size > 0).Select(cell => $"{Words.Count(cell.Size)} in {cell.Place}"), 6);
        if (empty.Length > 0)
        {
            Notes.Add(Note.Warning(
                Code.ThinStratum,
                $"A stratum is empty, so standardised estimates are missing: no patients in {empty}. " +
                "Choose wider strata with ⟦Standardise='cut(age, ...)'⟧ and ⟦StandardWeights⟧."));
        }
        if (thin.Length > 0)
        {
            Notes.Add(Note.Warning(
                Code.ThinStratum,
                $"A stratum is small, with fewer than {ThinStratum} patients: {thin}. " +
                "Standardised estimates and their confidence intervals are unreliable."));
        }
    }
}
