using NetSurv.Cohorts;
using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>The likelihood-ratio test of two models of the same data.</summary>
internal static class LikelihoodRatio
{
    /// <summary>How far below zero the statistic may fall by the error of convergence alone.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Null, with the reason among the notes, unless one model is nested in the other and both reached their maxima.</summary>
    public static ChiSquaredTest? Test(ComparedModel first, ComparedModel second, List<Note> notes)
    {
        if (first.Model.State.Fit.IsDegenerate || second.Model.State.Fit.IsDegenerate)
            return null;
        var (smaller, larger) = first.Model.ParameterCount <= second.Model.ParameterCount ? (first, second) : (second, first);
        string pair = $"{first.Name} and {second.Name}";
        if (first.Model.Smooths.Count + second.Model.Smooths.Count > 0)
        {
            notes.Add(Note.Of(
                Code.NotNested,
                $"There is no test between {pair}: with penalised terms the likelihood ratio is not chi-squared. " +
                "Use AIC, which counts effective degrees of freedom."));
            return null;
        }
        int df = larger.Model.ParameterCount - smaller.Model.ParameterCount;
        if (df == 0 || !IsNested(smaller.Model, larger.Model))
        {
            string why = df == 0
                ? "are not nested: they have the same number of parameters"
                : "are not nested (splines are nested only if one has all the other's knots)";
            notes.Add(Note.Of(Code.NotNested, $"{pair} {why}, so there is no test. Use AIC or BIC."));
            return null;
        }

        double statistic = 2 * (larger.Model.LogLikelihood - smaller.Model.LogLikelihood);
        if (statistic < -Rounding)
        {
            notes.Add(Note.Warning(Code.LowerMaximum, WhyLower(smaller, larger)));
            return null;
        }
        if (IsConstrained(smaller.Model) || IsConstrained(larger.Model))
            notes.Add(Note.Of(Code.Rebound, $"The test of {pair} is approximate, since a hazard is constrained to be non-negative."));
        return new(Math.Max(0, statistic), df);
    }

    private static bool IsConstrained(Model model) => model.Form is FlexibleForm { ExcessHazard: ExcessHazardRule.NonNegative };

    private static bool IsNested(Model smaller, Model larger)
    {
        var used = smaller.Form.Terms.Covariates.Expressions.ToList();
        return larger.Form.Spans(smaller.Form) && Recipe(new(smaller.CohortOptions), used) == Recipe(new(larger.CohortOptions), used);
    }

    /// <summary>How a cohort derives some covariates. Two covariates of one name are the same only if their recipes are.</summary>
    private static string Recipe(CohortRules rules, List<Expressions.Expression> used)
    {
        string lets = string.Concat(rules.LetsBehind(used).Select(let => $"{let.Name}={let.Value.Text};"));
        string split = rules.SplitFactorIn(used) is null ? "" : $"{rules.Options.Split};{rules.Options.SplitFrom}";
        return (lets + split).Replace(" ", "");
    }

    private static string WhyLower(ComparedModel smaller, ComparedModel larger)
    {
        string fact = $"{smaller.Name} is nested in {larger.Name}, yet has the higher likelihood, so there is no test.";
        if (IsConstrained(larger.Model) && !IsConstrained(smaller.Model))
            return $"{fact} Only the larger model is constrained: fit both with ⟦ExcessHazard=non-negative⟧.";
        return $"{fact} The larger model stopped at a lower maximum, and its AIC and BIC are too high. " +
            "Refit it with starting values from the smaller one (⟦From⟧).";
    }
}
