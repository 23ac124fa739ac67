namespace NetSurv.Numerics;

/// <summary>
/// A sum that keeps its rounding errors (Knuth's two-sum). A late entry is taken out of a risk set by subtraction, which must leave
/// the others' total intact even when its own risk dwarfs theirs.
/// </summary>
internal struct CompensatedSum
{
    private double high, low;

    public readonly double Value => high + low;

    public void Add(double term)
    {
        double sum = high + term, taken = sum - high;
        low += high - (sum - taken) + (term - taken);
        high = sum;
    }

    public void Add(in CompensatedSum other)
    {
        Add(other.high);
        low += other.low;
    }

    /// <summary>Adds a . b.</summary>
    public void AddProducts(ReadOnlySpan<Lane> a, ReadOnlySpan<Lane> b)
    {
        Lane highs = Lane.Zero, lows = Lane.Zero;
        b = b[..a.Length];
        for (int i = 0; i < a.Length; i++)
        {
            Lane term = a[i] * b[i], sum = highs + term, taken = sum - highs;
            lows += highs - (sum - taken) + (term - taken);
            highs = sum;
        }
        for (int i = 0; i < Lane.Count; i++)
            Add(highs[i]);
        low += System.Numerics.Vector.Sum(lows);
    }

    /// <summary>What was added after an earlier state of this sum.</summary>
    public readonly double Since(in CompensatedSum earlier) => high - earlier.high + (low - earlier.low);
}
