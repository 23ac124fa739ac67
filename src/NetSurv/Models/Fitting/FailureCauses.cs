using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Looks in the data, and at where a fit ended, for why it failed. Each cause comes with its own remedy.</summary>
internal static class FailureCauses
{
    /// <summary>The usual rule of thumb.</summary>
    private const double DeathsPerParameter = 10;

    /// <summary>A term that spans more than this of the linear predictor is on its way to infinity.</summary>
    private const double LongestSpan = 10;

    /// <summary>Fewer than this, at risk from time zero, say next to nothing of the start of follow-up.</summary>
    private const double FewEntrants = 5;

    /// <summary>The causes that can be found, in whole sentences; failing that, the family's general advice.</summary>
    public static string Explain(Cohort cohort, Solution solution, Maximiser maximiser)
    {
        if (WasCutShort(solution.Maximum, maximiser))
            return $"⟦Iterations⟧ allows only {Words.Count(maximiser.MostIterations, "iteration")}: raise it, or leave it out.";

        var fitter = solution.Form.Fitter();
        string?[] general = [TooFewDeaths(cohort, solution), TooFewTimes(cohort, solution.Form.Terms), RunningOff(cohort, solution)];
        string[] causes = [.. fitter.CausesOfFailure(cohort, solution.Maximum), .. general.OfType<string>()];
        return causes.Length > 0 ? string.Join(' ', causes) : fitter.Advice;
    }

    /// <summary>Whether a fit only ran into a limit on its iterations that was lower than usual.</summary>
    public static bool WasCutShort(Maximum maximum, Maximiser maximiser) =>
        maximum.Iterations >= maximiser.MostIterations && maximiser.MostIterations < Maximiser.DefaultIterations;

    /// <summary>The start of a sentence, if nobody or hardly anybody is followed from time zero; else null.</summary>
    public static string? LateEntry(Cohort cohort)
    {
        double firstEntry = Lanes.Range(cohort.Entry).Least;
        if (firstEntry > 0)
            return $"Nobody enters before {Words.Number(firstEntry, 3)} years";
        double entrants = Enumerable.Range(0, cohort.Count).Where(row => cohort.Entry[row] == 0).Sum(cohort.Weight);
        bool isFew = entrants < FewEntrants && cohort.Entry.AsSpan().ContainsAnyExcept(0);
        return isFew ? $"All but {Words.Count(entrants)} of the patients enter late" : null;
    }

    private static string? TooFewDeaths(Cohort cohort, Solution solution)
    {
        var deaths = InformativeDeaths.Of(cohort, solution.Form);
        int parameters = solution.Omitted.Count(omitted => !omitted);
        if (deaths is { Count: <= 0, Expected: { } expected })
        {
            return $"There are no excess deaths to model: {Words.Count(deaths.Observed)} died, and {Words.Count(expected)} were expected " +
                "to. Use a multiplicative model or the standardised mortality ratio (smr).";
        }

        if (deaths.Count >= DeathsPerParameter * parameters)
            return null;
        return $"The data have {deaths}, too few for {Words.Count(parameters, "parameter")}: allow about ten for each. " +
            "Use fewer covariates, time-dependent effects, degrees of freedom or intervals.";
    }

    private static string? TooFewTimes(Cohort cohort, ModelTerms terms)
    {
        int parameters = terms.Where(term => !term.HasCovariate).Length;
        int times = cohort.Outcomes.DeathRows().Select(row => cohort.Exit[row]).Distinct().Take(2 * parameters).Count();
        if (times >= 2 * parameters)
            return null;
        return $"The deaths fall at only {Words.Count(times, "distinct time")}, too few for a baseline with " +
            $"{Words.Count(parameters, "parameter")}. Use a simpler baseline.";
    }

    private static string? RunningOff(Cohort cohort, Solution solution)
    {
        var terms = solution.Form.Terms;
        double[] ranges = terms.Covariates.Bind(cohort.Data).Ranges();
        bool RunsOff(Term term, int j) =>
            term.HasCovariate && Math.Abs(solution.Maximum.Parameters[j]) * ranges[term.Covariate] > LongestSpan;

        string[] names = [.. terms.Terms.Where(RunsOff).Select(term => terms.Covariates.NameOf(term.Covariate)).Distinct()];
        if (names.Length == 0)
            return null;
        string lacking = cohort.Options.HasExpectedMortality ? "no more deaths than expected" : "no deaths";
        return $"The effect of {Words.List(names, 6)} diverges towards infinity, as it does where a level has {lacking} in all or part " +
            "of follow-up. Merge such a level with another, or simplify its effect.";
    }
}
