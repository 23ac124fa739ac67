using NetSurv.Cohorts;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>The whole of a saved model. Every stored record is made by From, and is checked and turned back by Restore.</summary>
internal sealed partial record StoredModel(
    StoredForm Form, double[] Coefficients, double[] Covariance, string[] Statuses, StoredFit Fit, StoredCohort Cohort,
    StoredAccount Account, StoredData Data, StoredInput[] Inputs, StoredNote[] Notes, StoredBootstrap? Bootstrap, StoredMember[] Members)
    : IVersion1Record
{
    public static StoredModel From(ModelState state) => new(
        StoredForm.From(state.Form),
        state.Coefficients,
        state.Covariance,
        Estimates.Store(state.Statuses),
        StoredFit.From(state.Fit),
        StoredCohort.From(state.Cohort),
        StoredAccount.From(state.Account),
        StoredData.From(state.Data),
        [.. state.Inputs.Select(StoredInput.From)],
        [.. state.Notes.Select(StoredNote.From)],
        state.Bootstrap is null ? null : StoredBootstrap.From(state.Bootstrap),
        [.. (state.Combination as ModelAverage)?.Members.Select(StoredMember.From) ?? []])
    {
        Imputations = StoredImputations.From(state),
    };

    public ModelState Restore(FieldPath at)
    {
        var form = Form.Restore(at["form"]);
        var estimates = Estimates.Restore(form, Coefficients, Covariance, Statuses, at);
        var cohort = Cohort.Restore(at["cohort"]);
        at["cohort"].Passes(() => new CohortRules(cohort).Validate());
        at["cohort"]["population"].Require(cohort.Population is not null || !form.Traits.NeedsLifeTable, "is needed by this family");
        var inputs = at["inputs"].Each(Inputs, (input, place) => input.Restore(place));
        at["inputs"].Distinct([.. inputs.Select(input => input.Name.ToUpperInvariant())]);
        return new(
            form,
            estimates.Coefficients,
            estimates.Covariance,
            estimates.Statuses,
            Fit.Restore(at["fit"]),
            cohort,
            Account.Restore(at["account"]),
            Data.Restore(at["data"]),
            inputs,
            [.. Notes.Select(note => note.Restore())])
        {
            Bootstrap = Bootstrap?.Restore(Coefficients.Length, at["bootstrap"]),
            Combination = RestoreCombination(form, at),
        };
    }
}
