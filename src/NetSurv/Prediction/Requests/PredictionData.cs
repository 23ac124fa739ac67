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
        if (request.UsesOwnTimes)
            AddFollowUp(notes, run);
    }

    /// <summary>The raw rows; one empty row where the patterns say everything.</summary>
    public Table Rows { get; private set; }

    /// <summary>The rows' own follow-up, where that is needed.</summary>
    public Cohort? FollowUp { get; private set; }

    public static bool Has(Table table, Expression value) => value.ColumnNames.All(name => table.Find(name) is not null);

    /// <summary>The rows with the pattern's values and the derived columns.</summary>
    /// <exception cref="InputException">The model needs a column that neither gives.</exception>
    public Table Under(Pattern pattern, string option)
    {
        var rows = request.UsesRows ? Rows : new([], 1, new(option) { Place = _ => pattern.ToString() });
        var table = Derive(pattern.ApplyTo(rows), pattern, request.Inputs);
        var required = request.Options.Zeros ? request.Inputs.Except(request.Covariates) : request.Inputs;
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
        filter.KeepWhere(where, With(where));
        int[]? kept = filter.Kept();
        new CohortHistory(Rows.RowCount, [.. filter.LeftOut], []).RequireRows(kept?.Length ?? Rows.RowCount);
        notes.AddRange(filter.LeftOut.Select(part => part.ToNote()));
        if (kept is not null)
            Rows = Rows.Take(kept);
    }

    /// <summary>Follows the rows as the fit did. Rows without follow-up go, and split ones become several.</summary>
    private void AddFollowUp(List<Note> notes, RunContext run)
    {
        FollowUp = request.Model.Form.Restrict(Cohort.From(Rows.Renumbered(), FollowUpOptions(), run));
        notes.AddRange(FollowUp.Notes);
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
        var fitted = rules.Options;
        bool needsDeaths = request.Rules.Has(Needs.FollowUp) || request.IsOfOwnDeaths;
        bool hasDeaths = rules.RawColumns([rules.Event!]).All(name => Rows.Find(name) is not null);
        bool mayUseDates = rules.Entries.Count + rules.Ends.Count > 0 || fitted.SplitFrom is not null;
        var own = new CohortOptions
        {
            Time = fitted.Time,
            Origin = fitted.Origin ?? (mayUseDates ? fitted.Year : null),
            Exit = fitted.Exit,
            DaysPerYear = fitted.DaysPerYear,
            Event = needsDeaths || hasDeaths ? fitted.Event : "0",
            Entry = fitted.Entry,
            CensorAt = fitted.CensorAt,
            Period = fitted.Period,
            ZeroTime = fitted.ZeroTime,
            Split = fitted.Split,
            SplitFrom = fitted.SplitFrom,
            ExpectedRate = request.IsOfOwnDeaths ? fitted.ExpectedRate : null,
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
