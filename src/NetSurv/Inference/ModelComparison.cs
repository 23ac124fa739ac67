using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>One model of a comparison.</summary>
/// <param name="Name">What it was called.</param>
/// <param name="Model">The model, with its log likelihood, AIC and BIC.</param>
/// <param name="Test">The likelihood-ratio test against the model before it; null unless one is nested in the other.</param>
public sealed record ComparedModel(string Name, Model Model, ChiSquaredTest? Test);

/// <summary>AIC, BIC and likelihood-ratio tests of models of the same data.</summary>
/// <param name="Rows">The models, in the order given.</param>
/// <param name="Notes">Why a test is missing, where one is.</param>
public sealed record ModelComparison(IReadOnlyList<ComparedModel> Rows, IReadOnlyList<Note> Notes)
{
    private const string NoPooledLikelihood =
        "has no likelihood of its own, and so no AIC or likelihood-ratio test. Use the pooled Wald tests that come with the fit.";

    /// <summary>Compares models, each with the one before it.</summary>
    /// <exception cref="InputException">They were fitted to different data, or their likelihoods are of different kinds.</exception>
    public static ModelComparison Of(IReadOnlyList<Model> models, IReadOnlyList<string>? names = null)
    {
        InputException.RefuseIf(
            models.Count == 0 || (names is not null && names.Count != models.Count), Code.InvalidOption,
            "A comparison needs models, and one name for each.");
        names ??= [.. models.Select((_, i) => $"model {i + 1}")];
        List<Note> notes = [];
        foreach (var (model, name) in models.Zip(names))
        {
            model.RequireSingleFit(model.Pooling is null ? "has no likelihood of its own." : NoPooledLikelihood, name);
            InputException.RefuseIf(
                !model.Description.Likelihood.IsMaximised,
                Code.NotApplicable,
                $"{name} is of the {model.Family} family, which maximises no likelihood, so it has no test or AIC. Use its Wald tests.");
            if (models[0].State.Data.DifferenceFrom(model.State.Data) is { } difference)
            {
                throw new InputException(
                    Code.DifferentData,
                    $"{names[0]} and {name} were fitted to different data ({difference}), so their likelihoods cannot be compared. " +
                    "Fit both to the same rows, follow-up and life table; a covariate with missing values drops rows.");
            }
            InputException.RefuseIf(
                model.Description.Likelihood != models[0].Description.Likelihood,
                Code.DifferentData,
                $"{names[0]} and {name} have likelihoods of different kinds ({models[0].Description.Likelihood.Text}; " +
                    $"{model.Description.Likelihood.Text}), which cannot be compared.");
        }
        bool independent = models.All(model => model.CohortOptions is { Cluster: null, SamplingWeights: null });
        if (!independent)
        {
            notes.Add(Note.Warning(
                Code.PseudoLikelihood,
                "With clusters or sampling weights these are not true likelihoods: there are no tests, and AIC and BIC are only a guide. " +
                    "Use Wald tests."));
        }

        ComparedModel[] rows = [.. models.Zip(names, (model, name) => new ComparedModel(name, model, null))];
        foreach (var row in rows.Where(row => row.Model.State.Fit.IsDegenerate))
        {
            notes.Add(Note.Warning(
                Code.Rebound,
                $"{row.Name} rebounds, so its likelihood, AIC and BIC are misleadingly good, and it has no test. " +
                    "Refit it without ⟦ExcessHazard=free⟧."));
        }
        for (int i = 1; i < rows.Length && independent; i++)
            rows[i] = rows[i] with { Test = LikelihoodRatio.Test(rows[i - 1], rows[i], notes) };
        return new(rows, notes);
    }

    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument() => new(ResultTable.Of(
        Rows,
        (new("model"), row => row.Name),
        (new("family"), row => row.Model.Family),
        (new("logLikelihood") { Heading = "log likelihood", Format = "F4" }, row => row.Model.LogLikelihood),
        (new("parameters"), row => row.Model.ParameterCount),
        (new("edf") { Heading = "effective df", Format = "F2", InText = Rows.Any(row => row.Model.Smooths.Count > 0) },
            row => row.Model.Edf),
        (new("aic") { Heading = "AIC", Format = "F2" }, row => row.Model.Aic),
        (new("bic") { Heading = "BIC", Format = "F2" }, row => row.Model.Bic),
        (new("chi2") { Format = "F2" }, row => row.Test?.Statistic),
        (new("df"), row => row.Test?.Df),
        (new("p") { Format = "F4" }, row => row.Test?.P)) with
    { Caption = "Each likelihood-ratio test is against the row before." })
    { Notes = Notes };
}
