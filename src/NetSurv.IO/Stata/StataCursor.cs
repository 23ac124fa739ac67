using System.Text;

namespace NetSurv.IO;

/// <summary>Reads a .dta file's descriptive parts in order. No size in the file is believed before the file proves that long.</summary>
internal sealed class StataCursor(ReadJob job)
{
    public long Position { get; set; }

    public bool BigEndian { get; set; }

    /// <summary>From format 117 on, each part stands between tags.</summary>
    public bool Tagged { get; set; }

    public long Left => job.File.Length - Position;

    public InputException Damaged(string detail) => FileFormats.Damaged(job.File, "Stata data", detail);

    public void Skip(long count) => Position += count >= 0 && count <= Left ? count : throw Damaged("it ends too early");

    public byte[] Bytes(long count)
    {
        long start = Position;
        Skip(count <= Array.MaxLength ? count : -1);
        var bytes = new byte[count];
        job.File.Read(start, bytes);
        return bytes;
    }

    public long Number(int size) => Number(Bytes(size));

    /// <summary>An unsigned number of any size up to eight bytes.</summary>
    public long Number(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
            value = value << 8 | bytes[BigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    public string[] Texts(int count, int width) => [.. Bytes((long)count * width).Chunk(width).Select(bytes => Text(bytes))];

    public string Text(ReadOnlySpan<byte> bytes) => job.Decoder.Decode(UpToZero(bytes));

    public static ReadOnlySpan<byte> UpToZero(ReadOnlySpan<byte> bytes)
    {
        int end = bytes.IndexOf((byte)0);
        return end < 0 ? bytes : bytes[..end];
    }

    /// <summary>Steps over the tag if it comes next.</summary>
    public bool Takes(string tag)
    {
        Span<byte> next = stackalloc byte[tag.Length];
        bool found = job.File.Read(Position, next) == tag.Length && Ascii.Equals(next, tag);
        Position += found ? tag.Length : 0;
        return found;
    }

    public void Expect(string tag)
    {
        if (Tagged && !Takes(tag))
            throw Damaged(Left < tag.Length ? "it ends too early" : $"{tag} is not at byte {Position}");
    }

    public T Part<T>(string name, Func<T> read)
    {
        Expect($"<{name}>");
        var value = read();
        Expect($"</{name}>");
        return value;
    }

    public void SkipPart(string name, long count)
    {
        Expect($"<{name}>");
        Skip(count);
        Expect($"</{name}>");
    }
}
