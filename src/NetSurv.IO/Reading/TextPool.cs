using System.Buffers.Binary;
using System.Numerics;

namespace NetSurv.IO;

/// <summary>
/// One column's distinct texts, shared by all threads. Until the column's type is settled, its cells are doubles:
/// a number, NaN for missing, or a NaN whose low bits give a position in the pool.
/// </summary>
/// <param name="decode">A cell's text from its bytes; null for missing.</param>
internal sealed class TextPool(TextPool.Decoder? decode = null)
{
    private const long Tag = 0x7FFC_0000_0000_0000;

    /// <summary>Dates and categories stay well below this. Identifiers do not repeat, so remembering their bytes gains nothing.</summary>
    private const int MostRemembered = 1 << 16;

    private readonly Dictionary<string, int> positions = [];
    private readonly Lock gate = new();

    /// <summary>Open addressing by the raw bytes. It is read without the lock: a slot goes from null to its final entry.</summary>
    private Entry?[] slots = new Entry?[16];
    private int remembered;

    public delegate string? Decoder(ReadOnlySpan<byte> bytes);

    public List<string> Texts { get; } = [];

    /// <summary>The position of a cell's text, or -1 if it is a number or missing.</summary>
    public static int PositionOf(double cell) => (BitConverter.DoubleToInt64Bits(cell) ^ Tag) is var bits && bits >>> 31 == 0 ? (int)bits : -1;

    public double Add(string? text)
    {
        if (string.IsNullOrEmpty(text))
            return double.NaN;
        lock (gate)
        {
            if (!positions.TryGetValue(text, out int position))
            {
                positions.Add(text, position = Texts.Count);
                Texts.Add(text);
            }
            return BitConverter.Int64BitsToDouble(Tag | (uint)position);
        }
    }

    public double Add(ReadOnlySpan<byte> bytes)
    {
        if (TryFind(bytes, out double cell))
            return cell;
        cell = Add(decode!(bytes));
        if (remembered < MostRemembered)
            Remember(new(bytes.ToArray(), cell));
        return cell;
    }

    public bool TryFind(ReadOnlySpan<byte> bytes, out double cell)
    {
        var table = Volatile.Read(ref slots);
        for (int slot = Hash(bytes); Volatile.Read(ref table[slot & (table.Length - 1)]) is { } entry; slot++)
        {
            if (bytes.SequenceEqual(entry.Bytes))
            {
                cell = entry.Cell;
                return true;
            }
        }
        cell = 0;
        return false;
    }

    private static int Hash(ReadOnlySpan<byte> bytes)
    {
        uint hash = (uint)bytes.Length;
        if (bytes.Length < 8)
        {
            ulong word = 0;
            foreach (byte letter in bytes)
                word = word << 8 | letter;
            return (int)(BitOperations.Crc32C(hash, word) >> 2);
        }
        for (int at = 0; at + 8 < bytes.Length; at += 8)
            hash = BitOperations.Crc32C(hash, BinaryPrimitives.ReadUInt64LittleEndian(bytes[at..]));
        return (int)(BitOperations.Crc32C(hash, BinaryPrimitives.ReadUInt64LittleEndian(bytes[^8..])) >> 2);
    }

    private static void Insert(Entry?[] table, Entry entry)
    {
        int slot = Hash(entry.Bytes);
        while (table[slot & (table.Length - 1)] is not null)
            slot++;
        Volatile.Write(ref table[slot & (table.Length - 1)], entry);
    }

    private void Remember(Entry entry)
    {
        lock (gate)
        {
            if (++remembered * 4 > slots.Length)
            {
                var larger = new Entry?[slots.Length * 4];
                foreach (var old in slots.OfType<Entry>())
                    Insert(larger, old);
                Volatile.Write(ref slots, larger);
            }
            Insert(slots, entry);
        }
    }

    private sealed record Entry(byte[] Bytes, double Cell);
}
