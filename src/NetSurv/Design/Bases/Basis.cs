using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>A set of functions of one variable, without the constant. The variable is time, log time or a covariate.</summary>
internal abstract record Basis
{
    internal abstract int Count { get; }

    /// <summary>Its knots, boundaries included, in rising order.</summary>
    internal virtual double[] AllKnots => [];

    /// <summary>The basis under any transform.</summary>
    internal virtual Basis Raw => this;

    /// <summary>The weights of the first few columns in a sum that rises or falls everywhere. A fit starts from a multiple of it.</summary>
    internal virtual double[] MonotoneWeights => [1];

    /// <summary>What a column adds to a term's name: rcs1.</summary>
    public abstract string Suffix(int column);

    /// <summary>
    /// Writes each function at x into the columns from first on, and its derivative in x into the same columns of slopes.
    /// </summary>
    public abstract void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first);

    /// <summary>Whether, with a constant, it can make every function that the other can.</summary>
    public abstract bool Spans(Basis other);

    /// <summary>The functions and their derivatives at a few points, one row for each.</summary>
    public (Tile Values, Tile Slopes) At(params ReadOnlySpan<double> points)
    {
        Tile x = new(1, points.Length), values = new(Count, points.Length), slopes = new(Count, points.Length);
        x.Load(0, points);
        Evaluate(x.Lanes(0), values, slopes, 0);
        return (values, slopes);
    }

    protected static bool Within(double[] some, double[] all) => some.All(x => all.Any(y => Math.Abs(x - y) <= 1e-9 * (1 + Math.Abs(x))));

    protected static bool IsLine(Basis basis) =>
        basis.Raw is RestrictedCubic { Knots.Length: 2 } or NaturalSpline { Knots.Length: 2 }
            or TruncatedPowers { Degree: 1, Knots.Length: 0 }
            or FractionalPolynomial { Powers: [1], OfLogarithm: false } or FractionalPolynomial { Powers: [0], OfLogarithm: true };
}
