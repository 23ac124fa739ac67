using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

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

    /// <summary>
    /// Open addressing by the raw bytes. It is read without the lock: a slot is filled once, and its size is written last.
    /// </summary>
    private Slot[] slots = new Slot[16];
    private int remembered;

    public delegate string? Decoder(ReadOnlySpan<byte> bytes);

    public List<string> Texts { get; } = [];

    /// <summary>The position of a cell's text, or -1 if it is a number or missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PositionOf(double cell)
    {
        long bits = BitConverter.DoubleToInt64Bits(cell) ^ Tag;
        return bits >>> 31 == 0 ? (int)bits : -1;
    }

    public static bool IsText(double cell) => PositionOf(cell) >= 0;

    public double Add(string? text)
    {
        if (string.IsNullOrEmpty(text))
            return double.NaN;
        lock (gate)
        {
            if (!positions.TryGetValue(text, out int position))
            {
                position = Texts.Count;
                positions.Add(text, position);
                Texts.Add(text);
            }
            return CellOf(position);
        }
    }

    public double Add(ReadOnlySpan<byte> bytes)
    {
        if (TryFind(bytes, out double cell))
            return cell;
        cell = Add(decode!(bytes));
        if (remembered < MostRemembered)
            Remember(bytes, PositionOf(cell));
        return cell;
    }

    public bool TryFind(ReadOnlySpan<byte> bytes, out double cell)
    {
        var table = Volatile.Read(ref slots);
        var (head, tail) = Ends(bytes);
        for (int at = Hash(head, tail, bytes); ; at++)
        {
            ref var slot = ref table[at & (table.Length - 1)];
            int size = Volatile.Read(ref slot.Size);
            if (size == 0 || (size == bytes.Length + 1 && slot.Head == head && slot.Tail == tail
                && (slot.Long is null || bytes.SequenceEqual(slot.Long))))
            {
                cell = CellOf(slot.Position);
                return size != 0;
            }
        }
    }

    private static double CellOf(int position) => position < 0 ? double.NaN : BitConverter.Int64BitsToDouble(Tag | (uint)position);

    /// <summary>The first and last eight bytes, which are all of a text of up to sixteen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Head, ulong Tail) Ends(ReadOnlySpan<byte> bytes) => bytes.Length switch
    {
        >= 8 => (BinaryPrimitives.ReadUInt64LittleEndian(bytes), BinaryPrimitives.ReadUInt64LittleEndian(bytes[^8..])),
        >= 4 => (BinaryPrimitives.ReadUInt32LittleEndian(bytes), BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..])),
        > 0 => ((ulong)(bytes[0] << 8 | bytes[bytes.Length / 2]), bytes[^1]),
        _ => (0, 0),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(ulong head, ulong tail, ReadOnlySpan<byte> bytes)
    {
        uint hash = BitOperations.Crc32C(BitOperations.Crc32C(0, head), tail);
        for (int at = 8; at + 8 < bytes.Length; at += 8)
            hash = BitOperations.Crc32C(hash, BinaryPrimitives.ReadUInt64LittleEndian(bytes[at..]));
        return (int)(hash >> 2);
    }

    private static void Insert(Slot[] table, Slot filled)
    {
        int at = Hash(filled.Head, filled.Tail, filled.Long);
        while (table[at & (table.Length - 1)].Size != 0)
            at++;
        ref var slot = ref table[at & (table.Length - 1)];
        slot = filled with { Size = 0 };
        Volatile.Write(ref slot.Size, filled.Size);
    }

    private void Remember(ReadOnlySpan<byte> bytes, int position)
    {
        var (head, tail) = Ends(bytes);
        lock (gate)
        {
            if (++remembered * 3 > slots.Length)
            {
                var larger = new Slot[slots.Length * 2];
                foreach (var old in slots.Where(slot => slot.Size != 0))
                    Insert(larger, old);
                Volatile.Write(ref slots, larger);
            }
            Insert(slots, new()
            {
                Head = head,
                Tail = tail,
                Long = bytes.Length > 16 ? bytes.ToArray() : null,
                Position = position,
                Size = bytes.Length + 1
            });
        }
    }

    /// <summary>A short text, such as a date, is found without leaving its slot. Size is its bytes plus one; 0 marks a free slot.</summary>
    private struct Slot
    {
        public ulong Head;
        public ulong Tail;
        public byte[]? Long;
        public int Position;
        public int Size;
    }
}
