using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetSurv.Nonparametric;

/// <summary>
/// The sum of c exp(r x) over many terms (c, r), held as the 16 moments sum(c r^m) of its power series. A term is added or taken away,
/// and the sum evaluated, in constant time. It is exact to rounding while |r x| is at most <see cref="Reach"/>.
/// </summary>
internal struct ExponentialSum
{
    /// <summary>0.6^16 / 16! is 1.3e-17.</summary>
    public const double Reach = 0.6;

    public const int Moments = 16;

    private Vector256<double> first, second, third, fourth;

    /// <summary>The moments of the term (1, rate).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExponentialSum PowersOf(double rate)
    {
        var (powers, step) = Powers(rate);
        var twoSteps = step * step;
        return new() { first = powers, second = powers * step, third = powers * twoSteps, fourth = powers * step * twoSteps };
    }

    /// <summary>Adds a multiple of another sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double factor, in ExponentialSum other)
    {
        var multiple = Vector256.Create(factor);
        first = Vector256.MultiplyAddEstimate(multiple, other.first, first);
        second = Vector256.MultiplyAddEstimate(multiple, other.second, second);
        third = Vector256.MultiplyAddEstimate(multiple, other.third, third);
        fourth = Vector256.MultiplyAddEstimate(multiple, other.fourth, fourth);
    }

    /// <summary>The integral of the sum from 0 to x.</summary>
    public readonly double IntegralTo(double x)
    {
        var (powers, step) = Powers(x);
        var sum = fourth * Vector256.Create(1.0 / 6227020800, 1.0 / 87178291200, 1.0 / 1307674368000, 1.0 / 20922789888000);
        sum = sum * step + third * Vector256.Create(1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600);
        sum = sum * step + second * Vector256.Create(1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320);
        sum = sum * step + first * Vector256.Create(1, 1.0 / 2, 1.0 / 6, 1.0 / 24);
        return x * Vector256.Sum(sum * powers);
    }

    /// <summary>(1, x, x^2, x^3), and x^4 in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double>, Vector256<double>) Powers(double x)
    {
        double square = x * x;
        return (Vector256.Create(1, x, square, square * x), Vector256.Create(square * square));
    }
}
