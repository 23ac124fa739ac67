using System.Buffers.Binary;
using System.IO.Compression;

namespace NetSurv.IO;

/// <summary>GZipStream is silent about a file that is cut short, which would lose the last patients.</summary>
internal static class GzipTrailer
{
    /// <summary>A member's header, checksum and size.</summary>
    private const int ShortestMember = 18;

    /// <summary>How an empty member ends, as in every BGZF file: a last block without data, a checksum of 0 and a size of 0.</summary>
    private static ReadOnlySpan<byte> EmptyEnding => [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>
    /// A gzip file is one member or several, and ends with the checksum and the size of the last one's data.
    /// Tapes and some transfers add zeros, and the size may end in zeros of its own, so each possible end is tried.
    /// </summary>
    public static bool Fits(InputFile compressed, InputFile plain)
    {
        long lastContent = EndBeforeZeros(compressed);
        for (long end = Math.Max(ShortestMember, lastContent); end < lastContent + EmptyEnding.Length && end <= compressed.Length; end++)
        {
            if (EndsAt(compressed, end, plain))
                return true;
        }
        return false;
    }

    private static long EndBeforeZeros(InputFile file)
    {
        Span<byte> block = stackalloc byte[4096];
        for (long end = file.Length; end > 0; end -= block.Length)
        {
            long start = Math.Max(0, end - block.Length);
            var bytes = block[..(int)(end - start)];
            file.Read(start, bytes);
            if (bytes.ContainsAnyExcept((byte)0))
                return start + bytes.LastIndexOfAnyExcept((byte)0) + 1;
        }
        return 0;
    }

    private static bool EndsAt(InputFile compressed, long end, InputFile plain)
    {
        Span<byte> ending = stackalloc byte[EmptyEnding.Length];
        compressed.Read(end - ending.Length, ending);
        uint size = BinaryPrimitives.ReadUInt32LittleEndian(ending[^4..]);
        if (size == (uint)plain.Length)
            return true;
        if (size == 0)
            return ending.SequenceEqual(EmptyEnding);
        return size < plain.Length && ending[^8..^4].SequenceEqual(Checksum(plain.From(plain.Length - size)));
    }

    /// <summary>The runtime has CRC-32 only inside its compressor.</summary>
    private static byte[] Checksum(Stream data)
    {
        using var tail = new LastBytes();
        using (var gzip = new GZipStream(tail, CompressionLevel.NoCompression, leaveOpen: true))
            data.CopyTo(gzip);
        return tail.Trailer[..4];
    }

    private sealed class LastBytes : MemoryStream
    {
        public byte[] Trailer { get; private set; } = [];

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            byte[] joined = [.. Trailer, .. buffer[Math.Max(0, buffer.Length - 8)..]];
            Trailer = joined[Math.Max(0, joined.Length - 8)..];
        }
    }
}
