using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Applies the cohort's rules to a table: selects rows, sets entry and exit, censors, and links to the life table.</summary>
internal sealed class CohortBuilder(CohortRules rules, RunContext run)
{
    /// <summary>Few people die at a higher rate than this, per year. Most survival probabilities are above it.</summary>
    private const double HighRate = 0.7;

    private readonly List<Note> notes = [];

    public Cohort Build(Table source)
    {
        rules.Validate();
        run.Cancellation.ThrowIfCancellationRequested();
        notes.AddRange([.. source.Notes, .. rules.Options.Population?.Notes ?? []]);
        var table = rules.ApplyLets(source);
        notes.AddRange(CohortPlausibility.OfTable(rules, source, table));
        PopulationJoin.CheckKeys(rules, table);

        var filter = Select(table);
        var (followUp, kept) = ReadFollowUp(table, filter);
        var history = new CohortHistory(source.RowCount, [.. filter.LeftOut], notes)
        {
            Source = source,
            Replaced = [.. rules.Lets.Select(let => source.Find(let.Name)).OfType<Column>()],
        };
        history.RequireRows(kept?.Length ?? table.RowCount);
        notes.AddRange(OptionsWithoutEffect.In(rules, table));
        table = kept is null ? table : table.Take(kept);
        followUp = followUp.Take(kept).WithoutNeedlessPersons();
        notes.AddRange(CohortPlausibility.OfFollowUp(rules, table, followUp));
        if (rules.Options.Split is not null)
            (table, followUp) = new BandSplitter(rules, notes).Split(table, followUp);

        var link = rules.Options.Population is null ? null : PopulationJoin.Link(rules, table, notes, followUp.Exit, run);
        var cohort = new Cohort(rules.Options, table, followUp, link, history, run.Threads);
        if (rules.Id is not null)
            Episodes.RequireConsistentPeople(cohort, rules);
        if (HadDeathsAtTimeZero(history) && RoundingGrid.AboutRoundingDown(cohort) is { } rounded)
            notes.Add(rounded);
        return cohort;
    }

    private bool HadDeathsAtTimeZero(CohortHistory history) => !rules.Options.HasDeathIntervals
        && (notes.Any(note => note.Code == Code.ZeroTime) || history.LeftOut.Any(part => part.Reason == ObservationWindow.DeathAtZero));

    private RowFilter Select(Table table)
    {
        var filter = new RowFilter(table);
        if (rules.Where is not null)
            filter.KeepWhere(rules.Where);
        foreach (var expression in rules.PopulationInputs().Concat([rules.Cluster, rules.Id]).OfType<Expression>())
            filter.DropMissing(expression);
        return filter;
    }

    /// <summary>The follow-up of every row of the table, and the rows to keep, in the cohort's order; null for all as they stand.</summary>
    private (FollowUp FollowUp, int[]? Kept) ReadFollowUp(Table table, RowFilter filter)
    {
        double[]? weights = ReadWeights(table, filter);
        var recorded = RecordedFollowUp.Read(rules, table, filter, notes);
        var window = new ObservationWindow(rules, table, filter);
        var people = rules.Id is null ? null : new PersonRecords(rules, table, filter, recorded);
        recorded = people?.Recorded ?? recorded;
        if (rules.Options.HasDeathIntervals)
            recorded = new DeathIntervals(rules, table, filter, people).Place(recorded, notes);
        recorded = people?.WithDeathsInTheirEpisodes(recorded) ?? recorded;

        var followUp = window.Apply(recorded, notes, run);
        double[]? rates = ReadExpectedRates(table, filter, followUp.Outcomes, recorded);
        int[]? kept = people is null ? filter.Kept() : people.KeptRows();
        if (people is not null)
            notes.Add(people.Describe(kept!));
        return (followUp with { Weights = weights, ExpectedRates = rates, Persons = people?.Persons }, kept);
    }

    private double[]? ReadWeights(Table table, RowFilter filter)
    {
        if (rules.Weights is not { } expression)
            return null;
        double[] weights = expression.Numbers(table);
        filter.DropMissing(expression);
        bool fractional = false;
        for (int row = 0; row < weights.Length; row++)
        {
            if (filter.IsDropped(row))
                continue;
            if (weights[row] < 0)
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"{table.Locate(row)}: {expression} is negative ({Words.Number(weights[row])}). Weights must be 0 or more.");
            }

            if (weights[row] == 0)
                filter.Drop(row, "weight of zero");
            fractional |= !double.IsInteger(weights[row]);
        }
        if (fractional && rules.Options.Weights is not null)
        {
            notes.Add(Note.Warning(
                Code.Weights,
                $"{expression} has fractions, but standard errors treat these weights as counts of people. " +
                    "For sampling weights, use ⟦SamplingWeights⟧."));
        }
        return weights;
    }

    /// <summary>Only a death's rate is used. One that is missing is refused, because leaving out deaths alone would bias the fit.</summary>
    private double[]? ReadExpectedRates(Table table, RowFilter filter, Outcomes outcomes, RecordedFollowUp recorded)
    {
        if (rules.ExpectedRate is not { } expression)
            return null;
        double[] given = expression.Numbers(table);
        var rates = new double[given.Length];
        int deaths = 0, high = 0;
        foreach (int row in outcomes.DeathRows())
        {
            if (filter.IsDropped(row))
                continue;
            int recordedIn = recorded.RowOfMovedDeath.GetValueOrDefault(row, row);
            double rate = given[recordedIn];
            if (!(rate >= 0))
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"{table.Locate(recordedIn)}: {expression} is {(rate < 0 ? "negative" : "missing")} for a death. " +
                    "Check how the rates were merged, or give the life table itself with ⟦Population⟧.");
            }
            rates[row] = rate;
            deaths++;
            high += rate > HighRate ? 1 : 0;
        }
        if (high > deaths / 4)
        {
            notes.Add(Note.Warning(
                Code.LifeTableFigures,
                $"{expression} is above {Words.Number(HighRate)} for {Words.Count(high, "death")}. " +
                    "It must be deaths per person-year, not a survival probability or a rate per 1,000."));
        }

        return rates;
    }
}
