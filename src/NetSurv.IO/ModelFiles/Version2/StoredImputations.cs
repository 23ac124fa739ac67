using NetSurv.Models;

namespace NetSurv.IO;

internal sealed partial record StoredModel
{
    /// <summary>Null unless the model is pooled over imputed copies.</summary>
    public StoredImputations? Imputations { get; init; }

    private ModelCombination? RestoreCombination(ModelForm form, FieldPath at)
    {
        at["imputations"].Require(
            Imputations is null == Cohort.Imputation is null, "must be given when cohort.imputation is, and only then");
        at["members"].Require(Imputations is null || Members.Length == 0, "must be empty in a pooled model");
        return Members.Length > 0
            ? new ModelAverage(StoredMember.Restore(Members, form, at["members"]))
            : Imputations?.Restore(form, at["imputations"]);
    }
}

internal sealed partial record StoredCohort
{
    /// <summary>The column that numbers imputed copies.</summary>
    public string? Imputation { get; init; }
}

/// <summary>The fits that a pooled model's predictions combine.</summary>
internal sealed record StoredImputations(double CompleteDf, StoredCopy[] Copies)
{
    public static StoredImputations? From(ModelState state) => state.Combination is PooledImputations pooled
        ? new(pooled.CompleteDf, [.. pooled.Copies.Select(copy => StoredCopy.From(copy, state.Form))])
        : null;

    public PooledImputations Restore(ModelForm shared, FieldPath at) => new(
        at["copies"].Each(at["copies"].AtLeast(Copies, 2), (copy, place) => copy.Restore(shared, place)),
        at["completeDf"].Positive(CompleteDf));
}

/// <summary>
/// One copy's fit. Its form is null where it is the model's own, as it is unless the family estimates a baseline or the like.
/// </summary>
internal sealed record StoredCopy(StoredForm? Form, double[] Coefficients, double[] Covariance, string[] Statuses)
{
    public static StoredCopy From(CopyFit copy, ModelForm shared) =>
        new(copy.Form == shared ? null : StoredForm.From(copy.Form), copy.Coefficients, copy.Covariance, Estimates.Store(copy.Statuses));

    public CopyFit Restore(ModelForm shared, FieldPath at)
    {
        var form = Form?.Restore(at["form"]) ?? shared;
        bool isAlike = form.GetType() == shared.GetType() && form.ParameterNames.SequenceEqual(shared.ParameterNames);
        at["form"].Require(isAlike, "must have the family and the terms of the model's own form");
        var estimates = Estimates.Restore(form, Coefficients, Covariance, Statuses, at);
        return new(form, estimates.Coefficients, estimates.Covariance, estimates.Statuses);
    }
}
