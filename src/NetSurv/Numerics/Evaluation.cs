namespace NetSurv.Numerics;

/// <summary>
/// A log likelihood with its score and observed information. The value is not finite where the parameters are impossible.
/// </summary>
internal sealed record Evaluation(double Value, double[] Score, Symmetric Information)
{
    /// <summary>
    /// The information of further parameters that do not involve each other. Their scores follow the others' in the score.
    /// </summary>
    public Border? Border { get; init; }

    public bool IsFeasible => double.IsFinite(Value) && Score.All(double.IsFinite) && Information.Values.All(double.IsFinite);

    public static Evaluation operator +(Evaluation a, Evaluation b) => a.Plus(b, start: 0);

    /// <summary>The information, with its border, times a vector.</summary>
    public double[] InformationTimes(double[] x)
    {
        int size = Information.Size;
        var product = new double[x.Length];
        for (int i = 0; i < size; i++)
            product[i] = Lanes.Dot(Information.Values.AsSpan(i * size, size), x);
        if (Border is null)
            return product;

        for (int row = 0; row < Border.Count; row++)
            product[size + row] = Border.Diagonal[row] * x[size + row];
        for (int i = 0; i < size; i++)
        {
            product[i] += Lanes.Dot(Border.Cross[i], x.AsSpan(size));
            Lanes.AddScaled(product.AsSpan(size), x[i], Border.Cross[i]);
        }
        return product;
    }

    /// <summary>This plus a function of some consecutive parameters, the first of which is at <paramref name="start"/>.</summary>
    public Evaluation Plus(Evaluation part, int start)
    {
        double[] score = [.. Score];
        var information = Information.Copy();
        for (int i = 0; i < part.Score.Length; i++)
        {
            score[start + i] += part.Score[i];
            for (int j = 0; j <= i; j++)
                information[start + i, start + j] += part.Information[i, j];
        }
        return this with { Value = Value + part.Value, Score = score, Information = information };
    }
}
