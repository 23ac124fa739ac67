namespace NetSurv.Models;

/// <summary>One stratum's cumulative baseline hazard, a step function, for a person whose covariates are at the form's centres.</summary>
internal sealed class Baseline
{
    private TimeIndex? index;
    private double[]? cumulative, integrals, cumulativeVariances, cumulativeMeans;

    /// <summary>The distinct death times.</summary>
    public required double[] Times { get; init; }

    public required double[] AtRisk { get; init; }

    public required double[] Deaths { get; init; }

    /// <summary>The increments of the cumulative hazard.</summary>
    public required double[] Jumps { get; init; }

    /// <summary>Their variances for given coefficients; null where they are not known.</summary>
    public double[]? Variances { get; init; }

    /// <summary>
    /// By time and column, the risk set's centred mean: minus the derivative of ln(jump). Errors need no more than its seven digits.
    /// </summary>
    public float[]? Means { get; init; }

    /// <summary>Null for the baseline of a whole hazard.</summary>
    public ExcessBaseline? Excess { get; init; }

    internal TimeIndex Index => index ??= new(Times);

    /// <summary>The sum of the jumps before each time, and then of all.</summary>
    internal double[] Cumulative => cumulative ??= Cumulate(1, time => Jumps[time]);

    internal double[] CumulativeVariances => cumulativeVariances ??= Cumulate(1, time => Variances![time]);

    /// <summary>By time and column, the same sums of jump x mean.</summary>
    internal double[] CumulativeMeans(int width) => cumulativeMeans ??= Cumulate(width, i => Jumps[i / width] * Means![i]);

    /// <summary>The mean of the cumulative hazard over a span of time.</summary>
    internal double MeanOver(double from, double to)
    {
        int first = Index.CountUpTo(from), end = Index.CountUpTo(to);
        if (first == end)
            return Cumulative[end];
        integrals ??= Cumulate(1, time => time == 0 ? 0 : Cumulative[time] * (Times[time] - Times[time - 1]));
        double inside = Cumulative[first] * (Times[first] - from) + (integrals[end] - integrals[first + 1])
            + Cumulative[end] * (to - Times[end - 1]);
        return Math.Clamp(inside / (to - from), Cumulative[first], Cumulative[end]);
    }

    private double[] Cumulate(int width, Func<int, double> term)
    {
        var sums = new double[(Times.Length + 1) * width];
        for (int i = width; i < sums.Length; i++)
            sums[i] = sums[i - width] + term(i - width);
        return sums;
    }
}
