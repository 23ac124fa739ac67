using System.Buffers.Binary;

namespace NetSurv.IO;

/// <summary>How a string in an R file is marked. Text in ASCII counts as UTF-8.</summary>
internal enum REncoding
{
    Native,
    Utf8,
    Latin1,

    /// <summary>The string is NA.</summary>
    Missing,
}

/// <summary>Reads an R file onwards from a position. No size in the file is believed before the file proves that long.</summary>
internal sealed class RCursor(RFile file, long start)
{
    private const int FirstBufferSize = 1 << 8;
    private const int LargestBufferSize = 1 << 16;

    /// <summary>The most elements of a vector that is read whole, such as names, levels and a ratetable's rates.</summary>
    private const int LongestSmallVector = 50_000_000;

    private const int Latin1Mark = 1 << 14;
    private const int Utf8Mark = 1 << 15;
    private const int AsciiMark = 1 << 18;

    private byte[] buffer = [];
    private long bufferStart = start;
    private int filled;

    public long Position { get; private set; } = start;

    public long Left => file.Input.Length - Position;

    public static void CheckSmall(long length) =>
        Limits.Check(length, LongestSmallVector, "The length of an attribute or ratetable in an R file", "Save a smaller object.");

    public void Skip(long count, int size = 1) => Position += Proven(count, size) * size;

    /// <summary>The count, if the rest of the file has room for so many items of at least this size.</summary>
    public long Proven(long count, int size) => count >= 0 && count <= Left / size ? count : throw file.Damaged("it ends too early");

    public int Integer() => IntegerIn(Bytes(sizeof(int)));

    /// <summary>A vector's length. After -1 comes a long one, in two halves.</summary>
    public long Length()
    {
        int length = Integer();
        if (length != -1)
            return length;
        long upper = Integer();
        return (upper << 32) | (uint)Integer();
    }

    /// <summary>The next bytes, which are valid until the next call.</summary>
    public ReadOnlySpan<byte> Bytes(int count)
    {
        if (count < 0 || Position + count > bufferStart + filled)
            Refill(count);
        var bytes = buffer.AsSpan((int)(Position - bufferStart), count);
        Position += count;
        return bytes;
    }

    /// <summary>One string: its flags, its length and its bytes.</summary>
    public ReadOnlySpan<byte> Characters(out REncoding encoding)
    {
        var head = Bytes(2 * sizeof(int));
        int flags = IntegerIn(head);
        int length = IntegerIn(head[sizeof(int)..]);
        if ((RType)(flags & 0xFF) != RType.Characters)
            throw file.Damaged($"there is no string at byte {Position - head.Length}");
        encoding = length == -1 ? REncoding.Missing
            : (flags & (Utf8Mark | AsciiMark)) != 0 ? REncoding.Utf8
            : (flags & Latin1Mark) != 0 ? REncoding.Latin1
            : REncoding.Native;
        return length == -1 ? [] : Bytes(length);
    }

    public string? Text()
    {
        var bytes = Characters(out var encoding);
        return encoding == REncoding.Missing ? null : file.Decode(bytes, encoding);
    }

    private int IntegerIn(ReadOnlySpan<byte> bytes) =>
        file.BigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    /// <summary>The buffer grows with use, since most cursors read only a few names.</summary>
    private void Refill(int count)
    {
        file.Job.Run.Cancellation.ThrowIfCancellationRequested();
        int size = Math.Max((int)Proven(count, 1), Math.Clamp(4 * filled, FirstBufferSize, LargestBufferSize));
        if (buffer.Length < size)
            buffer = new byte[size];
        bufferStart = Position;
        filled = file.Input.Read(Position, buffer);
    }
}
