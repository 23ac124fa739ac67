using System.Text;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>
/// Writes a table in .dta format 118, which Stata 14 and later read. A name that Stata forbids is kept as the variable's label.
/// </summary>
internal sealed class StataResult
{
    /// <summary>Stata's missing double, 2^1023.</summary>
    public const double Missing = 8.98846567431158e307;

    private const int MissingLong = 2_147_483_621;
    private const int MostVariables = 32_767;
    private const int NameWidth = 129;

    private static readonly string[] Reserved =
        ["_all", "_b", "byte", "_coef", "_cons", "double", "float", "if", "in", "int", "long", "_n", "_N", "_pi", "_pred", "_rc", "_se",
            "_skip", "strL", "using", "with"];

    private readonly Column[] columns;
    private readonly StataType[] types;
    private readonly List<string> names = [];
    private readonly int rows;

    private StataResult(ResultTable table)
    {
        Limits.Check(table.Columns.Count, MostVariables, "The number of variables in a Stata file", "Write CSV or Parquet.");
        var stored = ResultColumns.Of(table);
        columns = [.. stored.Select(column => column.Column)];
        types = [.. stored.Select(TypeOf)];
        rows = columns.Length == 0 ? 0 : columns[0].Length;
        foreach (var column in columns)
            names.Add(LegalName(column.Name));
    }

    public static void Write(ResultTable table, Stream stream) => new StataResult(table).Write(stream);

    private static StataType TypeOf(WrittenColumn stored)
    {
        var column = stored.Column;
        if (column.Kind != ColumnKind.Text)
        {
            bool whole = stored.IsCount || stored.IsFlag || column.Kind == ColumnKind.Date;
            return whole && !column.Values.Any(value => Math.Abs(value) >= MissingLong) ? StataType.Long : StataType.Double;
        }
        int width = column.Texts.Select(Encoding.UTF8.GetByteCount).Append(1).Max();
        Limits.Check(width, (int)StataType.LongestText, $"The bytes in a text of column {Mention.Column(column.Name)} for " +
            "Stata", "Write CSV or Parquet.");
        return (StataType)width;
    }

    private static byte[] Padded(string text, int width)
    {
        var bytes = new byte[width];
        Encoding.UTF8.GetEncoder().Convert(text, bytes.AsSpan(0, width - 1), flush: true, out _, out _, out _);
        return bytes;
    }

    private static (int Code, string Label)[] LabelsOf(Column column) => [.. (column.Labels ?? new Dictionary<double, string>())
        .Where(pair => double.IsInteger(pair.Key) && Math.Abs(pair.Key) < MissingLong).Select(pair => ((int)pair.Key, pair.Value))
        .OrderBy(pair => pair.Item1)];

    private static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var memory = new MemoryStream();
        write(new(memory));
        return memory.ToArray();
    }

    private static byte[] Part(string name, IEnumerable<byte> content) =>
        [.. Encoding.ASCII.GetBytes($"<{name}>"), .. content, .. Encoding.ASCII.GetBytes($"</{name}>")];

    private string LegalName(string name)
    {
        string plain = string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
        if (plain is "" or [>= '0' and <= '9', ..] or ['s', 't', 'r', >= '1' and <= '9', ..] || Reserved.Contains(plain))
            plain = "_" + plain;
        string legal = plain[..Math.Min(32, plain.Length)];
        for (int copy = 2; names.Contains(legal); copy++)
            legal = $"{plain[..Math.Min(26, plain.Length)]}_{copy}";
        return legal;
    }

    private void Write(Stream stream)
    {
        byte[] Each(Func<int, byte[]> entry) => [.. Enumerable.Range(0, columns.Length).SelectMany(entry)];

        byte[] head = [.. "<stata_dta>"u8, .. Part("header", [
            .. "<release>118</release><byteorder>LSF</byteorder>"u8,
            .. Part("K", Bytes(writer => writer.Write((ushort)columns.Length))),
            .. Part("N", Bytes(writer => writer.Write((long)rows))),
            .. Part("label", [0, 0]),
            .. Part("timestamp", [0])])];
        byte[][] before =
        [
            Part("variable_types", Each(c => [(byte)types[c], (byte)((int)types[c] >> 8)])),
            Part("varnames", Each(c => Padded(names[c], NameWidth))),
            Part("sortlist", new byte[2 * columns.Length + 2]),
            Part("formats", Each(c => Padded(Format(c), 57))),
            Part("value_label_names", Each(c => Padded(LabelsOf(columns[c]).Length > 0 ? names[c] : "", NameWidth))),
            Part("variable_labels", Each(c => Padded(names[c] == columns[c].Name ? "" : string.Concat(columns[c].Name.Take(80)), 321))),
            Part("characteristics", []),
        ];
        byte[][] after = [Part("strls", []), Part("value_labels", Each(LabelSet)), [.. "</stata_dta>"u8]];

        // The map gives the offset of every part, and of the end of the file.
        long data = Part("data", []).Length + rows * types.Sum(type => (long)StataVariable.WidthOf(type));
        long[] sizes = [0, head.Length, Part("map", new byte[14 * 8]).Length, .. before.Select(part => part.LongLength), data,
            .. after.Select(part => part.LongLength)];
        byte[] map = Part("map", sizes.SelectMany((_, i) => Bytes(writer => writer.Write(sizes[..(i + 1)].Sum()))));

        var output = new BinaryWriter(new BufferedStream(stream, 1 << 16));
        output.Write([.. head, .. map, .. before.SelectMany(part => part), .. "<data>"u8]);
        WriteRows(output);
        output.Write([.. "</data>"u8, .. after.SelectMany(part => part)]);
        output.Flush();
    }

    private string Format(int c) => columns[c].Kind switch
    {
        ColumnKind.Text => $"%{(int)types[c]}s",
        ColumnKind.Date => "%td",
        _ => types[c] == StataType.Long ? "%12.0g" : "%10.0g",
    };

    private void WriteRows(BinaryWriter output)
    {
        byte[][][] texts = [.. columns.Select((column, c) => column.Kind != ColumnKind.Text
            ? []
            : column.Texts.Append("").Select(text => Padded(text, (int)types[c] + 1)[..^1]).ToArray())];
        for (int row = 0; row < rows; row++)
        {
            for (int c = 0; c < columns.Length; c++)
            {
                double value = columns[c].Values[row] - (columns[c].Kind == ColumnKind.Date ? StoredDates.Epoch1960 : 0);
                if (types[c] == StataType.Double)
                    output.Write(Math.Abs(value) < Missing ? value : Missing);
                else if (types[c] == StataType.Long)
                    output.Write(double.IsNaN(value) ? MissingLong : (int)value);
                else
                    output.Write(texts[c][double.IsNaN(value) ? ^1 : (int)value]);
            }
        }
    }

    private byte[] LabelSet(int c)
    {
        var labels = LabelsOf(columns[c]);
        byte[][] texts = [.. labels.Select(pair => Encoding.UTF8.GetBytes(pair.Label + '\0'))];
        int length = texts.Sum(text => text.Length);
        return labels.Length == 0 ? [] : Part("lbl", Bytes(writer =>
        {
            writer.Write(8 + 8 * labels.Length + length);
            writer.Write(Padded(names[c], NameWidth + 3));
            writer.Write(labels.Length);
            writer.Write(length);
            for (int i = 0, offset = 0; i < texts.Length; offset += texts[i++].Length)
                writer.Write(offset);
            Array.ForEach(labels, pair => writer.Write(pair.Code));
            Array.ForEach(texts, writer.Write);
        }));
    }
}
