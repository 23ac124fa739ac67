using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace NetSurv.Numerics;

/// <summary>A small symmetric matrix, such as an information or a covariance.</summary>
internal sealed class Symmetric(int size, double[] values)
{
    /// <summary>Scaled entries are cut off here, since the decomposition squares them and must not overflow.</summary>
    private const double Largest = 1e50;

    public Symmetric(int size)
        : this(size, new double[size * size])
    {
    }

    public int Size => size;

    /// <summary>Both triangles, row by row.</summary>
    public double[] Values => values;

    public double this[int i, int j]
    {
        get => values[i * size + j];
        set => values[i * size + j] = values[j * size + i] = value;
    }

    /// <summary>From the lower triangle that the kernels sum. Row i there is row positions[i] here.</summary>
    public static Symmetric FromLower(int size, ReadOnlySpan<double> lower, int[]? positions = null)
    {
        var matrix = new Symmetric(size);
        int n = positions?.Length ?? size;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
                matrix[positions?[i] ?? i, positions?[j] ?? j] = lower[i * n + j];
        }
        return matrix;
    }

    public Symmetric Copy() => new(size, [.. values]);

    /// <summary>The rows and columns at these positions.</summary>
    public Symmetric Select(int[] positions)
    {
        var part = new Symmetric(positions.Length);
        for (int i = 0; i < positions.Length; i++)
        {
            for (int j = 0; j <= i; j++)
                part[i, j] = this[positions[i], positions[j]];
        }
        return part;
    }

    /// <summary>Undoes <see cref="Select"/>, with zeros elsewhere.</summary>
    public Symmetric Spread(int[] positions, int fullSize) => FromLower(fullSize, values, positions);

    /// <summary>x' A x.</summary>
    public double Quadratic(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            if (x[i] == 0)
                continue;
            var row = values.AsSpan(i * size, size);
            double product = Lanes.Dot(MemoryMarshal.Cast<double, Lane>(row), MemoryMarshal.Cast<double, Lane>(x));
            for (int j = size - size % Lane.Count; j < size; j++)
                product += row[j] * x[j];
            sum += x[i] * product;
        }
        return sum;
    }

    /// <summary>A B A.</summary>
    public Symmetric Around(Symmetric filling)
    {
        double[] Product(double[] a, double[] b)
        {
            var product = new double[size * size];
            for (int i = 0; i < size; i++)
            {
                for (int k = 0; k < size; k++)
                {
                    for (int j = 0; j < size; j++)
                        product[i * size + j] += a[i * size + k] * b[k * size + j];
                }
            }
            return product;
        }

        return FromLower(size, Product(Product(values, filling.Values), values));
    }

    /// <summary>
    /// Solves |A| x = b, where |A| has A's eigenvalues made positive. Scaling first makes the units of the parameters irrelevant.
    /// </summary>
    public double[] SolveWithFlippedEigenvalues(double[] b)
    {
        double ScaleOf(int i) => Math.Abs(this[i, i]) > 1e-290 ? 1 / Math.Sqrt(Math.Abs(this[i, i])) : 0;
        double[] scale = [.. Enumerable.Range(0, size).Select(ScaleOf)];

        // Both triangles take their factors in one order, so that rounding leaves the matrix exactly symmetric.
        double Scaled(int row, int column) => Math.Clamp(this[row, column] * scale[row] * scale[column], -Largest, Largest);
        var scaled = Matrix<double>.Build.Dense(size, size, (i, j) => Scaled(Math.Max(i, j), Math.Min(i, j)));
        var eigen = scaled.Evd(Symmetricity.Symmetric);
        var x = new double[size];
        for (int k = 0; k < size; k++)
        {
            double along = 0;
            for (int i = 0; i < size; i++)
                along += eigen.EigenVectors[i, k] * scale[i] * b[i];
            along /= Math.Max(Math.Abs(eigen.EigenValues[k].Real), 1e-11);
            for (int i = 0; i < size; i++)
                x[i] += along * eigen.EigenVectors[i, k] * scale[i];
        }
        return x;
    }
}
