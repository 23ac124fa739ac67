using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace NetSurv.IO;

/// <summary>Undoes gzip, bzip2, xz and zstd, which are R's compressions too.</summary>
internal static class Compression
{
    public static bool IsUsedBy(InputFile file) => MethodOf(file) is not null;

    /// <summary>A decompressed copy of the file.</summary>
    public static InputFile Undo(InputFile file, RunContext run) => MethodOf(file) switch
    {
        "bzip2" => Copy(file, OpenBzip2, run),
        "xz" => Copy(file, source => new XzStreams(source), run),
        "zstd" => Copy(file, source => new ZstdSharp.DecompressionStream(source), run),
        _ => Gunzip(file, run),
    };

    private static string? MethodOf(InputFile file) => file.Head(10) switch
    {
        [0x1F, 0x8B, ..] => "gzip",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, 0x26, 0x53, 0x59] => "bzip2",
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => "xz",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
        _ => null,
    };

    private static BZip2Stream OpenBzip2(Stream source) =>
        BZip2Stream.Create(source, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true, leaveOpen: true);

    private static InputFile Gunzip(InputFile file, RunContext run)
    {
        var plain = Copy(file, source => new GZipStream(source, CompressionMode.Decompress, leaveOpen: true), run);
        if (GzipTrailer.Fits(file, plain))
            return plain;
        plain.Dispose();
        throw FileFormats.Damaged(file, "gzip", "it ends too early");
    }

    private static InputFile Copy(InputFile file, Func<Stream, Stream> open, RunContext run)
    {
        try
        {
            using var decompressed = open(file.From(0));
            return InputFile.Copy(file.Name, decompressed, run, file.CheckDecompressed);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            throw FileFormats.Damaged(file, MethodOf(file)!, "its compressed data is not valid", error);
        }
    }

    /// <summary>An xz file may be several streams, with zeros after each. The library would stop after the first, in silence.</summary>
    private sealed class XzStreams(Stream source) : MemoryStream
    {
        private XZStream? current = new(source);

        public override int Read(byte[] buffer, int offset, int count)
        {
            for (; current is not null; current = Next())
            {
                int read = current.Read(buffer, offset, count);
                if (read > 0)
                    return read;
            }
            return 0;
        }

        private XZStream? Next()
        {
            int next = source.ReadByte();
            while (next == 0)
                next = source.ReadByte();
            if (next < 0)
                return null;
            source.Position--;
            return new(source);
        }
    }
}
