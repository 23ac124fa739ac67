using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// A weighted part of a large cohort that has nearly its means. Each group's people are sorted by their categories and then by their first
/// continuous value, and are taken at even steps of weight. That leaves far less error than a random sample of the same size.
/// </summary>
internal static class EvenSample
{
    public const int GroupSize = 10_000;

    private const int MostCategories = 32;

    /// <param name="people">One row a person.</param>
    /// <param name="groups">Each is sampled by itself, and a small one is kept whole.</param>
    /// <param name="inputs">What the means depend on.</param>
    public static Cohort Of(Cohort people, Groups groups, IEnumerable<Expression> inputs)
    {
        double[] keys = SortKeys([.. inputs.DistinctBy(input => input.Text).Select(input => input.Evaluate(people.Data))], people.Count);
        double greatestKey = Lanes.Range(keys).Greatest;
        List<int> rows = [];
        List<double> weights = [];
        for (int group = 0; group < groups.Count; group++)
        {
            int[] members = [.. groups[group]];
            if (members.Length <= GroupSize)
            {
                rows.AddRange(members);
                weights.AddRange(members.Select(people.Weight));
                continue;
            }

            var (_, sorted) = TimeOrder.Sort(members.Length, greatestKey, i => keys[members[i]], i => members[i], RunContext.Default.Inner);
            double step = members.Sum(people.Weight) / GroupSize;
            double untilNext = step / 2;
            foreach (int row in sorted)
            {
                untilNext -= people.Weight(row);
                if (untilNext >= 0)
                    continue;
                double taken = step * Math.Ceiling(-untilNext / step);
                rows.Add(row);
                weights.Add(taken);
                untilNext += taken;
            }
        }
        return people.Take([.. rows], [.. weights]);
    }

    /// <summary>The whole part numbers the combination of categories, and the fraction rises with the continuous value.</summary>
    private static double[] SortKeys(Column[] columns, int count)
    {
        var keys = new double[count];
        Column? continuous = null;
        foreach (var column in columns)
        {
            double[] distinct = column.Distinct(MostCategories);
            if (distinct.Length > MostCategories)
            {
                continuous ??= column;
                continue;
            }
            var levels = new Levels(distinct);
            for (int row = 0; row < count; row++)
                keys[row] = keys[row] * distinct.Length + levels.IndexOf(column.Values[row]);
        }
        if (continuous is null)
            return keys;

        var (least, greatest) = Lanes.Range(continuous.Values);
        for (int row = 0; row < count; row++)
            keys[row] += (continuous.Values[row] - least) / (2 * (greatest - least));
        return keys;
    }
}
