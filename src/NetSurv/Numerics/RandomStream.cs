using System.Numerics;

namespace NetSurv.Numerics;

/// <summary>
/// The xoshiro256** generator (Blackman and Vigna 2021). A stream depends only on its seed and its number,
/// so replicate k is the same on any thread, machine or version of .NET.
/// </summary>
internal sealed class RandomStream
{
    private ulong s0, s1, s2, s3;

    public RandomStream(long seed, long stream = 0)
    {
        ulong state = (ulong)seed;
        state = SplitMix(ref state) ^ (ulong)stream;
        state = SplitMix(ref state);
        (s0, s1, s2, s3) = (SplitMix(ref state), SplitMix(ref state), SplitMix(ref state), SplitMix(ref state));
    }

    /// <summary>Uniform on (0, 1), never 0 or 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1UL << 52);

    /// <summary>Uniform on 0 to count - 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    public double Exponential() => -Math.Log(Uniform());

    public double Gaussian() => Normal.Quantile(Uniform());

    /// <summary>Twice a gamma variate, by the method of Marsaglia and Tsang (2000). It needs at least 2 degrees of freedom.</summary>
    public double ChiSquared(double df)
    {
        double d = df / 2 - 1.0 / 3;
        while (true)
        {
            double z = Gaussian();
            double v = Math.Pow(1 + z / Math.Sqrt(9 * d), 3);
            if (v > 0 && Math.Log(Uniform()) < z * z / 2 + d * (1 - v + Math.Log(v)))
                return 2 * d * v;
        }
    }

    private ulong Next()
    {
        ulong result = BitOperations.RotateLeft(s1 * 5, 7) * 9, shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    private static ulong SplitMix(ref ulong state)
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
