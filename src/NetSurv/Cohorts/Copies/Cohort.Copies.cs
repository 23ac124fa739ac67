using NetSurv.Data;

namespace NetSurv.Cohorts;

// With CohortOptions.Imputation a cohort is stacked: its own rows are the first copy's, and an analysis pools over Copies or refuses.
public sealed partial class Cohort
{
    /// <summary>The number of imputed copies whose results are pooled; null without <see cref="CohortOptions.Imputation"/>.</summary>
    public int? Imputations => Copies?.Count;

    internal ImputedCohorts? Copies { get; private init; }

    /// <summary>A stacked cohort's first copy as an ordinary cohort; any other cohort itself.</summary>
    internal Cohort FirstCopy =>
        Copies is null ? this : new(Options with { Imputation = null }, Data, followUp, Population, History, threads);

    /// <summary>Options that pick <see cref="FirstCopy"/> out of the same table.</summary>
    internal CohortOptions OptionsOfFirstCopy => Copies is null ? Options : Options with
    {
        Imputation = null,
        Where = Options.Where is null ? Copies.FirstCondition : $"{Copies.FirstCondition} & ({Options.Where})",
    };

    /// <summary>This cohort as the first of some copies.</summary>
    internal Cohort AsFirstOf(ImputedCohorts copies, string column) =>
        new(Options with { Imputation = column }, Data, followUp, Population, History, threads) { Copies = copies };

    /// <summary>The same rows and follow-up with these columns in place of their own, as each cycle of an imputation has them.</summary>
    internal Cohort WithData(Table columns) =>
        new(Options, columns.Columns.Aggregate(Data, (data, column) => data.With(column)), followUp, Population, History, threads);

    /// <summary>Makes the same change to every copy of a stacked cohort, or to an ordinary cohort itself.</summary>
    internal Cohort InEachCopy(Func<Cohort, Cohort> change)
    {
        var first = change(FirstCopy);
        return Copies is null ? first : first.AsFirstOf(Copies.Then(change), Options.Imputation!);
    }

    /// <summary>Refuses a stacked cohort, or a part of one. The reason is a whole sentence.</summary>
    internal void RequireSingleCopy(string reason) => InputException.RefuseIf(
        Options.Imputation is not null,
        Code.CannotPool,
        $"{reason} To analyse one copy, leave out ⟦Imputation⟧ and give ⟦Where='`{Options.Imputation}` == 1'⟧.");
}
