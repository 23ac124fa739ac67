using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Prediction;

/// <summary>The rows that a prediction is for, and how a pattern and the model's derived columns turn them into covariates.</summary>
internal sealed class PredictionData
{
    private readonly Request request;
    private readonly CohortRules rules;

    public PredictionData(Request request, Table? data, List<Note> notes, RunContext run)
    {
        this.request = request;
        rules = request.CohortRules;
        Rows = request.UsesRows ? data! : new([], 1, new("⟦At⟧"));
        if (!request.UsesRows)
            return;

        notes.AddRange(Rows.Notes);
        if (request.Where is { } where)
            KeepWhere(where, notes);
        if (request.Options.Average && AveragedPeople.FirstRows(request, this, notes, run) is { } firsts)
            Rows = Rows.Take(firsts);
        if (request.Options.Zeros && request.UsesRows && request.Covariates.All(covariate => Has(With(covariate), covariate)))
        {
            notes.Add(Note.Of(
                Code.OptionWithoutEffect, "⟦Zeros⟧ has no effect, since ⟦Data⟧ has every covariate. To set one for all rows, use ⟦At⟧."));
        }
        if (request.UsesOwnExits)
            AddFollowUp(notes, run);
        OwnPoints = request.PointColumn is { } column ? ReadPoints(column) : FollowUp?.Exit;
    }

    /// <summary>The raw rows; one empty row where the patterns say everything.</summary>
    public Table Rows { get; private set; }

    /// <summary>The rows' own follow-up, where that is needed.</summary>
    public Cohort? FollowUp { get; private set; }

    /// <summary>Each row's own time or percentage, where the request asks for those. NaN is missing.</summary>
    public double[]? OwnPoints { get; }

    public static bool Has(Table table, Expression value) => value.ColumnNames.All(name => table.Find(name) is not null);

    /// <summary>The rows with the pattern's values and the derived columns.</summary>
    /// <exception cref="InputException">The model needs a column that neither gives.</exception>
    public Table Under(Pattern pattern, string option)
    {
        var rows = request.UsesRows ? Rows : new([], 1, new(option) { Place = _ => pattern.ToString() });
        var table = Derive(pattern.ApplyTo(rows), pattern, request.Inputs);
        var required = request.Options.Zeros ? request.Inputs.Except(request.Covariates) : request.Inputs;
        required = required.Where(input => !request.Clusters.IsOptional(input));
        bool IsPresent(string name) => table.Find(name) is not null;

        string[] lacking = [.. rules.RawColumns(required, IsPresent).Where(name => !IsPresent(name))];
        return lacking.Length == 0 ? table : throw Lacking(lacking, option);
    }

    /// <summary>The rows as they are, with the derived columns that these expressions rest on.</summary>
    public Table With(params IEnumerable<Expression> wanted) => Derive(Rows, Pattern.Empty, wanted);

    /// <summary>
    /// Derives each column that these expressions rest on and whose inputs are there. A pattern's value for a derived column stands,
    /// unless that column replaces one of the file's: then the pattern gives the raw value.
    /// </summary>
    private Table Derive(Table table, Pattern pattern, IEnumerable<Expression> wanted)
    {
        foreach (var (name, value) in rules.LetsBehind(wanted))
        {
            bool isGiven = pattern.Sets(name) && !rules.IsRaw(name);
            if (!isGiven && Has(table, value))
                table = table.With(value.Evaluate(table).Renamed(name));
        }
        return table;
    }

    private InputException Lacking(string[] names, string option)
    {
        string absence = request.UsesRows ? $"neither {Rows.Source.Name} nor {option} has" : $"{option} leaves out";
        string example = string.Join(',', names.Select(name => $"{name}=..."));
        string ending = (request.UsesRows, request.Options.Zeros) switch
        {
            (true, _) => ".",
            (_, true) => "; ⟦Zeros⟧ does not apply to the life table.",
            _ => ", or give ⟦Data⟧ or ⟦Zeros⟧.",
        };
        return new(Code.MissingOption, $"The prediction needs {Words.List(names)}, which {absence}. Add {option} '{example}'{ending}");
    }

    private void KeepWhere(Expression where, List<Note> notes)
    {
        var filter = new RowFilter(Rows);
        var withDerived = With(where);
        notes.AddRange(AbsentValues.In(where, withDerived.Find));
        filter.KeepWhere(where, withDerived);
        int[]? kept = filter.Kept();
        new CohortHistory(Rows.RowCount, [.. filter.LeftOut], notes).RequireRows(kept?.Length ?? Rows.RowCount);
        notes.AddRange(filter.LeftOut.Select(part => part.ToNote()));
        if (kept is not null)
            Rows = Rows.Take(kept);
    }

    private double[] ReadPoints(Expression column)
    {
        double[] points = column.Numbers(With(column));
        for (int row = 0; row < points.Length; row++)
        {
            string? fault = points[row] switch
            {
                double.NaN => null,
                var time when request.PointsAreTimes => RequestChecks.FaultOfTime(time, request.Options.Given),
                > 0 and < 100 => null,
                var percent => $"{Words.Exact(percent)}, which is not a percentage above 0 and below 100.",
            };
            if (fault is not null)
                throw new InputException(Code.InvalidValue, $"{Rows.Locate(row)}: {column} gives {fault}");
        }
        return points;
    }

    /// <summary>Follows the rows as the fit did. Rows without follow-up go, and split ones become several.</summary>
    private void AddFollowUp(List<Note> notes, RunContext run)
    {
        FollowUp = request.Model.Form.Restrict(Cohort.From(Rows.Renumbered(), FollowUpOptions(), run));
        notes.AddRange(FollowUp.Notes);
        if (FollowUp.MidpointNote("A prediction at the rows' own times") is { } midpoints)
            notes.Add(midpoints);

        // A cohort keeps each person's episodes together, but predictions stay in the order of the table.
        if (FollowUp.Options.Id is not null)
            FollowUp = FollowUp.Take([.. Enumerable.Range(0, FollowUp.Count).OrderBy(FollowUp.Data.SourceRow)]);
        Rows = Rows.Take([.. Enumerable.Range(0, FollowUp.Count).Select(FollowUp.Data.SourceRow)]);
        foreach (var column in FollowUp.Data.Columns)
        {
            bool isMadeBySplit = Rows.Find(column.Name) is null && !rules.Lets.Any(let => let.Name == column.Name);
            if (isMadeBySplit)
                Rows = Rows.With(column);
        }
    }

    /// <summary>The model's rules for entry and exit alone. The deaths are needed only where the quantity uses them.</summary>
    private CohortOptions FollowUpOptions()
    {
        var own = new CohortRules(request.Model.CohortOptions);
        var fitted = own.Options;
        bool IsInRows(Expression? value) => value is not null && own.RawColumns([value]).All(name => Rows.Find(name) is not null);

        bool needsDeaths = request.Rules.Has(Needs.FollowUp) || request.IsOfOwnDeaths;
        bool hasDeaths = IsInRows(own.Event);
        var options = new CohortOptions
        {
            Time = fitted.Time,
            Origin = fitted.Origin ?? (own.MayCountFromYear ? fitted.Year : null),
            Exit = fitted.Exit,
            DaysPerYear = fitted.DaysPerYear,
            Event = needsDeaths || hasDeaths ? fitted.Event : "0",
            Entry = fitted.Entry,
            CensorAt = fitted.CensorAt,
            Period = fitted.Period,
            ZeroTime = fitted.ZeroTime,
            Id = IsInRows(own.Id) ? fitted.Id : null,
            Rounded = fitted.Rounded,
            LastAlive = needsDeaths || (hasDeaths && IsInRows(own.LastAlive)) ? fitted.LastAlive : null,
            Split = fitted.Split,
            SplitFrom = fitted.SplitFrom,
            ExpectedRate = request.IsOfOwnDeaths ? fitted.ExpectedRate : null,
        };
        Expression[] used = [.. options.ColumnNames().Select(name => Expression.OfColumn(name, "⟦Data⟧"))];
        if (own.RawColumns(used).FirstOrDefault(name => Rows.Find(name) is null) is { } lacking)
        {
            throw new InputException(
                Code.MissingOption,
                $"Without ⟦Times⟧ each row's own time is used, but {Rows.Source.Name} has no column {Mention.Column(lacking)}. " +
                    "Give ⟦Times⟧.");
        }
        return options with { Let = [.. own.LetsBehind(used).Select(let => $"`{let.Name}`={let.Value.Text}")] };
    }
}
