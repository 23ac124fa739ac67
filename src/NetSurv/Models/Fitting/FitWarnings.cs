using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>Plain words for the things that make any family's results doubtful.</summary>
internal static class FitWarnings
{
    /// <summary>With fewer deaths than this for each parameter, a model can put a spike of hazard on each death.</summary>
    private const double FewestDeathsPerParameter = 2;

    public static IEnumerable<Note> BeforeFitting(Cohort cohort, ModelForm form)
    {
        if (cohort.Totals is { ExpectedDeaths: { } expected } totals && totals.Deaths <= expected && !form.Traits.NeedsLifeTable)
        {
            yield return Note.Warning(
                Code.NoExcess,
                $"The cohort has {Words.Count(totals.Deaths, "death")}, no more than the {Words.Count(expected)} expected, so there is " +
                "no overall excess mortality to model. Check the life table, age and year, " +
                    "or use a multiplicative model or the standardised mortality ratio (smr).");
        }
        foreach (var variable in form.Terms.Covariates.Variables.Where(variable => variable is FactorVariable or LinearVariable))
        {
            string[] levels = [.. LevelsWithoutDeaths(cohort, variable)];
            if (levels.Length == 0)
                continue;
            yield return Note.Warning(
                Code.NoExcess,
                $"There are no deaths in {Words.List(levels)}, so no effect can be estimated there. " +
                    "Merge such a level with another, or leave it out with ⟦Where⟧.");
        }
    }

    public static IEnumerable<Note> AboutTerms(ModelForm form, TermStatus[] statuses)
    {
        string[] Named(TermStatus status) => [.. form.ParameterNames.Where((_, j) => statuses[j] == status)];

        if (Named(TermStatus.Omitted) is { Length: > 0 } omitted)
        {
            yield return Note.Warning(
                Code.TermOmitted,
                $"Omitted, because other terms already explain them (collinearity) or the deaths have no information on them: " +
                    $"{Words.List(omitted)}.");
        }

        if (Named(TermStatus.Unbounded) is { Length: > 0 } unbounded)
        {
            yield return Note.Warning(
                Code.TermUnbounded,
                $"No finite estimate exists for {Words.List(unbounded)}: " +
                "the likelihood keeps rising towards infinity, as it does where there are no deaths, " +
                "or no more than expected. The other estimates are those of that limit.");
        }
    }

    /// <summary>A fit may converge although its data cannot support it. A cohort without excess deaths has had its warning.</summary>
    public static IEnumerable<Note> AboutSize(Cohort cohort, Model model)
    {
        var deaths = InformativeDeaths.Of(cohort, model.Form);
        if (deaths.Count <= 0 || deaths.Count >= FewestDeathsPerParameter * model.Edf)
            yield break;
        string size = model.Smooths.Count == 0
            ? Words.Count(model.ParameterCount, "parameter")
            : $"{Words.Count(model.Edf)} effective degrees of freedom";
        yield return Note.Warning(
            Code.TooLittleData,
            $"The data have {deaths}, far too few for {size}. The model can follow single deaths, so its estimates may be far off, " +
                "and its confidence intervals too narrow. Use a simpler model, with about ten for each parameter.");
    }

    /// <summary>A model should nearly always have the main effect of a time-dependent one; as in Stata, it is not added unasked.</summary>
    public static IEnumerable<Note> AboutMainEffects(IEnumerable<Covariate> main, IEnumerable<Covariate> timeDependent)
    {
        string[] lacking = [.. timeDependent.Where(effect => !main.Any(covariate => covariate.IsMainEffectOf(effect)))
            .Select(effect => effect.Source).Distinct()];
        if (lacking.Length > 0)
        {
            yield return Note.Warning(
                Code.NoMainEffect,
                $"{Words.List(lacking)} is in ⟦TimeDependent⟧ but not in ⟦Covariates⟧, so it has no main effect. " +
                    "That is rarely intended: " +
                    "add it to ⟦Covariates⟧.");
        }
    }

    /// <summary>The levels of a factor, or the two values of an indicator, that have rows but no deaths.</summary>
    private static IEnumerable<string> LevelsWithoutDeaths(Cohort cohort, Variable variable)
    {
        var column = variable.Parse().Evaluate(cohort.Data);
        double[] values = variable is FactorVariable ? column.Distinct() : column.Distinct(most: 2);
        if (variable is not FactorVariable && values.Length != 2)
            return [];
        var levels = new Levels(values);
        var unseen = new HashSet<int>(Enumerable.Range(0, values.Length));
        for (int row = 0; row < cohort.Count && unseen.Count > 0; row++)
        {
            if (cohort.Outcomes.IsDeath(row))
                unseen.Remove(levels.IndexOf(column.Values[row]));
        }
        return unseen.Order().Select(level => $"{variable.Name}={column.Format(values[level])}");
    }
}
