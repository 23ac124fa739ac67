using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Tells clusters of people from the rows of one person.</summary>
internal static class Clusters
{
    /// <summary>
    /// Whether there are no clusters, or each could be one person: rows that follow each other in time, with no death before the last.
    /// </summary>
    public static bool HasIndependentDeaths(this Cohort cohort)
    {
        var units = cohort.Options.Cluster is null ? null : cohort.Units();
        for (int unit = 0; unit < units?.Count; unit++)
        {
            int[] rows = [.. units[unit]];
            Array.Sort(cohort.Entry.Gather(rows), rows);
            for (int i = 0; i < rows.Length; i++)
            {
                bool follows = i == 0
                    || (!cohort.Outcomes.IsDeath(rows[i - 1]) && cohort.Exit[rows[i - 1]] <= TimeIndex.Tied(cohort.Entry[rows[i]]));
                if (!follows || (cohort.Options.Weights is not null && cohort.Weight(rows[i]) != 1))
                    return false;
            }
        }
        return true;
    }
}
