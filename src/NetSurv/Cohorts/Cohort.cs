using System.Runtime.CompilerServices;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>People followed over (entry, exit], with their covariates and their link to expected mortality. Immutable.</summary>
public sealed partial class Cohort
{
    private readonly FollowUp followUp;

    /// <summary>The threads that may sum the totals. A cohort outlives the call that built it, so it keeps no more of that call.</summary>
    private readonly int threads;
    private readonly Lazy<CohortTotals> totals;

    internal Cohort(CohortOptions options, Table data, FollowUp followUp, PopulationLink? population, CohortHistory history, int threads)
    {
        Options = options;
        Data = data;
        Entry = followUp.Entry;
        Exit = followUp.Exit;
        Outcomes = followUp.Outcomes;
        Weights = followUp.Weights;
        Population = population;
        History = history;
        this.followUp = followUp;
        this.threads = threads;
        totals = new(() => CohortTotals.Of(this, new() { Threads = threads }));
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

    /// <summary>The time of death or censoring. For a death within an interval, it is the midpoint.</summary>
    internal double[] Exit { get; }

    internal Outcomes Outcomes { get; }

    /// <summary>Frequency or sampling weights, all positive; null if every row counts once.</summary>
    internal double[]? Weights { get; }

    /// <summary>The expected rates at exit that were given in place of a life table.</summary>
    internal double[]? ExpectedRates => followUp.ExpectedRates;

    internal PopulationLink? Population { get; }

    internal CohortHistory History { get; }

    internal CohortTotals Totals => totals.Value;

    /// <summary>What fits and figures have worked out from these rows.</summary>
    internal KnownFacts Known => field ??= new();

    /// <summary>
    /// Builds the cohort, accounting for every row. The cohort does not keep <paramref name="run"/>'s cancellation token.
    /// </summary>
    /// <exception cref="InputException">An option or a value cannot be used, or no row remains.</exception>
    public static Cohort From(Table data, CohortOptions options, RunContext? run = null)
    {
        run ??= RunContext.Default;

        // Columns without values have no type, so any other message would mislead.
        InputException.RefuseIf(data.RowCount == 0, Code.NoRows, $"There are no rows in {data.Source.Name}, only the names of columns.");
        if (options.Imputation is not null)
            return ImputedCohorts.Build(data, options, run);
        var rules = new CohortRules(options).WithFixedQuantiles(data);
        return new CohortBuilder(rules, run).Build(data).WithNote(StackedCopies.AskForOption(data, rules.Where));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Weight(int row) => Weights is null ? 1 : Weights[row];

    /// <summary>The row's weight if it ends in a death, and else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Deaths(int row) => Weight(row) * (Outcomes.IsDeath(row) ? 1 : 0);

    /// <summary>The logarithm of each exit, which is found once.</summary>
    internal double[] LogExits(RunContext run) => Known.Get("log exits", () => Lanes.Log(Exit, run));

    /// <summary>The centiles of the times of death, or of their logarithms.</summary>
    internal Centiles DeathTimes(bool logTime, RunContext run) => Known.Get(logTime ? "log death times" : "death times", () =>
    {
        int[] deaths = Outcomes.DeathRows();
        return new Centiles((logTime ? LogExits(run) : Exit).Gather(deaths), Weights?.Gather(deaths));
    });

    /// <summary>The expected death rate at the row's exit; 0 without expected mortality.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ExpectedRate(int row) => Population is { } link ? link[row].Rate(Exit[row]) : ExpectedRates?[row] ?? 0;

    /// <summary>The cumulative expected hazard over the interval within which the row's death lies; 0 without expected mortality.</summary>
    internal double ExpectedWithinInterval(int row)
    {
        var interval = Outcomes.Interval(row);
        return Population?[row].CumulativeHazard(interval.Start, interval.End) ?? ExpectedRate(row) * interval.Length;
    }

    /// <summary>What a method that has no likelihood for deaths within intervals must say; null if there are no such deaths.</summary>
    internal Note? MidpointNote(string method) => Outcomes.HasIntervals ? DeathIntervals.MidpointNote(this, method) : null;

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
        if (Copies is not null)
            return InEachCopy(copy => copy.WithValuesFor(expressions));
        var filter = new RowFilter(Data);
        foreach (var expression in expressions)
            filter.DropMissing(expression);
        var absent = expressions.SelectMany(expression => AbsentValues.In(expression, Data.Find)).Except(History.Notes);
        var complete = Without(filter).WithNote(IncompleteRows.Compare(this, filter, expressions));
        return absent.Aggregate(complete, (cohort, note) => cohort.WithNote(note));
    }

    /// <summary>The same cohort with one more note, unless that is null.</summary>
    internal Cohort WithNote(Note? note) =>
        note is null ? this : new(Options, Data, followUp, Population, History with { Notes = [.. History.Notes, note] }, threads);

    /// <summary>The cohort without the rows that the filter has dropped, with those rows accounted for.</summary>
    internal Cohort Without(RowFilter filter)
    {
        if (filter.Kept() is not { } kept)
            return this;
        var history = History with { LeftOut = [.. History.LeftOut, .. FileRowsLeftOut(filter)] };
        history.RequireRows(kept.Length);
        return new(Options, Data.Take(kept), followUp.Take(kept), Population?.Take(kept), history, threads);
    }

    /// <summary>Some rows, such as one group, for an analysis that does its own accounting.</summary>
    internal Cohort Take(int[] rows) => Take(rows, followUp.Take(rows));

    /// <summary>Some rows with new weights, one for each of those rows.</summary>
    internal Cohort Take(int[] rows, double[]? weights) =>
        Take(rows, (followUp with { Weights = null }).Take(rows) with { Weights = weights });

    /// <summary>The same rows with other times, outcomes or weights.</summary>
    internal Cohort With(double[]? entry = null, double[]? exit = null, Outcomes? outcomes = null, double[]? weights = null)
    {
        var changed = followUp with
        {
            Entry = entry ?? Entry,
            Exit = exit ?? Exit,
            Outcomes = outcomes ?? Outcomes,
            Weights = weights ?? Weights,
        };
        return new(Options, Data, changed, Population, History, threads);
    }

    /// <summary>The same follow-up with the expected rates at exit in place of the life table. Subsets of that are quicker made.</summary>
    internal Cohort WithRatesAtExit(RunContext run)
    {
        if (Population is null)
            return this;
        double[] rates = HugePages.Allocate<double>(Count);
        run.ForBlocks(Count, (start, end) =>
        {
            for (int row = start; row < end; row++)
                rates[row] = ExpectedRate(row);
        });
        return new(Options, Data, followUp with { ExpectedRates = rates }, population: null, History, threads);
    }

    /// <summary>The same follow-up in another life table.</summary>
    internal Cohort With(PopulationLink population) => new(Options, Data, followUp, population, History, threads);

    /// <summary>
    /// The same follow-up with no expected mortality, for all-cause analyses. Its options still give these rows and times.
    /// </summary>
    internal Cohort AllCause()
    {
        if (Copies is not null)
            return InEachCopy(copy => copy.AllCause());
        var rules = new CohortRules(Options);
        var options = Options with
        {
            Origin = Options.Origin ?? (rules.MayCountFromYear ? Options.Year : null),
            Where = WhereWithPopulationInputs(rules),
            Population = null,
            Age = null,
            Birth = null,
            Year = null,
            MaxAge = null,
            ExpectedRate = null,
        };
        return new(options, Data, followUp with { ExpectedRates = null }, null, History, threads);
    }

    /// <summary>The same follow-up for an analysis without sandwich errors. Its estimates are right, but its intervals are not.</summary>
    internal Cohort WithoutSandwich() => Copies is null
        ? new(Options.WithoutSandwich(), Data, followUp, Population, History, threads)
        : InEachCopy(copy => copy.WithoutSandwich());

    /// <summary>Subsets are mostly made inside loops that are parallel already, so they sum their totals on one thread.</summary>
    private Cohort Take(int[] rows, FollowUp taken) => new(Options, Data.Take(rows), taken, Population?.Take(rows), History, threads: 1);

    /// <summary>A condition that also leaves out the rows that could not be placed in the life table.</summary>
    private string? WhereWithPopulationInputs(CohortRules rules)
    {
        List<string> conditions = [];
        foreach (var input in rules.PopulationInputs())
        {
            if (History.LeftOut.Any(part => part.Reason == RowFilter.NoValueFor(input.Name)))
                conditions.Add($"!missing({(input.IsColumn ? $"`{input.Name}`" : input.Text)})");
        }
        if (conditions.Count == 0)
            return Options.Where;
        if (Options.Where is not null)
            conditions.Insert(0, $"({Options.Where})");
        return string.Join(" & ", conditions);
    }

    /// <summary>The summary counts rows of the file, so a row that was split into bands counts once, and only if no band remains.</summary>
    private IEnumerable<RowsLeftOut> FileRowsLeftOut(RowFilter filter)
    {
        if (Options.Split is null)
            return filter.LeftOut;
        int rows = Enumerable.Range(0, Count).GroupBy(Data.SourceRow).Count(bands => bands.All(filter.IsDropped));
        string reasons = string.Join("; ", filter.LeftOut.Select(part => part.Reason));
        return [filter.LeftOut.First() with { Reason = reasons, Rows = rows }];
    }
}
