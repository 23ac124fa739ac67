using NetSurv.Cohorts;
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
            model.RequireSingleFit("has no likelihood of its own.", name);
            InputException.RefuseIf(
                !model.Description.Likelihood.IsMaximised,
                Code.NotApplicable,
                $"{name} was fitted by '{model.Family}', which maximises no likelihood, so it has no test or AIC. Use its Wald tests.");
            if (models[0].State.Data.DifferenceFrom(model.State.Data) is { } difference)
            {
                throw new InputException(
                    Code.DifferentData,
                    $"{names[0]} and {name} were fitted to different data ({difference}), so their likelihoods do not compare. " +
                    "Fit both to the same rows, follow-up and life table; a covariate with missing values drops rows.");
            }
            InputException.RefuseIf(
                model.Description.Likelihood != models[0].Description.Likelihood,
                Code.DifferentData,
                $"{names[0]} and {name} have likelihoods of different kinds ({models[0].Description.Likelihood.Text}; " +
                    $"{model.Description.Likelihood.Text}), which do not compare.");
        }
        bool independent = models.All(model => model.CohortOptions is { Cluster: null, SamplingWeights: null });
        if (!independent)
        {
            notes.Add(Note.Warning(
                Code.PseudoLikelihood,
                "With clusters or sampling weights these are not true likelihoods: there are no tests, and AIC and BIC are only a guide. " +
                    "Use Wald tests."));
        }

        return new(
            [.. models.Select((model, i) => new ComparedModel(
                names[i], model, i > 0 && independent ? Test(models[i - 1], model, $"{names[i - 1]} and {names[i]}", notes) : null))],
            notes);
    }

    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument() => new(ResultTable.Of(
        Rows,
        (new("model"), row => row.Name),
        (new("family"), row => row.Model.Family),
        (new("logLikelihood") { Heading = "log likelihood", Format = "F4" }, row => row.Model.LogLikelihood),
        (new("parameters"), row => row.Model.ParameterCount),
        (new("aic") { Heading = "AIC", Format = "F2" }, row => row.Model.Aic),
        (new("bic") { Heading = "BIC", Format = "F2" }, row => row.Model.Bic),
        (new("chi2") { Format = "F2" }, row => row.Test?.Statistic),
        (new("df"), row => row.Test?.Df),
        (new("p") { Format = "F4" }, row => row.Test?.P)) with
    { Caption = "Each likelihood-ratio test is against the row before." })
    { Notes = Notes };

    /// <summary>Whether the smaller model's covariates are made by the same --let and --split in both.</summary>
    private static bool DeriveAlike(Model smaller, Model larger)
    {
        var used = smaller.Form.Terms.Covariates.Expressions.ToList();
        string Recipe(CohortRules rules) => string.Concat(rules.LetsBehind(used).Select(let => $"{let.Name}={let.Value.Text};")
            .Append(rules.SplitFactorIn(used) is null ? "" : $"{rules.Options.Split};{rules.Options.SplitFrom}")).Replace(" ", "");

        return Recipe(new(smaller.CohortOptions)) == Recipe(new(larger.CohortOptions));
    }

    private static ChiSquaredTest? Test(Model a, Model b, string pair, List<Note> notes)
    {
        var (smaller, larger) = a.ParameterCount <= b.ParameterCount ? (a, b) : (b, a);
        double statistic = 2 * (larger.LogLikelihood - smaller.LogLikelihood);
        if (larger.ParameterCount > smaller.ParameterCount && larger.Form.Spans(smaller.Form) && DeriveAlike(smaller, larger)
            && statistic > -1e-6)
        {
            return new(Math.Max(0, statistic), larger.ParameterCount - smaller.ParameterCount);
        }

        notes.Add(new(
            Code.NotNested,
            $"{pair} are not nested (splines are nested only if one has all the other's knots), so there is no test. Use AIC or BIC."));
        return null;
    }
}
