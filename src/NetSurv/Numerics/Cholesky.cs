namespace NetSurv.Numerics;

/// <summary>A = L L', in column order, skipping each column that those before it already explain.</summary>
internal sealed class Cholesky
{
    private readonly int size;
    private readonly double[] lower;

    /// <summary>A column is skipped when less than <paramref name="tolerance"/> of its diagonal is left.</summary>
    public Cholesky(Symmetric matrix, double tolerance = 1e-14)
    {
        size = matrix.Size;
        lower = new double[size * size];
        Skipped = new bool[size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = matrix[i, j] - Lanes.Dot(Row(i, j), Row(j, j));
                if (j < i)
                    lower[i * size + j] = Skipped[j] ? 0 : rest / lower[j * size + j];
                else if (rest > tolerance * Math.Abs(matrix[i, i]) && double.IsFinite(rest))
                    lower[i * size + i] = Math.Sqrt(rest);
                else
                    Skipped[i] = true;
            }
        }
    }

    public bool[] Skipped { get; }

    public bool IsPositiveDefinite => !Skipped.Contains(true);

    public double Diagonal(int i) => lower[i * size + i];

    /// <summary>L x. Independent standard normal x become normal with the covariance A.</summary>
    public double[] Multiply(ReadOnlySpan<double> x)
    {
        var product = new double[size];
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k <= i; k++)
                product[i] += lower[i * size + k] * x[k];
        }
        return product;
    }

    /// <summary>Solves L y = b, with zeros for the skipped columns.</summary>
    public double[] SolveLower(ReadOnlySpan<double> b)
    {
        var y = new double[size];
        for (int i = 0; i < size; i++)
        {
            double rest = b[i] - Lanes.Dot(Row(i, i), y.AsSpan(0, i));
            y[i] = Skipped[i] ? 0 : rest / Diagonal(i);
        }
        return y;
    }

    /// <summary>Solves A x = b, with zeros for the skipped columns.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = SolveLower(b);
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] = Skipped[i] ? 0 : x[i] / Diagonal(i);
            Lanes.AddScaled(x.AsSpan(0, i), -x[i], Row(i, i));
        }
        return x;
    }

    public Symmetric Inverse()
    {
        var inverse = new double[size * size];
        var unit = new double[size];
        for (int i = 0; i < size; i++)
        {
            unit[i] = 1;
            Solve(unit).CopyTo(inverse, i * size);
            unit[i] = 0;
        }
        return Symmetric.FromLower(size, inverse);
    }

    /// <summary>The first entries of a row of L.</summary>
    private ReadOnlySpan<double> Row(int i, int count) => lower.AsSpan(i * size, count);
}
