using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;

namespace NetSurv.Inference;

/// <summary>
/// Those who enter late have survived until then, so fewer of them have the dangerous values. The likelihood of follow-up is conditional
/// on entry, and so the model of each incomplete column must be too. Otherwise the effects are biased towards none.
/// </summary>
internal static class EntryPredictors
{
    private const string Entry = "_time_of_entry";

    /// <summary>The square root serves a hazard that is greatest at the start.</summary>
    private const string Terms = $"{Entry} + sqrt({Entry})";

    public static Note Description => Note.Of(
        Code.Method,
        "Patients who enter late are selected by having survived, so the time of entry is added to the predictors of ⟦Fill⟧.");

    public static bool AreNeeded(Cohort cohort) => cohort.Entry.AsSpan().ContainsAnyExcept(cohort.Entry[0]);

    public static Column ColumnOf(Cohort cohort) => new(Entry, ColumnKind.Number, cohort.Entry);

    public static FillFormula AddTo(FillFormula fill) =>
        fill with { Predictors = fill.Predictors.Plus(Formula.Parse(Terms, "⟦Fill⟧").Parts) };
}
