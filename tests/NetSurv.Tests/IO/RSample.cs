using System.Text;

namespace NetSurv.Tests.IO;

/// <summary>R objects, laid out byte by byte from the description in "R Internals".</summary>
internal sealed class RSample(bool bigEndian = true, int version = 3)
{
    public const int Missing = int.MinValue;

    public static readonly string[] Content =
    [
        "id Number: 1 2 3", "age Number: 62.5 missing missing", "stage Text: low high missing", "town Text: Malmö Malmö missing",
        "dead Number: 1 0 missing", "seen Date: 1970-01-02 1969-12-31 missing", "stamp Date: 1970-01-03 1969-12-31 missing",
        "sex Number: 1 2 missing", "code Text: 1e+05 0.25 missing", "sorted Number: 4 5 6",
    ];

    private byte[] Nil => Int(254);

    public byte[] File(byte[] root, string encoding = "UTF-8") =>
    [
        .. bigEndian ? "X\n"u8 : "B\n"u8, .. Int(version), .. Int(0x040202), .. Int(0x030500),
        .. version == 3 ? [.. Int(encoding.Length), .. Files.Utf8(encoding)] : Array.Empty<byte>(), .. root,
    ];

    public byte[] Workspace(params (string, byte[])[] objects) => [.. Files.Utf8($"RDX{version}\n"), .. File(Pairs(objects))];

    /// <summary>Three rows with a column of each usual class, and a list, which cannot be read.</summary>
    public byte[] Patients() => Frame(3,
        ("id", Alternative("compact_intseq", Reals([3, 1, 1]))),
        ("age", Reals([62.5, double.NaN, double.PositiveInfinity], ("label", Texts("Age at diagnosis")))),
        ("stage", Integers([1, 3, Missing], ("levels", Texts("low", "unused", "high")), ("class", Texts("ordered", "factor")))),
        ("town", Vector(16, 3, [.. Chars("Malmö", Encoding.Latin1, 1 << 14), .. Chars("Malmö"), .. Chars(null)])),
        ("dead", Vector(10, 3, [.. Int(1), .. Int(0), .. Int(Missing)])),
        ("seen", Reals([1, -1, double.NaN], ("class", Texts("Date")))),
        ("stamp", Reals([2 * 86_400, -1, double.NaN], ("class", Texts("POSIXct", "POSIXt")), ("tzone", Texts("UTC")))),
        ("sex", Reals([1, 2, 9], ("labels", Reals([1, 2], ("names", Texts("Male", "Female")))), ("na_values", Reals([9])))),
        ("code", Alternative("deferred_string", Cell(Reals([1e5, 0.25, double.NaN]), Integers([0])))),
        ("sorted", Alternative("wrap_real", Cell(Reals([4, 5, 6]), Integers([1, 1])))),
        ("visits", List([Nil, Nil, Function()])));

    public byte[] Frame(int rows, params (string Name, byte[] Values)[] columns) => List(
        [.. columns.Select(column => column.Values)],
        ("names", Texts([.. columns.Select(column => column.Name)])),
        ("class", Texts("tbl_df", "tbl", "data.frame")),
        ("row.names", Integers([Missing, -rows])));

    /// <summary>By age, year and sex. The rates per day are 1, 2, 3 and so on, in millionths.</summary>
    public byte[] RateTable(double[] ageCuts, byte[] yearCuts) => Reals(
        [.. Enumerable.Range(1, ageCuts.Length * 4).Select(cell => cell * 1e-6)],
        ("dim", Integers([ageCuts.Length, 2, 2])),
        ("dimnames", List([Nil, Nil, Texts("male", "female")], ("names", Texts("age", "year", "sex")))),
        ("type", Reals([2, 3, 1])),
        ("cutpoints", List([Reals(ageCuts), yearCuts, Nil])),
        ("summary", Function()),
        ("class", Texts("ratetable")));

    /// <summary>A closure with an environment of its own, and a body in byte code whose constants are a call and a number.</summary>
    public byte[] Function()
    {
        byte[] environment = [.. Int(4), .. Int(0), .. Int(253), .. Pairs(("x", Reals([1]))), .. Nil, .. Nil];
        byte[] call = [.. Int(244), .. Int(0), .. Int(6), .. Nil, .. Int(0), .. Int(1 << 8 | 255), .. Int(243), .. Int(0)];
        byte[] body = [.. Int(21), .. Int(1), .. Integers([12, 1]), .. Int(2), .. call, .. Int(14), .. Reals([2])];
        return [.. Int(3 | 1 << 10), .. environment, .. Nil, .. body];
    }

    public byte[] Reals(double[] values, params (string, byte[])[] attributes) =>
        Vector(14, values.Length, [.. values.SelectMany(value => Ordered(BitConverter.GetBytes(value)))], attributes);

    public byte[] Integers(int[] values, params (string, byte[])[] attributes) =>
        Vector(13, values.Length, [.. values.SelectMany(Int)], attributes);

    public byte[] Texts(params string[] texts) => Vector(16, texts.Length, [.. texts.SelectMany(text => Chars(text))]);

    public byte[] UnmarkedText(string text, Encoding encoding) => Vector(16, 1, Chars(text, encoding, 0));

    public byte[] List(byte[][] items, params (string, byte[])[] attributes) =>
        Vector(19, items.Length, [.. items.SelectMany(item => item)], attributes);

    public byte[] Alternative(string className, byte[] state) => [.. Int(238), .. Cell(Symbol(className), Nil), .. state, .. Nil];

    private byte[] Vector(int type, int length, byte[] content, params (string, byte[])[] attributes) => attributes.Length == 0
        ? [.. Int(type), .. Int(length), .. content]
        : [.. Int(type | 1 << 9), .. Int(length), .. content, .. Pairs(attributes)];

    private byte[] Pairs(params (string Tag, byte[] Value)[] items) =>
        [.. items.SelectMany(item => (byte[])[.. Int(2 | 1 << 10), .. Symbol(item.Tag), .. item.Value]), .. Nil];

    private byte[] Cell(byte[] first, byte[] rest) => [.. Int(2), .. first, .. rest];

    private byte[] Symbol(string name) => [.. Int(1), .. Chars(name)];

    private byte[] Chars(string text, Encoding encoding = null, int mark = 1 << 15)
    {
        byte[] bytes = (encoding ?? Encoding.UTF8).GetBytes(text ?? "");
        return [.. Int(9 | mark), .. Int(text is null ? -1 : bytes.Length), .. bytes];
    }

    private byte[] Int(int value) => Ordered(BitConverter.GetBytes(value));

    private byte[] Ordered(byte[] littleEndian) => bigEndian ? [.. littleEndian.Reverse()] : littleEndian;
}
