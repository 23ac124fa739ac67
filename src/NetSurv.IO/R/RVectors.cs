using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;

namespace NetSurv.IO;

/// <summary>A logical, integer or real vector. Its elements stay in the file until they are asked for.</summary>
internal abstract class RNumbers(RType type, long length) : RObject
{
    public RType Type => type;

    public override long Length => length;

    /// <summary>Gives NaN for NA and for infinite values.</summary>
    public abstract void CopyTo(Span<double> target);

    /// <summary>For attributes and other small vectors.</summary>
    public double[] ToArray()
    {
        RCursor.CheckSmall(length);
        var values = new double[length];
        CopyTo(values);
        return values;
    }
}

internal sealed class RStoredNumbers(RFile file, RType type, long start, long length) : RNumbers(type, length)
{
    private const int MissingInteger = int.MinValue;
    private const int BlockLength = 1 << 13;

    public override void CopyTo(Span<double> target)
    {
        if (Type != RType.Real)
        {
            CopyIntegers(target);
            return;
        }
        CopyBits(target);
        foreach (ref double value in target)
            value = double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>The package bit64 keeps 64-bit integers in the place of reals.</summary>
    public void CopyAsLongIntegers(Span<double> target)
    {
        CopyBits(target);
        foreach (ref double value in target)
        {
            long whole = BitConverter.DoubleToInt64Bits(value);
            value = whole == long.MinValue ? double.NaN : whole;
        }
    }

    private void CopyBits(Span<double> target)
    {
        for (int done = 0; done < target.Length; done += BlockLength)
        {
            var block = MemoryMarshal.Cast<double, long>(target.Slice(done, Math.Min(BlockLength, target.Length - done)));
            file.Input.Read(start + (long)done * sizeof(double), MemoryMarshal.AsBytes(block));
            if (file.BigEndian)
                BinaryPrimitives.ReverseEndianness(block, block);
        }
    }

    private void CopyIntegers(Span<double> target)
    {
        var buffer = new int[Math.Min(BlockLength, target.Length)];
        for (int done = 0; done < target.Length; done += BlockLength)
        {
            var block = buffer.AsSpan(0, Math.Min(BlockLength, target.Length - done));
            file.Input.Read(start + (long)done * sizeof(int), MemoryMarshal.AsBytes(block));
            if (file.BigEndian)
                BinaryPrimitives.ReverseEndianness(block, block);
            for (int i = 0; i < block.Length; i++)
                target[done + i] = block[i] == MissingInteger ? double.NaN : block[i];
        }
    }
}

/// <summary>A sequence such as 1:n, which R stores as its length, start and step.</summary>
internal sealed class RSequence(RType type, long length, double first, double step) : RNumbers(type, length)
{
    public override void CopyTo(Span<double> target)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] = first + i * step;
    }
}

/// <summary>A character vector.</summary>
internal abstract class RTexts(long length) : RObject
{
    public override long Length => length;

    /// <summary>Fills the cells from a new pool. Texts are trimmed, and NA and empty texts are missing.</summary>
    public abstract TextPool CopyTo(Span<double> cells);

    /// <summary>For names, levels and other small vectors. NA is null.</summary>
    public abstract string?[] ToArray();
}

internal sealed class RStoredTexts(RFile file, long start, long length) : RTexts(length)
{
    private string?[]? texts;

    public override TextPool CopyTo(Span<double> cells)
    {
        // The pool remembers texts by their bytes, which is right only within one encoding.
        var pool = new TextPool(bytes => file.Decode(bytes, REncoding.Utf8).Trim());
        var cursor = new RCursor(file, start);
        foreach (ref double cell in cells)
        {
            var bytes = cursor.Characters(out var encoding);
            bool isUtf8 = encoding == REncoding.Utf8 || (encoding == REncoding.Native && file.NativeIsUtf8);
            cell = bytes.IsEmpty ? double.NaN : isUtf8 ? pool.Add(bytes) : pool.Add(file.Decode(bytes, encoding).Trim());
        }
        return pool;
    }

    public override string?[] ToArray()
    {
        RCursor.CheckSmall(Length);
        var cursor = new RCursor(file, start);
        return texts ??= [.. Enumerable.Range(0, (int)Length).Select(_ => cursor.Text())];
    }
}

/// <summary>The result of as.character() on numbers, which R stores as the numbers.</summary>
/// <param name="numbers">The numbers.</param>
/// <param name="exponentPenalty">R's option scipen: by how many characters an exponent must shorten a number to be used.</param>
internal sealed class RDeferredTexts(RNumbers numbers, double exponentPenalty) : RTexts(numbers.Length)
{
    private static readonly string FixedFormat = "0." + new string('#', 340);

    public override TextPool CopyTo(Span<double> cells)
    {
        var pool = new TextPool();
        numbers.CopyTo(cells);
        foreach (ref double cell in cells)
            cell = pool.Add(Spell(cell));
        return pool;
    }

    public override string?[] ToArray() => Array.ConvertAll(numbers.ToArray(), Spell);

    /// <summary>As R does: to 15 significant digits, so that 100000 is 1e+05.</summary>
    private string? Spell(double value)
    {
        if (double.IsNaN(value))
            return null;
        if (numbers.Type != RType.Real)
            return Words.Exact(value);
        string plain = (value + 0.0).ToString(FixedFormat, CultureInfo.InvariantCulture);
        string withExponent = value.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        return plain.Length <= withExponent.Length + exponentPenalty ? plain : withExponent;
    }
}
