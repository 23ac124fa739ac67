using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Cohort options, parsed and checked against each other.</summary>
internal sealed class CohortRules
{
    public CohortRules(CohortOptions options)
    {
        Options = options;
        Time = Expression.ParseOptional(options.Time, "⟦Time⟧");
        Origin = Expression.ParseOptional(options.Origin, "⟦Origin⟧");
        Exit = Expression.ParseOptional(options.Exit, "⟦Exit⟧");
        Event = Expression.ParseOptional(options.Event, "⟦Event⟧");
        Where = Expression.ParseOptional(options.Where, "⟦Where⟧");
        Weights = Expression.ParseOptional(options.Weights, "⟦Weights⟧")
            ?? Expression.ParseOptional(options.SamplingWeights, "⟦SamplingWeights⟧");
        Cluster = options.Cluster is null ? null : Expression.OfColumn(options.Cluster.Trim('`'), "⟦Cluster⟧");
        SplitFrom = Expression.ParseOptional(options.SplitFrom, "⟦SplitFrom⟧");
        Age = Expression.ParseOptional(options.Age, "⟦Age⟧");
        Birth = Expression.ParseOptional(options.Birth, "⟦Birth⟧");
        Year = Expression.ParseOptional(options.Year, "⟦Year⟧");
        ExpectedRate = Expression.ParseOptional(options.ExpectedRate, "⟦ExpectedRate⟧");
        Imputation = options.Imputation is null ? null : Expression.OfColumn(options.Imputation.Trim('`'), "⟦Imputation⟧");
        Id = options.Id is null ? null : Expression.OfColumn(options.Id.Trim('`'), "⟦Id⟧");
        LastAlive = Expression.ParseOptional(options.LastAlive, "⟦LastAlive⟧");
        Lets = [.. options.Let.Select(ParseLet)];
        Entry = Expression.ParseOptional(options.Entry, "⟦Entry⟧");
        Entries = Entry is null ? [] : [Entry];
        Ends = [.. options.CensorAt.Select(text => Expression.Parse(text, "⟦CensorAt⟧"))];
        if (options.Period is not null)
        {
            var (from, to) = ParsePeriod(options.Period);
            Entries.Add(from);
            Ends.Add(to);
        }
    }

    public CohortOptions Options { get; }

    public Expression? Time { get; }

    public Expression? Origin { get; }

    public Expression? Exit { get; }

    public Expression? Event { get; }

    public Expression? Where { get; }

    public Expression? Weights { get; }

    public Expression? Cluster { get; }

    public Expression? SplitFrom { get; }

    public Expression? Age { get; }

    public Expression? Birth { get; }

    public Expression? Year { get; }

    public Expression? ExpectedRate { get; }

    public Expression? Id { get; }

    public Expression? Imputation { get; }

    public Expression? LastAlive { get; }

    public Expression? Entry { get; }

    /// <summary>The entry, if each row has its own. One that is the same for all is the start of a window, as a period's is.</summary>
    public Expression? OwnEntry => Entry?.ColumnNames.Any() == true ? Entry : null;

    public List<(string Name, Expression Value)> Lets { get; }

    /// <summary>Follow-up starts at the latest of these.</summary>
    public List<Expression> Entries { get; }

    /// <summary>Follow-up ends at the earliest of these.</summary>
    public List<Expression> Ends { get; }

    /// <summary>Whether a date may have to be counted from time zero, which <see cref="Year"/> gives if there is no origin.</summary>
    public bool MayCountFromYear => TimesOrDates().Any();

    /// <summary>The expressions that may give either a time or a date.</summary>
    public IEnumerable<Expression> TimesOrDates() => Entries.Concat(Ends).Concat([SplitFrom, LastAlive]).OfType<Expression>();

    public bool HasQuantiles => Where?.HasQuantiles == true || Lets.Any(let => let.Value.HasQuantiles);

    /// <summary>What places a person in the population table.</summary>
    public IEnumerable<Expression> PopulationInputs()
    {
        if (Options.Population is not { } population)
            return [];
        var calendar = population.HasYears ? Year ?? Origin : null;
        var birthReference = Birth is null ? null : Origin ?? Year;
        return new[] { Age, Birth, calendar, birthReference }.OfType<Expression>().Distinct()
            .Concat(population.Keys.Select(key => Expression.OfColumn(key, "⟦Population⟧")));
    }

    public IReadOnlyList<string> ColumnNames() =>
    [
        .. new[] { Time, Origin, Exit, Event, Where, Weights, Cluster, SplitFrom, Year, ExpectedRate, Id, LastAlive, Imputation }
            .OfType<Expression>()
            .Concat(Entries).Concat(Ends).Concat(Lets.Select(let => let.Value)).Concat(PopulationInputs())
            .SelectMany(expression => expression.ColumnNames).Distinct(StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>The file's columns that expressions rest on, looking through derived columns that are not given ready-made.</summary>
    public IReadOnlyList<string> RawColumns(IEnumerable<Expression> expressions, Func<string, bool>? isGiven = null)
    {
        var names = new HashSet<string>(expressions.SelectMany(expression => expression.ColumnNames), StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in Enumerable.Reverse(Lets))
        {
            if (isGiven?.Invoke(name) != true && names.Remove(name))
                names.UnionWith(value.ColumnNames);
        }
        return [.. names];
    }

    /// <summary>Whether a name is a column of the file, even if a derived column then replaces it.</summary>
    public bool IsRaw(string name) => RawColumns([Expression.OfColumn(name, "⟦Let⟧")]).Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The derived columns that some expressions rest on, in order.</summary>
    public List<(string Name, Expression Value)> LetsBehind(IEnumerable<Expression> expressions)
    {
        var names = new HashSet<string>(expressions.SelectMany(value => value.ColumnNames), StringComparer.OrdinalIgnoreCase);
        List<(string, Expression)> lets = [];
        foreach (var let in Enumerable.Reverse(Lets).Where(let => names.Contains(let.Name)))
        {
            names.UnionWith(let.Value.ColumnNames);
            lets.Insert(0, let);
        }
        return lets;
    }

    /// <summary>The factor that holds the bands of <see cref="CohortOptions.Split"/>, if these expressions use it.</summary>
    public string? SplitFactorIn(IEnumerable<Expression> expressions)
    {
        if (Options.Split is null)
            return null;
        string factor = Syntax.Split(Options.Split, '=')[0].Trim('`');
        return expressions.SelectMany(value => value.ColumnNames)
            .FirstOrDefault(name => name.Equals(factor, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The rules with the breaks that quantiles() has in all rows of the table, so that a saved model keeps them.</summary>
    public CohortRules WithFixedQuantiles(Table table)
    {
        if (!HasQuantiles)
            return this;
        List<string> lets = [];
        foreach (var (name, value) in Lets)
        {
            var settled = value.WithFixedQuantiles(table);
            lets.Add($"`{name}`={settled.Text}");
            table = table.With(settled.Evaluate(table).Renamed(name));
        }
        return new(Options with { Let = lets, Where = Where?.WithFixedQuantiles(table).Text });
    }

    public Table ApplyLets(Table table) =>
        Lets.Aggregate(table, (current, let) => current.With(let.Value.Evaluate(current).Renamed(let.Name)));

    /// <summary>Refuses options that are missing, clash or would have no effect.</summary>
    public void Validate()
    {
        ValidateFollowUp();
        ValidateExpectedMortality();
    }

    private static (string Name, Expression Value) ParseLet(string text)
    {
        var (name, value) = Syntax.Assignment(text, "⟦Let⟧", "NAME=EXPR");
        return (name, Expression.Parse(value, $"⟦Let⟧ {name}"));
    }

    private static (Expression From, Expression To) ParsePeriod(string text)
    {
        string[] dates = text.Split("..", StringSplitOptions.TrimEntries);
        bool inOrder = dates.Length == 2
            && Dates.TryParseIso(dates[0], out double from) && Dates.TryParseIso(dates[1], out double to) && from < to;
        InputException.RefuseIf(
            !inOrder, Code.Syntax, $"Cannot read ⟦Period⟧ '{text}'. Give two dates in order, as in 2015-01-01..2019-12-31.");
        return (Expression.Parse(dates[0], "⟦Period⟧"), Expression.Parse(dates[1], "⟦Period⟧"));
    }

    private void ValidateFollowUp()
    {
        var options = Options;
        InputException.RefuseIf(
            Time is null && (Origin is null || Exit is null), Code.MissingOption,
            "Say when follow-up ends: give ⟦Time⟧, or ⟦Origin⟧ and ⟦Exit⟧.");
        InputException.RefuseIf(Time is not null && Exit is not null, Code.ConflictingOptions, "Give ⟦Time⟧ or ⟦Exit⟧, not both.");
        InputException.RefuseIf(
            Event is null, Code.MissingOption, "Say who died: give ⟦Event⟧, as in ⟦Event='dead'⟧ or ⟦Event='status in (1,2)'⟧.");
        InputException.RefuseIf(
            !(options.YearLength > 0 && double.IsFinite(options.YearLength)), Code.InvalidOption, "⟦DaysPerYear⟧ must be above 0.");
        InputException.RefuseIf(
            options.Weights is not null && options.SamplingWeights is not null, Code.ConflictingOptions,
            "Give ⟦Weights⟧ or ⟦SamplingWeights⟧, not both.");
        InputException.RefuseIf(SplitFrom is not null && options.Split is null, Code.MissingOption, "⟦SplitFrom⟧ needs ⟦Split⟧.");
        InputException.RefuseIf(
            options.Rounded is { } unit && !Enum.IsDefined(unit), Code.InvalidOption, "⟦Rounded⟧ must be a day, a month or a year.");
    }

    private void ValidateExpectedMortality()
    {
        var options = Options;
        if (options.Population is not { } population)
        {
            string? unused = Age?.Option ?? Birth?.Option ?? Year?.Option ?? (options.MaxAge is null ? null : "⟦MaxAge⟧");
            InputException.RefuseIf(
                unused is not null,
                Code.MissingOption,
                $"{unused} places patients in a life table, but none is given. Add ⟦Population⟧, or leave {unused} out.");
            return;
        }
        InputException.RefuseIf(ExpectedRate is not null, Code.ConflictingOptions, "Give ⟦Population⟧ or ⟦ExpectedRate⟧, not both.");
        InputException.RefuseIf(
            (Age is null) == (Birth is null), Code.MissingOption,
            "⟦Population⟧ needs each patient's age at time zero: give either ⟦Age⟧ or ⟦Birth⟧.");
        InputException.RefuseIf(
            (population.HasYears || Birth is not null) && (Year ?? Origin) is null,
            Code.MissingOption,
            "⟦Population⟧ needs the calendar time at time zero: give ⟦Year⟧, as a date or a decimal year.");
        int youngest = population.Strata.Min(stratum => stratum.Ages[0]);
        InputException.RefuseIf(
            options.MaxAge < youngest, Code.InvalidOption, $"⟦MaxAge⟧ is below the life table's first age, {youngest}.");
    }
}
