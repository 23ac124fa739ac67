using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>What to impute, and for which analysis.</summary>
/// <param name="Model">
/// The analysis model. The imputed values carry the effects on survival that it has and no others, so it should be at least as rich as
/// any model that will be fitted to the copies.
/// </param>
public sealed record ImputationOptions(FlexibleOptions Model)
{
    /// <summary>
    /// One formula for each incomplete column: <c>factor(stage) ~ age + sex</c>, <c>size ~ age</c> or <c>log(psa) ~ age</c>. Without
    /// <c>~</c>, the predictors are the analysis model's other variables. Survival is no predictor here: the analysis model brings it in.
    /// </summary>
    public IReadOnlyList<string> Fill { get; init; } = [];

    /// <summary>The number of copies.</summary>
    public int Imputations { get; init; } = 30;

    /// <summary>The cycles that each copy runs, after a shared start of twice as many.</summary>
    public int Cycles { get; init; } = 10;

    /// <summary>The same seed gives the same copies, on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    internal int SharedCycles => 2 * Cycles;

    internal void Validate()
    {
        InputException.RefuseIf(
            Fill.Count == 0, Code.MissingOption, "Say what to impute: give ⟦Fill⟧, as in ⟦Fill='factor(stage) ~ age + sex'⟧.");
        InputException.RefuseIf(
            Imputations is < 2 or > 1000,
            Code.InvalidOption,
            "⟦Imputations⟧ must be from 2 to 1,000. A single copy would treat imputed values as if they were observed.");
        InputException.RefuseIf(Cycles is < 1 or > 1000, Code.InvalidOption, "⟦Cycles⟧ must be from 1 to 1,000.");
    }
}
