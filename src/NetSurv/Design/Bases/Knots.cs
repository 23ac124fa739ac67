namespace NetSurv.Design;

/// <summary>Where knots go.</summary>
internal static class Knots
{
    /// <summary>
    /// The centiles of the interior knots: rounded as in stpm2 (Lambert and Royston 2009, table 1), and evenly spaced beyond 10 df.
    /// </summary>
    public static double[] DefaultCentiles(int df) =>
        [.. ExactCentiles(df).Select(centile => df <= 7 ? Math.Round(centile) : df <= 10 ? Math.Round(centile, 1) : centile)];

    public static double[] ExactCentiles(int df) => [.. Enumerable.Range(1, df - 1).Select(j => 100.0 * j / df)];

    public static int CheckDf(double df, string option) => double.IsInteger(df) && df is >= 1 and <= Limits.DegreesOfFreedom
        ? (int)df
        : throw new InputException(
            Code.InvalidOption,
            $"{option} needs whole degrees of freedom from 1 to {Limits.DegreesOfFreedom}, but has {Words.Exact(df)}.");

    /// <summary>The boundaries and the interior knots between them, with tied knots merged and noted.</summary>
    public static double[] Merge(double least, IReadOnlyList<double> interior, double greatest, string owner, List<Note> notes)
    {
        double apart = 1e-10 * (greatest - least);
        List<double> knots = [least];
        foreach (double knot in interior.Order())
        {
            if (knot > knots[^1] + apart && knot < greatest - apart)
                knots.Add(knot);
        }
        if (interior.Count + 1 - knots.Count is > 0 and int lost)
        {
            notes.Add(new(
                Code.KnotsMerged,
                $"{owner}: {Words.Count(lost, "knot")} fell on or beyond another and merged with it, which leaves " +
                    $"{Words.Count(knots.Count - 1, "interior knot")}."));
        }

        return [.. knots, greatest];
    }
}
