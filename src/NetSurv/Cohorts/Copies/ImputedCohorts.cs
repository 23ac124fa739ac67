using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// The cohorts of a stack of imputed copies. Each is built when it is asked for, so that only a few are in memory at once.
/// </summary>
internal sealed class ImputedCohorts
{
    private readonly StackedCopies stack;
    private readonly CohortOptions options;

    /// <summary>What has been done to the stacked cohort since it was built, which is done to each copy too.</summary>
    private readonly Func<Cohort, Cohort> change;

    private ImputedCohorts(StackedCopies stack, CohortOptions options, Func<Cohort, Cohort> change)
    {
        this.stack = stack;
        this.options = options;
        this.change = change;
    }

    public int Count => stack.Count;

    /// <summary>The expression that holds for the first copy's rows.</summary>
    public string FirstCondition => stack.FirstCondition;

    /// <summary>The stacked cohort: the first copy's rows, which know of the other copies.</summary>
    public static Cohort Build(Table data, CohortOptions options, RunContext run)
    {
        var rules = new CohortRules(options with { Imputation = null });
        rules.Validate();
        var stack = new StackedCopies(data, options.Imputation!);
        if (rules.HasQuantiles)
            rules = rules.WithFixedQuantiles(stack.All().Rows);
        var copies = new ImputedCohorts(stack, rules.Options, cohort => cohort);
        return copies.Copy(0, run).AsFirstOf(copies, options.Imputation!);
    }

    /// <summary>An ordinary analysis leaves out a row without a time or an event. Here that would pass for having been imputed.</summary>
    public static void RequireOutcomes(Cohort cohort)
    {
        var rules = new CohortRules(cohort.Options);
        string time = rules.Time?.Name ?? $"{rules.Origin!.Name} or {rules.Exit!.Name}";
        foreach (var (name, role) in new[] { (time, "time"), (rules.Event!.Name, "event") })
        {
            if (cohort.History.LeftOut.FirstOrDefault(part => part.Reason == RowFilter.NoValueFor(name)) is not { } lacking)
                continue;
            throw new InputException(
                Code.CannotImpute,
                $"{cohort.Data.Source.Name}, {Mention.Place(lacking.First)}: the {role}, {name}, is missing " +
                    $"({Words.Count(lacking.Rows, "such row")} in all). Only covariates are imputed, so every patient needs a time and " +
                    "an event. Correct those rows, or leave them out with ⟦Where⟧ and missing().");
        }
    }

    public string NameOf(int copy) => stack.NameOf(copy);

    /// <summary>The same copies, each changed in the same way.</summary>
    public ImputedCohorts Then(Func<Cohort, Cohort> next) => new(stack, options, cohort => next(change(cohort)));

    public Cohort Copy(int copy, RunContext run)
    {
        var cohort = Cohort.From(stack[copy], options, run);
        RequireOutcomes(cohort);
        return change(cohort);
    }

    /// <summary>All the copies' rows as one cohort of different people, from which one design can be learnt for them all.</summary>
    public Cohort Together(RunContext run)
    {
        var (rows, copyOf) = stack.All();
        var rules = new CohortRules(options);
        rows = rules.ApplyLets(rows);
        var together = options with { Let = [] };
        if (rules.Id is { } id)
        {
            const string Person = "_person_in_copy";
            double[] ids = id.Evaluate(rows).Values;
            int[] people = Groups.OfValues(Array.ConvertAll(ids, value => double.IsNaN(value) ? 0 : value)).Codes;
            double PersonOf(int row) => double.IsNaN(ids[row]) ? double.NaN : (double)people[row] * Count + copyOf(row);

            rows = rows.With(Column.FromNumbers(Person, Enumerable.Range(0, ids.Length).Select(PersonOf)));
            together = together with { Id = Person };
        }
        return change(Cohort.From(rows, together, run));
    }

    /// <summary>Analyses each copy. A refusal or a failure says which copy it arose in, unless that is the first.</summary>
    public T[] Each<T>(Func<Cohort, int, RunContext, T> analyse, RunContext run, int first = 0)
    {
        var results = new T[Count - first];
        run.For(results.Length, i => results[i] = One(first + i, analyse, run.Inner), "Imputed copies");
        return results;
    }

    public T One<T>(int copy, Func<Cohort, int, RunContext, T> analyse, RunContext run)
    {
        try
        {
            return analyse(Copy(copy, run), copy, run);
        }
        catch (InputException refusal) when (copy > 0)
        {
            throw new InputException(refusal.Problem.After($"In {NameOf(copy)}: "), refusal);
        }
        catch (ConvergenceException failure)
        {
            string context = $"Nothing is pooled, because {NameOf(copy)} of {Words.Count(Count)} failed. ";
            throw new ConvergenceException(failure.Problem.After(context), failure.Iterations, failure.Notes);
        }
    }

    /// <summary>The notes of a pooled result, from each copy's notes and cohort summary.</summary>
    public IEnumerable<Note> Merge(IReadOnlyList<IReadOnlyList<Note>> notes, IReadOnlyList<CohortAccount> accounts) =>
        new[] { stack.Description, Variation(accounts) }.OfType<Note>().Concat(CopyNotes.Merge(notes, NameOf));

    private Note? Variation(IReadOnlyList<CohortAccount> accounts)
    {
        string Range(Func<CohortAccount, double> count) => $"{Words.Count(accounts.Min(count))} to {Words.Count(accounts.Max(count))}";

        return accounts.DistinctBy(account => (account.RowsUsed, Math.Round(account.Deaths, 6))).Count() == 1 ? null : Note.Warning(
            Code.ImputedCopies,
            $"The copies do not all have the same patients: they use {Range(account => account.RowsUsed)} rows, with " +
                $"{Range(account => account.Deaths)} deaths. That is right only where ⟦Where⟧ selects by an imputed value. " +
                $"The cohort summary is that of {NameOf(0)}.");
    }
}
