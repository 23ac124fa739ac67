using NetSurv.Cohorts;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>One combination of the values of <see cref="GroupedOptions.By"/>.</summary>
/// <param name="Values">Its values, each a double, a string or a <see cref="DateOnly"/>; empty where there is no grouping.</param>
/// <param name="Label">The group as people read it, such as "sex=Male, stage=2"; empty where there is no grouping.</param>
public sealed record CohortGroup(IReadOnlyList<object?> Values, string Label);

/// <summary>What the results of all analyses without a model have in common.</summary>
public abstract class GroupedResult
{
    private readonly IReadOnlyList<ResultColumn> keys;

    private protected GroupedResult(GroupedCohort cohort, IEnumerable<Note> notes, IReadOnlyList<CohortGroup>? groups = null)
    {
        keys = cohort.KeyColumns;
        Groups = groups ?? cohort.Groups;
        Account = cohort.Source.Account;
        Notes = [.. cohort.Source.Notes, .. cohort.Notes, .. notes];
    }

    /// <summary>A result that is pooled over imputed copies, with the groups and the cohort summary of the first.</summary>
    private protected GroupedResult(GroupedResult first, IReadOnlyList<Note> notes, int imputations)
    {
        keys = first.keys;
        Groups = first.Groups;
        Account = first.Account;
        Notes = notes;
        Imputations = imputations;
    }

    /// <summary>The number of imputed copies that it is pooled over; null for a result of one data set.</summary>
    public int? Imputations { get; }

    /// <summary>The names of the columns that make the groups.</summary>
    public IReadOnlyList<string> By => [.. keys.Select(key => key.Name)];

    /// <summary>The groups, in rising order. Without grouping there is one.</summary>
    public IReadOnlyList<CohortGroup> Groups { get; }

    /// <summary>What became of every row that was read.</summary>
    public CohortAccount Account { get; }

    /// <summary>Notes and warnings, the cohort's included.</summary>
    public IReadOnlyList<Note> Notes { get; }

    internal IReadOnlyList<ResultColumn> KeyColumns => keys;

    private protected string PoolingTitle => Imputations is { } count ? $", pooled over {Words.Count(count)} imputed copies" : "";

    private protected ResultField[] PoolingFields => Imputations is { } count ? [new("imputations", count)] : [];

    /// <summary>The result for a writer.</summary>
    public abstract ResultDocument ToDocument();

    private protected static ResultColumn Shown(string name, string heading, string? format = null) =>
        new(name) { Heading = heading, Format = format };

    /// <summary>A table whose rows start with their group's values.</summary>
    private protected ResultTable Keyed<T>(
        IEnumerable<T> rows, Func<T, CohortGroup> groupOf, params IEnumerable<(ResultColumn Column, Func<T, object?> Cell)> columns)
    {
        (ResultColumn Column, Func<T, object?> Cell)[] own = [.. columns];
        if (keys.FirstOrDefault(key => own.Any(pair => pair.Column.Name == key.Name)) is { } clash)
        {
            throw new InputException(
                Code.DuplicateName,
                $"⟦By⟧ {clash.Name}: the result has its own column of that name. " +
                $"Use a copy, as in ⟦Let='group={clash.Name}'⟧ with ⟦By='group'⟧.");
        }

        Func<T, object?> KeyCell(int key) => row => groupOf(row).Values[key];
        return ResultTable.Of(rows, [.. keys.Select((key, k) => (key, KeyCell(k))), .. own]);
    }
}
