using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Compares the mortality of the rows that lack a covariate with that of the rest.</summary>
internal static class IncompleteRows
{
    /// <summary>Leaving out no more than this share of the rows seldom moves a result.</summary>
    private const double NotableShare = 0.05;

    /// <summary>Null unless the filter drops a notable share of the rows.</summary>
    public static Note? Compare(Cohort cohort, RowFilter filter, IEnumerable<Expression> expressions)
    {
        int dropped = filter.LeftOut.Sum(part => part.Rows);
        if (dropped <= NotableShare * cohort.Count || dropped == cohort.Count)
            return null;

        (double Deaths, double Years) lacking = default, rest = default;
        for (int row = 0; row < cohort.Count; row++)
        {
            ref var side = ref filter.IsDropped(row) ? ref lacking : ref rest;
            side.Deaths += cohort.Deaths(row);
            side.Years += cohort.Weight(row) * (cohort.Exit[row] - cohort.Entry[row]);
        }

        var names = expressions.Select(value => value.Name).Distinct()
            .Where(name => filter.LeftOut.Any(part => part.Reason == RowFilter.NoValueFor(name)));
        double lackingRate = 100 * lacking.Deaths / lacking.Years, restRate = 100 * rest.Deaths / rest.Years;
        string ratio = restRate > 0 ? $", a ratio of {Words.Number(lackingRate / restRate, 3)}" : "";
        return Note.Of(
            Code.MissingCovariate,
            $"The {Words.Number(100.0 * dropped / cohort.Count, 2)}% of rows that are left out for a missing " +
                $"{string.Join(" or ", names)} have {Words.Number(lackingRate, 3)} deaths per 100 person-years, against " +
                $"{Words.Number(restRate, 3)} in the rest{ratio}. If a value is missing more often in those who die early, leaving them " +
                "out biases the results. Multiple imputation (impute) keeps them.");
    }
}
