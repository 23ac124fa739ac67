using System.Buffers.Binary;
using System.IO.Compression;

namespace NetSurv.IO;

/// <summary>GZipStream is silent about a file that is cut short, which would lose the last patients.</summary>
internal static class GzipTrailer
{
    /// <summary>The length of an empty member of a BGZF file, which ends every such file.</summary>
    private const int EmptyBlock = 28;

    /// <summary>A gzip file is one member or several, and ends with the checksum and the size of the last one's data.</summary>
    public static bool Fits(InputFile compressed, InputFile plain)
    {
        Span<byte> end = stackalloc byte[EmptyBlock];
        end = end[..compressed.Read(Math.Max(0, compressed.Length - EmptyBlock), end)];
        if (end.Length < 18)
            return false;
        uint size = BinaryPrimitives.ReadUInt32LittleEndian(end[^4..]);
        if (size == (uint)plain.Length)
            return true;
        if (size == 0)
            return end[^10..^4] is [3, 0, 0, 0, 0, 0];
        return size < plain.Length && end[^8..^4].SequenceEqual(Checksum(plain.From(plain.Length - size)));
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
