using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Prediction;

/// <summary>The rows that a prediction is for, and how a pattern and the model's --let turn them into covariates.</summary>
internal sealed class PredictionData
{
    private readonly Request request;
    private readonly CohortRules rules;
    private readonly bool hasRows;

    public PredictionData(Request request, Table? data, List<Note> notes, RunContext run)
    {
        (this.request, rules) = (request, request.CohortRules);
        hasRows = data is not null && (request.IsPerRow || request.Options.Average);
        Rows = hasRows ? data! : new([], 1, new("⟦At⟧"));
        if (!hasRows)
            return;
        notes.AddRange(data!.Notes);
        if (request.Where is { } where)
        {
            var filter = new RowFilter(Rows);
            var derived = Derive(Rows, Pattern.Empty, [where]);
            filter.KeepWhere(where, derived);
            Keep(filter, notes);
        }
        if (request.UsesOwnTimes)
        {
            FollowUp = request.Model.Form.Restrict(Cohort.From(Rows.Renumbered(), OwnTimeOptions(), run));
            notes.AddRange(FollowUp.Notes);
            Rows = Rows.Take([.. Enumerable.Range(0, FollowUp.Count).Select(FollowUp.Data.SourceRow)]);
            foreach (var made in FollowUp.Data.Columns.Where(
                column => Rows.Find(column.Name) is null && !rules.Lets.Any(let => let.Name == column.Name)))
            {
                Rows = Rows.With(made);
            }
        }
    }

    /// <summary>The raw rows; one empty row where the patterns say everything.</summary>
    public Table Rows { get; private set; }

    /// <summary>The rows' own follow-up, where that is needed.</summary>
    public Cohort? FollowUp { get; }

    /// <summary>
    /// The rows with the pattern's values and the derived columns. Refuses if the model needs a column that neither gives.
    /// </summary>
    public Table Under(Pattern pattern, string option)
    {
        var table = Derive(
            pattern.ApplyTo(hasRows ? Rows : new([], 1, new(option) { Place = _ => pattern.ToString() })), pattern, request.Inputs);
        var required = request.Options.Zeros ? request.Inputs.Except(request.Covariates) : request.Inputs;
        string[] lacking = [.. rules.RawColumns(required, name => table.Find(name) is not null).Where(name => table.Find(name) is null)];
        if (lacking.Length > 0)
        {
            throw new InputException(
                Code.MissingOption,
                $"The prediction needs {Words.List(lacking)}, which " +
                $"{(hasRows ? $"neither {Rows.Source.Name} nor {option} has" : $"{option} leaves out")}. " +
                $"Add {option} '{string.Join(',', lacking.Select(name => $"{name}=..."))}'" +
                (hasRows ? "." : request.Options.Zeros ? "; ⟦Zeros⟧ does not apply to the life table." : ", or give ⟦Data⟧ or ⟦Zeros⟧."));
        }
        return table;
    }

    /// <summary>
    /// Applies each --let that these expressions rest on and whose inputs are there. A pattern's value for a derived column stands,
    /// unless --let replaces a column of the file: then it is the raw value.
    /// </summary>
    public Table Derive(Table table, Pattern pattern, IEnumerable<Expression> wanted)
    {
        foreach (var (name, value) in rules.LetsBehind(wanted))
        {
            bool given = pattern.Find(name) is not null && !rules.IsRaw(name);
            if (!given && Has(table, value))
                table = table.With(value.Evaluate(table).Renamed(name));
        }
        return table;
    }

    public static bool Has(Table table, Expression value) => value.ColumnNames.All(name => table.Find(name) is not null);

    private void Keep(RowFilter filter, List<Note> notes)
    {
        int[]? kept = filter.Kept();
        new CohortHistory(Rows.RowCount, [.. filter.LeftOut], []).RequireRows(kept?.Length ?? Rows.RowCount);
        notes.AddRange(filter.LeftOut.Select(part => part.ToNote()));
        Rows = kept is null ? Rows : Rows.Take(kept);
    }

    /// <summary>The model's rules for entry and exit alone. The deaths are needed only where the quantity uses them.</summary>
    private CohortOptions OwnTimeOptions()
    {
        var fitted = rules.Options;
        bool needsDeaths = request.Rules.Has(Needs.FollowUp) || request.Options.Quantity == Quantity.CauseProbability;
        bool hasDeaths = rules.RawColumns([rules.Event!]).All(name => Rows.Find(name) is not null);
        var own = new CohortOptions
        {
            Time = fitted.Time,
            Origin = fitted.Origin ?? (rules.Entries.Count + rules.Ends.Count > 0 || fitted.SplitFrom is not null ? fitted.Year : null),
            Exit = fitted.Exit,
            DaysPerYear = fitted.DaysPerYear,
            Event = needsDeaths || hasDeaths ? fitted.Event : "0",
            Entry = fitted.Entry,
            CensorAt = fitted.CensorAt,
            Period = fitted.Period,
            ZeroTime = fitted.ZeroTime,
            Split = fitted.Split,
            SplitFrom = fitted.SplitFrom,
            ExpectedRate = request.Options.Quantity == Quantity.CauseProbability ? fitted.ExpectedRate : null,
        };
        Expression[] used = [.. own.ColumnNames().Select(name => Expression.OfColumn(name, "⟦Data⟧"))];
        if (rules.RawColumns(used).FirstOrDefault(name => Rows.Find(name) is null) is { } lacking)
        {
            throw new InputException(
                Code.MissingOption,
                $"Without ⟦Times⟧ each row's own time is used, but {Rows.Source.Name} has no column {Mention.Column(lacking)}. " +
                    "Give ⟦Times⟧.");
        }

        return own with { Let = [.. rules.LetsBehind(used).Select(let => $"`{let.Name}`={let.Value.Text}")] };
    }
}
