namespace NetSurv.Numerics;

/// <summary>
/// An information matrix, factored for solving. A <see cref="Border"/> leaves by its Schur complement, I - B' D^-1 B.
/// Where the matrix is indefinite, solving uses the absolute values of its eigenvalues.
/// </summary>
internal sealed class InformationFactor
{
    private readonly int size;
    private readonly int[] free;
    private readonly Symmetric complement;
    private readonly Cholesky factor;

    /// <summary>D^-1, and D^-1 B column by column.</summary>
    private readonly double[] noise = [];
    private readonly double[][] slopes = [];

    /// <summary>Of the parameters before the border, only those at the positions in <paramref name="free"/> take part.</summary>
    public InformationFactor(Symmetric information, Border? border, int[] free)
    {
        size = information.Size;
        this.free = free;
        complement = information.Select(free);
        if (border is not null)
        {
            noise = Array.ConvertAll(border.Diagonal, entry => 1 / Math.Abs(entry));
            slopes = Array.ConvertAll(border.Cross, column => Lanes.Product(column, noise));
            for (int i = 0; i < free.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    complement[i, j] -= Lanes.Dot(slopes[free[i]], border.Cross[free[j]]);
            }
        }
        factor = new(complement);
        IsPositiveDefinite = factor.IsPositiveDefinite && (border is null || Array.TrueForAll(border.Diagonal, entry => entry > 0));
    }

    public bool IsPositiveDefinite { get; }

    /// <summary>The logarithm of the determinant; NaN unless the matrix is positive definite.</summary>
    public double LogDeterminant => IsPositiveDefinite
        ? 2 * Enumerable.Range(0, free.Length).Sum(i => Math.Log(factor.Diagonal(i))) - noise.Sum(Math.Log)
        : double.NaN;

    /// <summary>Solves information x = b, with zeros for the parameters that take no part.</summary>
    public double[] Solve(double[] b)
    {
        double[] last = b[size..];
        double[] reduced = [.. free.Select(j => last.Length == 0 ? b[j] : b[j] - Lanes.Dot(slopes[j], last))];
        double[] first = factor.IsPositiveDefinite ? factor.Solve(reduced) : complement.SolveWithFlippedEigenvalues(reduced);

        double[] x = [.. new double[size], .. Lanes.Product(last, noise)];
        for (int i = 0; i < free.Length; i++)
        {
            x[free[i]] = first[i];
            if (last.Length > 0)
                Lanes.AddScaled(x.AsSpan(size), -first[i], slopes[free[i]]);
        }
        return x;
    }

    /// <summary>The inverse, with zeros for the parameters that take no part.</summary>
    public BorderedCovariance Inverse() => new(factor.Inverse().Spread(free, size), slopes, noise);
}
