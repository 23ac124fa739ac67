using System.Text;

namespace NetSurv.Tests.IO;

/// <summary>Three rows in any .dta format, laid out byte by byte from StataCorp's description.</summary>
internal sealed class StataSample(int release, bool bigEndian)
{
    public static readonly string[] Content =
    [
        "sex Number: 1 2 missing", "count Number: -32767 32740 missing", "seen Date: 1960-01-02 1959-12-31 missing",
        "weight Number: 5.7 -2.25 missing", "stamp Date: 1960-01-03 1959-12-31 missing", "town Text: Malmö missing Lund",
        "remark Text: first missing first",
    ];

    private readonly bool tagged = release >= 117;
    private readonly Encoding encoding = release >= 118 ? Encoding.UTF8 : Encoding.Latin1;
    private readonly int nameWidth = release >= 118 ? 129 : 33;

    public byte[] Bytes()
    {
        int[] types = release switch
        {
            >= 117 => [65530, 65529, 65528, 65527, 65526, 6, 32768],
            > 110 => [251, 252, 253, 254, 255, 6, 8],
            _ => ['b', 'i', 'l', 'f', 'd', 127 + 6, 127 + 8],
        };
        var (missingByte, missingLong) = release < 113 ? (sbyte.MaxValue, int.MaxValue) : (101, 2_147_483_622);
        string[] formats = ["%8.0g", "%8.0g", release <= 113 ? "%d" : "%tdCCYY-NN-DD", "%9.0g", "%tc", "%9s", "%9s"];
        byte[] rows =
        [
            .. Row(1, -32767, 1, 5.7f, 2 * 86_400_000.0, "Malmö", true),
            .. Row(2, 32740, -1, -2.25f, -1, "", false),
            .. Row(missingByte, 32767, missingLong, BitConverter.Int32BitsToSingle(0x7F000800), Math.ScaleB(1, 1023), "Lund", true),
        ];
        byte[] labels = [.. Number(3, 4), .. Number(16, 4), .. new[] { 0, 5, 12, 1, 2, 2_147_483_622 }.SelectMany(word => Number(word, 4)),
            .. "Male\0Female\0n/a\0"u8];
        byte[] longString = [.. "GSO"u8, .. Number(7, 4), .. Number(1, release == 117 ? 4 : 8), 130, .. Number(6, 4), .. "first\0"u8];
        byte[] characteristic = [.. Number(5, 4), .. "notes"u8];
        return Part("stata_dta",
        [
            .. Header(),
            .. Part("map", new byte[tagged ? 112 : 0]),
            .. Part("variable_types", [.. types.SelectMany(type => Number(type, tagged ? 2 : 1))]),
            .. Part("varnames", Texts(nameWidth, [.. Content.Select(column => column.Split(' ')[0])])),
            .. Part("sortlist", new byte[8 * (release == 119 ? 4 : 2)]),
            .. Part("formats", Texts(release >= 118 ? 57 : release >= 114 ? 49 : 12, formats)),
            .. Part("value_label_names", Texts(nameWidth, "sexes", "", "", "", "", "", "")),
            .. Part("variable_labels", Texts(release >= 118 ? 321 : 81, "", "", "Date of diagnosis", "", "", "", "")),
            .. Part("characteristics", tagged ? Part("ch", characteristic) : [1, .. characteristic, 0, 0, 0, 0, 0]),
            .. Part("data", rows),
            .. Part("strls", tagged ? longString : []),
            .. Part("value_labels", Part("lbl", [.. Number(labels.Length, 4), .. Texts(nameWidth + 3, "sexes"), .. labels])),
        ]);
    }

    private byte[] Header() => !tagged
        ? [(byte)release, (byte)(bigEndian ? 1 : 2), 1, 0, .. Number(7, 2), .. Number(3, 4), .. new byte[81 + 18]]
        : Part("header",
        [
            .. Part("release", Files.Utf8($"{release}")),
            .. Part("byteorder", Files.Utf8(bigEndian ? "MSF" : "LSF")),
            .. Part("K", Number(7, release == 119 ? 4 : 2)),
            .. Part("N", Number(3, release == 117 ? 4 : 8)),
            .. Part("label", [.. Number(2, release == 117 ? 1 : 2), .. "ab"u8]),
            .. Part("timestamp", [17, .. "01 Jan 2020 10:00"u8]),
        ]);

    private byte[] Row(int sex, int count, int seen, float weight, double stamp, string town, bool hasRemark)
    {
        int split = release switch { 117 => 4, 118 => 2, _ => 3 };
        return
        [
            .. Number(sex, 1), .. Number(count, 2), .. Number(seen, 4), .. Number(BitConverter.SingleToInt32Bits(weight), 4),
            .. Number(BitConverter.DoubleToInt64Bits(stamp), 8), .. Texts(6, town),
            .. !hasRemark ? new byte[8] : tagged ? [.. Number(7, split), .. Number(1, 8 - split)] : Texts(8, "first\0xx"),
        ];
    }

    private byte[] Number(long value, int size) =>
        [.. Enumerable.Range(0, size).Select(i => (byte)(value >> 8 * (bigEndian ? size - 1 - i : i)))];

    private byte[] Texts(int width, params string[] texts) =>
        [.. texts.SelectMany(text => encoding.GetBytes(text).Concat(new byte[width]).Take(width))];

    private byte[] Part(string name, byte[] content) =>
        tagged ? [.. Files.Utf8($"<{name}>"), .. content, .. Files.Utf8($"</{name}>")] : content;
}
