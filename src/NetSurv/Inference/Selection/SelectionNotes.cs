namespace NetSurv.Inference;

/// <summary>What a reader must know of how a search went, and of what its table shows.</summary>
internal static class SelectionNotes
{
    public static IEnumerable<Note> AboutSearch(Search search, SearchPart[] parts, SelectionOptions options)
    {
        if (parts.Count(part => part.Choices.Length > 1) > 1)
        {
            string cycles = Words.Count(search.Cycles, "cycle");
            yield return search.Settled
                ? Note.Of(Code.SearchResult, $"The search converged after {cycles}.")
                : Note.Warning(Code.SearchResult, $"The search had not converged after {cycles}.");
        }

        var failures = search.Trials.Select(trial => trial.Failure).OfType<Exception>().ToList();
        if (failures.Count > 0)
        {
            yield return Note.Of(
                Code.SearchResult,
                $"{Words.Count(failures.Count)} of {Words.Count(search.Trials.Count(), "candidate")} failed, and are listed last in " +
                $"the table. The first failure: {Problem.Of(failures[0]).Template}");
        }

        if (options.Df is { Count: > 1 } dfs && parts[0].Choices[search.Chosen!.Choices[0]].Df == dfs.Max())
        {
            yield return Note.Of(
                Code.SearchResult, "The best model has the most degrees of freedom that were tried; more might fit better still.");
        }
    }

    public static IEnumerable<Note> AboutSurvival(MeanSurvival mean)
    {
        if (!mean.Exists)
        {
            yield return Note.Of(Code.NotApplicable, "There is no survival in this table, because a covariate changes during follow-up.");
            yield break;
        }
        if (mean.FirstEntry > 0)
        {
            yield return Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {Words.Number(mean.FirstEntry)} years, " +
                    "so survival in this table is conditional on surviving until then.");
        }
        if (mean.LeavesOutLateEntrants)
        {
            yield return Note.Of(
                Code.LateEntry,
                "The survival in this table is averaged over the patients who were followed from the start. Those who enter late are " +
                "survivors, and would make it too high.");
        }
        if (mean.HasLateEntrants)
        {
            yield return Note.Of(
                Code.LateEntry,
                "Very few patients were followed from the start, " +
                    "so the survival in this table is averaged over those who enter late too. " +
                "They are survivors, and may make it too high.");
        }
        if (mean.IsThinned)
        {
            yield return Note.Of(
                Code.SearchResult,
                "The survival in this table is averaged over a random sample of the cohort, the same for every candidate.");
        }
    }

    /// <summary>The units of sampling weights multiply the log likelihood, but not the penalty for each parameter.</summary>
    public static IEnumerable<Note> AboutSamplingWeights(Cohorts.Cohort cohort)
    {
        double mean = cohort.Options.SamplingWeights is null ? 1 : cohort.Weights!.Average();
        if (mean is > 2 / 3.0 and < 1.5)
            yield break;
        string shown = Words.Number(mean, 3);
        yield return Note.Warning(
            Code.PseudoLikelihood,
            $"⟦SamplingWeights⟧ average {shown}, which multiplies the log likelihood, so AIC and BIC choose too " +
            $"{(mean > 1 ? "large" : "small")} a model. Divide the weights by {shown}: no fit's estimates change.");
    }

    public static IEnumerable<Note> AboutOptions(SelectionOptions options, Cohorts.CohortOptions cohort)
    {
        if (cohort is not { Cluster: null, SamplingWeights: null })
        {
            yield return Note.Warning(
                Code.PseudoLikelihood,
                "With clusters or sampling weights these are not true likelihoods, so AIC, BIC and tests are only a guide.");
        }
        else if (cohort.Robust)
        {
            yield return Note.Of(
                Code.OptionWithoutEffect,
                "⟦Robust⟧ has no effect on the choice or on these tables. It changes only the standard errors of a model that is saved.");
        }
        if (options.Bootstrap is null && options.Level != SelectionOptions.DefaultLevel)
        {
            yield return Note.Of(
                Code.OptionWithoutEffect, "⟦Level⟧ has no effect without ⟦Bootstrap⟧, since there are no confidence intervals.");
        }
    }
}
