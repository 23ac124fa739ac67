namespace NetSurv.Nonparametric;

/// <summary>Robust standard errors come from the differences between clusters, so each group needs enough of them.</summary>
internal static class ClusterCounts
{
    private const int Few = 30;

    /// <summary>Refuses a group that lies within one cluster, where the variance would be 0.</summary>
    public static void RequireSeveral(GroupedCohort grouped)
    {
        if (Fewest(grouped) is (1, var where))
        {
            throw new InputException(
                Code.TooLittleData,
                $"⟦Cluster⟧ has only one value{where}, but robust standard errors come from the differences between clusters. " +
                "Leave it out.");
        }
    }

    public static IEnumerable<Note> Warnings(GroupedCohort grouped)
    {
        var (clusters, where) = Fewest(grouped);
        if (clusters < Few)
        {
            yield return Note.Warning(
                Code.FewClusters,
                $"There are only {Words.Count(clusters, "cluster")}{where}. With fewer than about {Few}, " +
                "robust standard errors are too small.");
        }
    }

    /// <summary>The least number of clusters in a group, counted up to <see cref="Few"/>, and words that name that group.</summary>
    private static (int Clusters, string Where) Fewest(GroupedCohort grouped)
    {
        if (grouped.Cohort.Options.Cluster is not { } name)
            return (Few, "");
        double[] clusters = grouped.Cohort.Data[name.Trim('`')].Values;
        int CountIn(int group) => grouped.RowsOf([group], grouped.Strata).Select(row => clusters[row]).Distinct().Take(Few).Count();

        var (poorest, count) = Enumerable.Range(0, grouped.Groups.Count).Select(CountIn).Index().MinBy(pair => pair.Item);
        return (count, grouped.KeyColumns.Count == 0 ? "" : $" in {grouped.Place(poorest)}");
    }
}
