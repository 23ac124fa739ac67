namespace NetSurv.Design;

/// <summary>
/// The coefficients of one smooth or random effect. The fit subtracts the sum over its penalties of weight x b' S b / 2,
/// and the data choose the weights. Every S is diagonal, since the bases are rotated to make it so.
/// </summary>
/// <param name="Name">As in the results: <c>s(age)</c>, <c>te(_t,age)</c>, <c>re(hospital)</c>.</param>
/// <param name="Start">The position of its first term.</param>
/// <param name="Penalties">The diagonal of each S.</param>
internal abstract record PenalisedBlock(string Name, int Start, double[][] Penalties)
{
    /// <summary>The weight of each penalty; null until the model is fitted.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The effective degrees of freedom, once the model is fitted.</summary>
    public double Edf { get; init; }

    /// <summary>The number of its coefficients.</summary>
    public int Count => Penalties[0].Length;

    /// <summary>The number of the model's terms that it has: all its coefficients, or none for a diagonal random effect.</summary>
    public virtual int TermCount => Count;

    public bool Penalises(int term) => term >= Start && term < Start + TermCount && Penalties.Any(diagonal => diagonal[term - Start] > 0);
}

/// <summary>One variable of a smooth.</summary>
/// <param name="Name">The variable, or the function of time.</param>
/// <param name="Variable">Its position among the design's variables; -1 for time.</param>
/// <param name="Knots">Its knots, in its own units.</param>
/// <param name="Least">The variable's least value in the data; for time, the first exit in years.</param>
/// <param name="Greatest">Its greatest value; for time, the last exit.</param>
internal sealed record SmoothMargin(string Name, int Variable, double[] Knots, double Least, double Greatest)
{
    public bool IsTime => Variable < 0;

    /// <summary>Whether the variable has so few distinct values that more knots would add nothing.</summary>
    public bool HasKnotAtEachValue { get; init; }
}

/// <summary>A penalised spline or tensor product, with one penalty for each margin.</summary>
internal sealed record Smooth(string Name, int Start, double[][] Penalties, SmoothMargin[] Margins) : PenalisedBlock(Name, Start, Penalties)
{
    /// <summary>How the results make it sum to zero over the rows; null if its columns do so already, or need not.</summary>
    public Centring? Centring { get; init; }
}

/// <summary>
/// A tensor's columns are not centred, since only then is each a covariate times a function of time. That changes no fitted value.
/// The results take the tensor's mean from it, and give that to the terms that are constant where it applies.
/// </summary>
/// <param name="Means">The mean of each of its columns over the rows at exit.</param>
/// <param name="Gaining">The term that gains the mean: the constant, or the main effect of the tensor's level of a factor.</param>
/// <param name="Losing">The terms that lose it: for a factor's reference level, the main effects of the other levels.</param>
internal sealed record Centring(double[] Means, int Gaining, int[] Losing);

/// <summary>A normal random intercept for each cluster. Its penalty is the identity, so its standard deviation is weight^(-1/2).</summary>
/// <param name="Name">As in the results.</param>
/// <param name="Start">The position of its first term; for a diagonal one, the number of terms.</param>
/// <param name="Variable">The position of its <see cref="ClusterVariable"/> in the design.</param>
/// <param name="IsDiagonal">Whether its coefficients are kept apart from the terms, as the border of the information.</param>
/// <param name="Observations">The weighted number of rows in each cluster.</param>
/// <param name="Deaths">The weighted number of deaths in each.</param>
internal sealed record RandomEffect(string Name, int Start, int Variable, bool IsDiagonal, double[] Observations, double[] Deaths)
    : PenalisedBlock(Name, Start, [[.. Enumerable.Repeat(1.0, Deaths.Length)]])
{
    public override int TermCount => IsDiagonal ? 0 : Count;

    /// <summary>Points of the profile of its standard deviation, in rising order, from which its confidence interval is read.</summary>
    public ProfilePoint[] Profile { get; init; } = [];

    /// <summary>If it is diagonal, the parts of its covariance: see <see cref="Numerics.BorderedCovariance"/>.</summary>
    public double[][] Slopes { get; init; } = [];

    public double[] Noise { get; init; } = [];
}

/// <summary>A standard deviation, and the signed square root of twice the marginal log likelihood that is lost there.</summary>
internal sealed record ProfilePoint(double Sd, double Z);
