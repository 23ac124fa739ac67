using System.Globalization;
using System.Text;

namespace NetSurv.IO;

/// <summary>Storage types by their codes from format 117 on. The codes 1 to 2045 are text of that many bytes.</summary>
internal enum StataType
{
    LongestText = 2045,
    StrL = 32768,
    Double = 65526,
    Float = 65527,
    Long = 65528,
    Int = 65529,
    Byte = 65530,
}

internal sealed record StataVariable(string Name, StataType Type, string Format, string LabelSet, int Offset)
{
    public string Label { get; init; } = "";

    public int Width => WidthOf(Type);

    public bool IsText => Type <= StataType.StrL;

    public static int WidthOf(StataType type) => type switch
    {
        StataType.Byte => 1,
        StataType.Int => 2,
        StataType.Long or StataType.Float => 4,
        StataType.Double or StataType.StrL => 8,
        _ => (int)type,
    };
}

/// <summary>All that comes before the rows of a .dta file, as StataCorp documents it in "help dta".</summary>
internal sealed record StataHeader(int Release, long Rows, StataVariable[] Variables)
{
    public int RowWidth => Variables.Length == 0 ? 0 : Variables[^1].Offset + Variables[^1].Width;

    public static int NameWidth(int release) => release >= 118 ? 129 : 33;

    /// <summary>Leaves the cursor at the first row.</summary>
    public static StataHeader Read(ReadJob job, StataCursor cursor)
    {
        cursor.Tagged = cursor.Takes("<stata_dta><header>");
        int release = cursor.Tagged
            ? cursor.Part("release", () => int.TryParse(cursor.Bytes(3), CultureInfo.InvariantCulture, out int number) ? number : 0)
            : (int)cursor.Number(1);
        if (cursor.Tagged ? release is < 117 or > 119 : release is < 110 or > 115)
        {
            throw release is >= 102 and < 130
                ? new InputException(
                    Code.UnsupportedFile,
                    $"{job.File.Name} has Stata format {release}; formats 110 to 119 can be read. In Stata, use: saveold FILE, version(14)")
                : cursor.Damaged("its format number is not valid");
        }
        cursor.BigEndian = cursor.Tagged ? cursor.Part("byteorder", () => Ascii.Equals(cursor.Bytes(3), "MSF")) : cursor.Bytes(3)[0] == 1;
        long declared = cursor.Part("K", () => cursor.Number(release == 119 ? 4 : 2));
        long rows = cursor.Part("N", () => cursor.Number(release >= 118 ? 8 : 4));
        job.CheckWidth(declared);
        int count = (int)declared;
        cursor.Part("label", () => cursor.Bytes(cursor.Tagged ? cursor.Number(release >= 118 ? 2 : 1) : 81));
        cursor.Part("timestamp", () => cursor.Bytes(cursor.Tagged ? cursor.Number(1) : 18));
        cursor.Expect("</header>");
        cursor.SkipPart("map", cursor.Tagged ? 14 * 8 : 0);

        int typeWidth = cursor.Tagged ? 2 : 1;
        StataType[] types = [.. cursor.Part("variable_types", () => cursor.Bytes(count * typeWidth)).Chunk(typeWidth)
            .Select(code => TypeOf((int)cursor.Number(code), release, cursor))];
        string[] names = cursor.Part("varnames", () => cursor.Texts(count, NameWidth(release)));
        cursor.SkipPart("sortlist", (count + 1) * (release == 119 ? 4 : 2));
        string[] formats = cursor.Part("formats", () => cursor.Texts(count, release >= 118 ? 57 : release >= 114 ? 49 : 12));
        string[] labelSets = cursor.Part("value_label_names", () => cursor.Texts(count, NameWidth(release)));
        string[] labels = cursor.Part("variable_labels", () => cursor.Texts(count, release >= 118 ? 321 : 81));
        SkipCharacteristics(cursor);
        cursor.Expect("<data>");

        var variables = new StataVariable[count];
        for (int v = 0, offset = 0; v < count; v++)
        {
            variables[v] = new(names[v], types[v], formats[v], labelSets[v], offset) { Label = labels[v] };
            offset += variables[v].Width;
        }
        var header = new StataHeader(release, count == 0 ? 0 : rows, variables);
        return rows >= 0 && header.Rows <= cursor.Left / Math.Max(1, header.RowWidth)
            ? header
            : throw cursor.Damaged($"it ends before its {Words.Count(rows, "row")} do");
    }

    /// <summary>Format 110, which R's foreign package still writes, names numbers by a letter, and adds 127 to the width of text.</summary>
    private static StataType TypeOf(int code, int release, StataCursor cursor) => (cursor.Tagged, code) switch
    {
        (_, > 127) when release == 110 => (StataType)(code - 127),
        (_, 'b' or 'i' or 'l' or 'f' or 'd') when release == 110 => StataType.Byte - "bilfd".IndexOf((char)code, StringComparison.Ordinal),
        (false, >= 251) => StataType.Byte - (code - 251),
        (false, >= 1 and <= 244) or (true, (>= 1 and <= 2045) or 32768 or (>= 65526 and <= 65530)) => (StataType)code,
        _ => throw cursor.Damaged($"{code} is not a storage type"),
    };

    private static void SkipCharacteristics(StataCursor cursor)
    {
        cursor.Expect("<characteristics>");
        for (bool more = true; cursor.Tagged ? cursor.Takes("<ch>") : more;)
        {
            more = cursor.Tagged || cursor.Number(1) != 0;
            cursor.Skip(cursor.Number(4));
            cursor.Expect("</ch>");
        }
        cursor.Expect("</characteristics>");
    }
}
