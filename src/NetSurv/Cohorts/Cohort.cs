using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>People followed over (entry, exit], with their covariates and their link to expected mortality. Immutable.</summary>
public sealed class Cohort
{
    private readonly RunContext run;
    private readonly Lazy<CohortTotals> totals;

    internal Cohort(CohortOptions options, Table data, FollowUp followUp, PopulationLink? population, CohortHistory history, RunContext run)
    {
        Options = options;
        Data = data;
        (Entry, Exit, Died, Weights, ExpectedRates) = followUp;
        Population = population;
        History = history;
        this.run = run;
        totals = new(() => CohortTotals.Of(this, run));
    }

    /// <summary>The options it was built with.</summary>
    public CohortOptions Options { get; }

    /// <summary>Rows read and left out, deaths, expected deaths and person-years.</summary>
    public CohortAccount Account =>
        new(History.RowsRead, History.LeftOut, Totals.Observations, Totals.Deaths, Totals.ExpectedDeaths, Totals.PersonYears);

    /// <summary>What was assumed, changed or left out in building it.</summary>
    public IReadOnlyList<Note> Notes =>
    [
        .. History.Notes,
        .. History.LeftOut.Where(part => part.Reason != RowFilter.NotSelected).Select(part => part.ToNote()),
        .. Totals.Notes(this),
    ];

    /// <summary>The covariates, one row for each row of the cohort.</summary>
    internal Table Data { get; }

    internal int Count => Exit.Length;

    /// <summary>0, or the time of delayed entry. Always below the exit.</summary>
    internal double[] Entry { get; }

    internal double[] Exit { get; }

    internal bool[] Died { get; }

    /// <summary>Frequency or sampling weights, all positive; null if every row counts once.</summary>
    internal double[]? Weights { get; }

    /// <summary>The expected rates at exit that were given in place of a life table.</summary>
    internal double[]? ExpectedRates { get; }

    internal PopulationLink? Population { get; }

    internal CohortHistory History { get; }

    internal CohortTotals Totals => totals.Value;

    /// <summary>Builds the cohort, accounting for every row.</summary>
    /// <exception cref="InputException">An option or a value cannot be used, or no row remains.</exception>
    public static Cohort From(Table data, CohortOptions options, RunContext? run = null) =>
        new CohortBuilder(new CohortRules(options), run ?? RunContext.Default).Build(data);

    internal double Weight(int row) => Weights is null ? 1 : Weights[row];

    /// <summary>The expected death rate at the row's exit; 0 without expected mortality.</summary>
    internal double ExpectedRate(int row) => Population?[row].Rate(Exit[row]) ?? ExpectedRates?[row] ?? 0;

    /// <summary>The link to the life table, for an analysis that cannot do without one.</summary>
    internal PopulationLink RequirePopulation(string purpose) => Population ?? throw new InputException(
        Code.MissingOption,
        $"{purpose} needs a life table{(ExpectedRates is null ? "" : ", not just the rate at exit that ⟦ExpectedRate⟧ gives")}: " +
            "give ⟦Population⟧, with ⟦Age⟧ and ⟦Year⟧.");

    /// <summary>Years since each row's time zero, from an expression that gives a time or a date.</summary>
    internal Operand Years(Expression when) => new TimeScale(new CohortRules(Options), Data).Years(when);

    /// <summary>The cohort without the rows that lack any of these values, with those rows accounted for.</summary>
    internal Cohort WithValuesFor(IEnumerable<Expression> expressions)
    {
        var filter = new RowFilter(Data);
        foreach (var expression in expressions)
            filter.DropMissing(expression);
        return Without(filter);
    }

    /// <summary>The cohort without the rows that the filter has dropped, with those rows accounted for.</summary>
    internal Cohort Without(RowFilter filter)
    {
        if (filter.Kept() is not { } kept)
            return this;
        var history = History with { LeftOut = [.. History.LeftOut, .. PeopleLeftOut(filter)] };
        history.RequireRows(kept.Length);
        return Take(kept, Weights?.Gather(kept), history, run);
    }

    /// <summary>Some rows, such as one group, for an analysis that does its own accounting.</summary>
    internal Cohort Take(int[] rows) => Take(rows, Weights?.Gather(rows));

    /// <summary>Some rows with new weights, one for each of those rows.</summary>
    internal Cohort Take(int[] rows, double[]? weights, CohortHistory? history = null, RunContext? context = null) => new(
        Options,
        Data.Take(rows),
        new(Entry.Gather(rows), Exit.Gather(rows), Died.Gather(rows), weights, ExpectedRates?.Gather(rows)),
        Population?.Take(rows),
        history ?? History,
        context ?? run.Inner);

    /// <summary>The same rows with other times, deaths or weights.</summary>
    internal Cohort With(double[]? entry = null, double[]? exit = null, bool[]? died = null, double[]? weights = null) =>
        new(Options, Data, new(entry ?? Entry, exit ?? Exit, died ?? Died, weights ?? Weights, ExpectedRates), Population, History, run);

    /// <summary>
    /// The same follow-up with no expected mortality, for all-cause analyses. Its options still give these rows and times.
    /// </summary>
    internal Cohort AllCause()
    {
        var rules = new CohortRules(Options);
        string[] required =
            [.. rules.PopulationInputs().Where(input => History.LeftOut.Any(part => part.Reason == $"no value for {input.Name}"))
            .Select(input => $"!missing({(input.IsColumn ? $"`{input.Name}`" : input.Text)})")];
        bool countsFromYear = rules.Entries.Count + rules.Ends.Count > 0 || rules.SplitFrom is not null;
        var options = Options with
        {
            Origin = Options.Origin ?? (countsFromYear ? Options.Year : null),
            Where = required.Length == 0
                ? Options.Where
                : string.Join(" & ", Options.Where is null ? required : [$"({Options.Where})", .. required]),
        };
        return new(
            options with { Population = null, Age = null, Birth = null, Year = null, MaxAge = null, ExpectedRate = null },
            Data, new(Entry, Exit, Died, Weights, null), null, History, run);
    }

    /// <summary>The same follow-up for an analysis that has no sandwich errors. Its estimates are right, but its limits are not.</summary>
    internal Cohort WithoutSandwich() => new(
        Options.WithoutSandwich(), Data, new(Entry, Exit, Died, Weights, ExpectedRates), Population, History, run);

    /// <summary>
    /// The independent units that sandwich errors and the bootstrap work with: clusters, or the people that
    /// episodes were split from. Null where each row is one.
    /// </summary>
    internal Groups? Units()
    {
        if (Options.Cluster is { } cluster)
            return Groups.OfValues(Data[cluster.Trim('`')].Values);
        return Options.Split is null ? null : Groups.OfValues([.. Enumerable.Range(0, Count).Select(row => (double)Data.SourceRow(row))]);
    }

    /// <summary>The account counts rows of the file, so a person split into episodes counts once, and only if none remains.</summary>
    private IEnumerable<RowsLeftOut> PeopleLeftOut(RowFilter filter)
    {
        if (Options.Split is null)
            return filter.LeftOut;
        var people = Enumerable.Range(0, Count).GroupBy(Data.SourceRow).Where(episodes => episodes.All(filter.IsDropped));
        return [filter.LeftOut.First() with { Reason = string.Join("; " +
            "", filter.LeftOut.Select(part => part.Reason)), Rows = people.Count() }];
    }
}

internal sealed record FollowUp(double[] Entry, double[] Exit, bool[] Died, double[]? Weights, double[]? ExpectedRates);

/// <summary>What happened on the way from the table to the cohort.</summary>
internal sealed record CohortHistory(int RowsRead, IReadOnlyList<RowsLeftOut> LeftOut, IReadOnlyList<Note> Notes)
{
    /// <summary>The file's own columns that --let replaced, with all their rows.</summary>
    public IReadOnlyList<Column> Replaced { get; init; } = [];

    public void RequireRows(int remaining) => InputException.RefuseIf(
        remaining == 0,
        Code.NoRows,
        RowsRead == 0
            ? "The data have no rows."
            : $"None of the {Words.Count(RowsRead, "row")} remains. Left out: " +
                $"{string.Join("; ", LeftOut.Select(part => $"{Words.Count(part.Rows)} {part.Reason}"))}.");
}
