namespace NetSurv.Numerics;

/// <summary>
/// The rows of an information matrix for many last parameters that do not involve each other, such as the effects of clusters.
/// The whole matrix is [I B'; B D] with D diagonal, so its size and the work on it grow only linearly with those parameters.
/// </summary>
/// <param name="Diagonal">D.</param>
/// <param name="Cross">B, column by column: for each of the first parameters, its entry in each row of the border.</param>
internal sealed record Border(double[] Diagonal, double[][] Cross)
{
    public int Count => Diagonal.Length;
}

/// <summary>
/// The inverse of a bordered information matrix. With A = D^-1 B, the error of the last parameters is -A times that of the first,
/// plus independent noise of variance D^-1. So the inverse is [V, -V A'; -A V, D^-1 + A V A'].
/// </summary>
/// <param name="First">V, the covariance of the first parameters.</param>
/// <param name="Slopes">A, column by column; empty without a border.</param>
/// <param name="Noise">The diagonal of D^-1; empty without a border.</param>
internal sealed record BorderedCovariance(Symmetric First, double[][] Slopes, double[] Noise) : IParameterCovariance
{
    public int Size => First.Size + Noise.Length;

    /// <summary>V A', row by row: minus the covariance of each of the first parameters with each of the last.</summary>
    public double[][] WeightedSlopes => field ??= [.. Slopes.Select((_, i) => WeightedSlopesOf(i))];

    /// <summary>The variance of every parameter, first and last.</summary>
    public double[] Variances()
    {
        double[] last = [.. Noise];
        for (int j = 0; j < Slopes.Length; j++)
        {
            double[] slopes = Slopes[j];
            double[] weighted = WeightedSlopes[j];
            for (int row = 0; row < last.Length; row++)
                last[row] += slopes[row] * weighted[row];
        }
        return [.. Enumerable.Range(0, First.Size).Select(j => First[j, j]), .. last];
    }

    public double Variance(ReadOnlySpan<int> parameters, ReadOnlySpan<double> gradient)
    {
        var inFirst = new double[First.Size];
        double noise = 0;
        for (int i = 0; i < parameters.Length; i++)
        {
            int row = parameters[i] - First.Size;
            if (row < 0)
            {
                inFirst[parameters[i]] += gradient[i];
                continue;
            }
            noise += gradient[i] * gradient[i] * Noise[row];
            for (int j = 0; j < inFirst.Length; j++)
                inFirst[j] -= gradient[i] * Slopes[j][row];
        }
        return First.Quadratic(inFirst) + noise;
    }

    /// <summary>
    /// tr(C P C Q) for this covariance C and the diagonal matrices P and Q, which is the sum of P_i Q_j C_ij^2.
    /// Each of P and Q must be the same for all the last parameters.
    /// </summary>
    public double TraceOfProducts(double[] p, double[] q)
    {
        int size = First.Size;
        double lastP = Noise.Length == 0 ? 0 : p[^1];
        double lastQ = Noise.Length == 0 ? 0 : q[^1];
        double sum = lastP * lastQ == 0 ? 0 : lastP * lastQ * SquaresAmongLast();
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; p[i] != 0 && j < size; j++)
                sum += p[i] * q[j] * First[i, j] * First[i, j];
            double across = p[i] * lastQ + q[i] * lastP;
            if (across != 0)
                sum += across * Lanes.Dot(WeightedSlopes[i], WeightedSlopes[i]);
        }
        return sum;
    }

    /// <summary>The sum of the squared entries of D^-1 + A V A', which is found without forming that matrix.</summary>
    private double SquaresAmongLast()
    {
        double[] variances = Variances()[First.Size..];
        double sum = 2 * Lanes.Dot(variances, Noise) - Lanes.Dot(Noise, Noise);
        for (int i = 0; i < Slopes.Length; i++)
        {
            for (int j = 0; j <= i; j++)
                sum += (i == j ? 1 : 2) * Lanes.Dot(WeightedSlopes[i], Slopes[j]) * Lanes.Dot(WeightedSlopes[j], Slopes[i]);
        }
        return sum;
    }

    private double[] WeightedSlopesOf(int i)
    {
        var sums = new double[Noise.Length];
        for (int j = 0; j < Slopes.Length; j++)
            Lanes.AddScaled(sums, First[i, j], Slopes[j]);
        return sums;
    }
}
