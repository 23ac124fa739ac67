using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Prediction;

namespace NetSurv.Inference;

/// <summary>The test that one covariate's ratio is constant, against a model in which it is a spline in time.</summary>
/// <param name="Options">The options of that model.</param>
/// <param name="Model">Its fit.</param>
/// <param name="Test">The likelihood-ratio test, or the Wald test where that would not be valid.</param>
/// <param name="IsReduced">Whether the spline did not converge, so that the ratio is a straight line in log time.</param>
internal sealed record TimeDependenceTest(FlexibleOptions Options, Model Model, ChiSquaredTest Test, bool IsReduced)
{
    /// <summary>Clusters, sampling weights, penalties and imputed copies leave no true likelihood to compare.</summary>
    public static bool IsWald(Model proportional) =>
        proportional.CohortOptions.WantsSandwich || proportional.Smooths.Count > 0 || proportional.Imputations is not null;

    /// <summary>Null for a covariate that is only in an interaction or a smooth, and so has no ratio of its own.</summary>
    public static TimeDependenceTest? Of(ModelChoice choice, CovariateEffect effect)
    {
        var proportional = choice.Proportional;
        string[] terms = MainEffects(proportional.Form.Terms, effect);
        if (terms.Length == 0)
            return null;

        var options = choice.OptionsFor(choice.Df, Formula.OfSources(terms, "⟦TimeDependent⟧").Text);
        var line = options with { TimeDependentDf = DegreesOfFreedom.Of(1) };
        try
        {
            return Fit(choice, effect, options, isReduced: false);
        }
        catch (ConvergenceException) when (options != line)
        {
            // Few deaths may not bear a spline in time, but still a straight line.
            return Fit(choice, effect, line, isReduced: true);
        }
    }

    private static TimeDependenceTest Fit(ModelChoice choice, CovariateEffect effect, FlexibleOptions options, bool isReduced)
    {
        var varying = Model.Fit(choice.Cohort, options, choice.Run);
        if (!IsWald(choice.Proportional))
        {
            var comparison =
                ModelComparison.Of([choice.Proportional, varying], ["the model with a constant ratio", "that with a changing one"]);
            if (comparison.Rows[1].Test is { } ratioTest)
                return new(options, varying, ratioTest, isReduced);
            if (comparison.Notes.FirstOrDefault(note => note.Code == Code.LowerMaximum) is { } lower)
                throw new InputException(lower.Code, $"For {effect.Column.Name}, {lower.Problem.Template}");
        }
        else if (varying.Test(term => term.IsTimeDependentEffect) is { } waldTest)
        {
            return new(options, varying, waldTest, isReduced);
        }
        throw new InputException(
            Code.TooLittleData, $"The data have no information on how the effect of {effect.Column.Name} changes with time.");
    }

    /// <summary>The formula's terms that are made from the effect's column alone.</summary>
    private static string[] MainEffects(ModelTerms model, CovariateEffect effect)
    {
        bool IsMainEffect(Term term) =>
            term.HasCovariate && model.Covariates.Parts(term.Covariate) is [var part] && effect.Variables.Contains(part.Variable);

        return [.. model.Terms.Take(model.OrdinaryCount).Where(IsMainEffect).Select(term => term.Source!)];
    }
}
