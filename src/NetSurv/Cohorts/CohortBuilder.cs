using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>Applies the cohort's rules to a table: selects rows, sets entry and exit, censors, and links to the life table.</summary>
internal sealed class CohortBuilder(CohortRules rules, RunContext run)
{
    /// <summary>An exit this close after the end of follow-up differs from it by rounding only.</summary>
    private const double Slack = 1e-10;

    private readonly List<Note> notes = [];

    public Cohort Build(Table source)
    {
        rules.Validate();
        notes.AddRange([.. source.Notes, .. rules.Options.Population?.Notes ?? []]);
        var table = rules.ApplyLets(source);
        PopulationJoin.CheckKeys(rules, table);

        var filter = new RowFilter(table);
        if (rules.Where is not null)
            filter.KeepWhere(rules.Where);
        foreach (var expression in rules.PopulationInputs().Append(rules.Cluster).OfType<Expression>())
            filter.DropMissing(expression);
        double[]? weights = ReadWeights(table, filter);
        var (entry, exit, died) = ReadTimes(table, filter);
        double[]? rates = ReadExpectedRates(table, filter, died);

        int[]? kept = filter.Kept();
        var history = new CohortHistory(source.RowCount, [.. filter.LeftOut], notes)
        {
            Replaced = [.. rules.Lets.Select(let => source.Find(let.Name)).OfType<Column>()],
        };
        history.RequireRows(kept?.Length ?? table.RowCount);
        table = kept is null ? table : table.Take(kept);
        var followUp = new FollowUp(
            entry?.Gather(kept) ?? new double[table.RowCount], exit.Gather(kept), died.Gather(kept), weights?.Gather(kept),
            rates?.Gather(kept));
        if (rules.Options.Split is not null)
            (table, followUp) = new Episodes(rules, notes).Split(table, followUp);
        var link = rules.Options.Population is null ? null : PopulationJoin.Link(rules, table, notes, followUp.Exit);
        return new(rules.Options, table, followUp, link, history, run);
    }

    private (double[]? Entry, double[] Exit, bool[] Died) ReadTimes(Table table, RowFilter filter)
    {
        var scale = new TimeScale(rules, table);
        var times = scale.ExitTimes();
        filter.DropMissing(times, rules.Time?.Name ?? $"{rules.Origin!.Name} or {rules.Exit!.Name}");
        double[] events = rules.Event!.Condition(table, filter.IsDropped);
        filter.DropMissing(new Operand(new("", ColumnKind.Number, events)), rules.Event.Name);
        Operand[] entries = [.. rules.Entries.Select(scale.Years)], ends = [.. rules.Ends.Select(scale.Years)];
        foreach (var (values, expression) in entries.Zip(rules.Entries))
            filter.DropMissing(values, expression.Name);

        double[]? entry = entries.Length == 0 ? null : new double[table.RowCount];
        double[] exit = HugePages.Allocate<double>(table.RowCount);
        var died = new bool[table.RowCount];
        int movedDeaths = 0, openEnds = 0;
        for (int row = 0; row < exit.Length; row++)
        {
            if (filter.IsDropped(row))
                continue;
            double time = times[row], start = 0, end = double.PositiveInfinity;
            if (time < 0)
                throw NegativeTime(table, row, time);
            foreach (var values in entries)
                start = Math.Max(start, values[row]);
            foreach (var values in ends)
            {
                openEnds += double.IsNaN(values[row]) ? 1 : 0;
                end = values[row] < end ? values[row] : end;
            }

            bool dead = events[row] == 1 & time <= end + Slack;
            if (time == 0 && start == 0 && dead && rules.Options.ZeroTime == ZeroTime.HalfDay)
            {
                exit[row] = 0.5 / rules.Options.YearLength;
                movedDeaths++;
            }
            else if ((exit[row] = double.MinNative(time, end)) <= start)
            {
                filter.Drop(row, time == 0 && start == 0 && end >= 0 ? dead ? "death at time zero" : "censored at time zero"
                    : time <= start ? "exit not after entry" : "entry not before the end of follow-up");
            }
            died[row] = dead;
            entry?[row] = start;
        }
        if (movedDeaths > 0)
        {
            notes.Add(new(
                Code.ZeroTime,
                $"{Words.Count(movedDeaths, "death")} at time zero placed at half a day. Stata drops them; " +
                    "⟦ZeroTime=drop⟧ does the same."));
        }

        if (openEnds > 0)
            notes.Add(new(Code.CensoringTime, $"⟦CensorAt⟧ has {Words.Count(openEnds, "missing value")}; these do not end follow-up."));
        return (entry, exit, died);
    }

    private InputException NegativeTime(Table table, int row, double time) => new(
        Code.InvalidValue,
        $"{table.Locate(row)}: " + (rules.Time is { } given
            ? $"{given} is negative ({Words.Number(time)}). Correct the row, or leave such rows out with ⟦Where⟧ '{given.Text} >= 0'."
            : $"{rules.Exit} is before {rules.Origin}. " +
                $"Correct the row, or leave such rows out with ⟦Where⟧ '{rules.Exit!.Text} >= {rules.Origin!.Text}'."));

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
                $"{expression} has fractions, but errors treat these weights as counts of people. " +
                    "For sampling weights, use ⟦SamplingWeights⟧."));
        }
        return weights;
    }

    /// <summary>Only a death's rate is used. One that is missing is refused, because leaving out deaths alone would bias the fit.</summary>
    private double[]? ReadExpectedRates(Table table, RowFilter filter, bool[] died)
    {
        if (rules.ExpectedRate is not { } expression)
            return null;
        double[] given = expression.Numbers(table), rates = new double[given.Length];
        int deaths = 0, large = 0;
        for (int row = 0; row < rates.Length; row++)
        {
            if (!died[row] || filter.IsDropped(row))
                continue;
            if (!(given[row] >= 0))
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"{table.Locate(row)}: {expression} is {(given[row] < 0 ? "negative" : "missing")} for a death. " +
                    "Check how the rates were merged, or give the life table itself with ⟦Population⟧.");
            }
            rates[row] = given[row];
            deaths++;
            large += given[row] > 0.7 ? 1 : 0;
        }
        if (large > deaths / 4)
        {
            notes.Add(Note.Warning(
                Code.LifeTableFigures,
                $"{expression} is above 0.7 for {Words.Count(large, "death")}. " +
                    "It must be deaths per person-year, not a survival probability or a rate per 1,000."));
        }

        return rates;
    }
}
