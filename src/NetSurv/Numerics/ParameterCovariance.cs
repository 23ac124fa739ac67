namespace NetSurv.Numerics;

/// <summary>What the delta method needs of a covariance matrix. The matrix itself need not be stored.</summary>
internal interface IParameterCovariance
{
    /// <summary>The number of parameters.</summary>
    int Size { get; }

    /// <summary>g' V g, for a gradient that is zero but in these parameters, which come in rising order.</summary>
    double Variance(ReadOnlySpan<int> parameters, ReadOnlySpan<double> gradient);
}

/// <summary>A covariance matrix that is held whole.</summary>
internal sealed class DenseCovariance(Symmetric matrix) : IParameterCovariance
{
    public int Size => matrix.Size;

    public double Variance(ReadOnlySpan<int> parameters, ReadOnlySpan<double> gradient)
    {
        if (parameters.Length == Size)
            return matrix.Quadratic(gradient);

        double sum = 0;
        for (int i = 0; i < parameters.Length; i++)
        {
            for (int j = 0; j < parameters.Length; j++)
                sum += gradient[i] * matrix[parameters[i], parameters[j]] * gradient[j];
        }
        return sum;
    }

    /// <summary>g' V g for each row of a tile whose columns from 1 on hold the gradient in all the parameters.</summary>
    public void Variances(Tile gradients, Span<Lane> into)
    {
        var products = new Lane[gradients.Width];
        into.Clear();
        for (int i = 0; i < Size; i++)
        {
            Lanes.Scale(products, matrix[i, i], gradients.Lanes(1 + i));
            for (int j = 0; j < i; j++)
                Lanes.AddScaled(products, 2 * matrix[i, j], gradients.Lanes(1 + j));
            Lanes.AddProduct(into, products, gradients.Lanes(1 + i));
        }
    }
}
