using System.Buffers.Binary;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Reads Stata's .dta formats 110 to 119, in either byte order.</summary>
internal sealed class StataReader
{
    private const int BlockBytes = 1 << 18;

    /// <summary>The first value of each type that means missing.</summary>
    private const int MissingByte = 101, MissingInt = 32_741, MissingLong = 2_147_483_621;

    /// <summary>Before format 113 there was no .a to .z, so whole numbers went this much higher.</summary>
    private const int MissingLetters = 26;

    /// <summary>2^127.</summary>
    private const double MissingFloat = 1.7014118346046923e38;

    private readonly ReadJob job;
    private readonly StataCursor cursor;
    private readonly StataHeader header;
    private readonly long dataStart;

    /// <summary>Where each long string is stored, by the variable and row in which it first occurs.</summary>
    private readonly Dictionary<(long Variable, long Row), (long Start, int Length)> longStrings = [];

    private StataReader(ReadJob job)
    {
        this.job = job;
        cursor = new(job);
        header = StataHeader.Read(job, cursor);
        dataStart = cursor.Position;
    }

    public static Sheet Read(ReadJob job) => new StataReader(job).ReadSheet();

    private Sheet ReadSheet()
    {
        string[] names = [.. header.Variables.Select(variable => variable.Name)];
        StataVariable[] kept = [.. job.Kept(names).Select(v => header.Variables[v])];
        cursor.Skip(header.Rows * header.RowWidth);
        cursor.Expect("</data>");
        FindLongStrings(keep: kept.Any(variable => variable.Type == StataType.StrL));
        var labelSets = ReadLabelSets([.. kept.Select(variable => variable.LabelSet)]);

        double[][] cells = job.Allocate(header.Rows, kept.Length);
        TextPool[] pools = [.. kept.Select(
            variable => new TextPool(bytes => (variable.Type == StataType.StrL ? LongString(bytes) : cursor.Text(bytes)).Trim()))];
        int rows = (int)header.Rows, width = header.RowWidth;
        int perBlock = Math.Clamp(BlockBytes / Math.Max(1, width), 1, Math.Max(1, rows));
        job.Run.For(kept.Length == 0 ? 0 : (rows + perBlock - 1) / perBlock, () => new byte[perBlock * width], (block, bytes) =>
        {
            int first = block * perBlock, count = Math.Min(perBlock, rows - first);
            job.File.Read(dataStart + (long)first * width, bytes.AsSpan(0, count * width));
            for (int c = 0; c < kept.Length; c++)
                Decode(kept[c], bytes, pools[c], cells[c].AsSpan(first, count));
        }, job.Stage);

        var source = new TableSource(job.File.Name) { ColumnNames = names };
        Column Typed(StataVariable variable, int c) => variable.IsText
            ? job.DeclaredText(variable.Name, cells[c], pools[c], source)
            : Numeric(variable, cells[c], labelSets.GetValueOrDefault(variable.LabelSet));
        return new(job, source, rows, [.. kept.Select((variable, c) => Typed(variable, c).WithLabel(variable.Label))]);
    }

    /// <summary>In each type, the highest values stand for . and .a to .z.</summary>
    private void Decode(StataVariable variable, byte[] block, TextPool pool, Span<double> target)
    {
        int width = variable.Width, step = header.RowWidth;
        bool swap = cursor.BigEndian && !variable.IsText;
        int higher = header.Release < 113 ? MissingLetters : 0;
        for (int row = 0, at = variable.Offset; row < target.Length; row++, at += step)
        {
            var bytes = block.AsSpan(at, width);
            if (swap)
                bytes.Reverse();
            target[row] = variable.Type switch
            {
                StataType.Byte => Below(MissingByte + higher, (sbyte)bytes[0]),
                StataType.Int => Below(MissingInt + higher, BinaryPrimitives.ReadInt16LittleEndian(bytes)),
                StataType.Long => Below(MissingLong + higher, BinaryPrimitives.ReadInt32LittleEndian(bytes)),
                StataType.Float => Below(MissingFloat, ShortFloat.Meant(BinaryPrimitives.ReadSingleLittleEndian(bytes))),
                StataType.Double => Below(StataResult.Missing, BinaryPrimitives.ReadDoubleLittleEndian(bytes)),
                StataType.StrL => pool.Add(bytes),
                _ => pool.Add(StataCursor.UpToZero(bytes)),
            };
        }
    }

    private static double Below(double missing, double value) => value < missing && double.IsFinite(value) ? value : double.NaN;

    private Column Numeric(StataVariable variable, double[] values, Dictionary<double, string>? labels)
    {
        switch (variable.Format.TrimStart('%', '-'))
        {
            case ['d', ..] or ['t', 'd', ..]:
                return new StoredDates(StoredDates.Epoch1960, 1).ToColumn(variable.Name, values, job);
            case ['t', 'c' or 'C', ..]:
                return new StoredDates(StoredDates.Epoch1960, 86_400_000).ToColumn(variable.Name, values, job);
            case ['t', var unit and ('w' or 'm' or 'q' or 'h'), ..]:
                string units = unit switch { 'w' => "weeks", 'm' => "months", 'q' => "quarters", _ => "half-years" };
                job.Note($"Column {Mention.Column(variable.Name)} is read as Stata stores it: a number of {units} since 1960.");
                break;
        }
        return new(variable.Name, ColumnKind.Number, values, labels: labels);
    }

    private void FindLongStrings(bool keep)
    {
        cursor.Expect("<strls>");
        while (cursor.Tagged && cursor.Takes("GSO"))
        {
            byte[] entry = cursor.Bytes(header.Release == 117 ? 13 : 17);
            long length = cursor.Number(entry.AsSpan(^4)), start = cursor.Position;
            cursor.Skip(length);
            if (keep)
            {
                longStrings[(cursor.Number(entry.AsSpan(0, 4)), cursor.Number(entry.AsSpan(4..^5)))] =
                    (start, (int)Math.Min(length, Array.MaxLength));
            }
        }
        cursor.Expect("</strls>");
    }

    private string LongString(ReadOnlySpan<byte> reference)
    {
        int split = header.Release switch { 117 => 4, 118 => 2, _ => 3 };
        var key = (cursor.Number(reference[..split]), cursor.Number(reference[split..]));
        if (key == (0, 0))
            return "";
        if (!longStrings.TryGetValue(key, out var stored))
            throw cursor.Damaged("a long string (strL) is absent");
        var bytes = new byte[stored.Length];
        job.File.Read(stored.Start, bytes);
        return cursor.Text(bytes);
    }

    private Dictionary<string, Dictionary<double, string>> ReadLabelSets(HashSet<string> wanted)
    {
        Dictionary<string, Dictionary<double, string>> sets = [];
        cursor.Expect("<value_labels>");
        while (cursor.Tagged ? cursor.Takes("<lbl>") : cursor.Left > 0)
        {
            long length = cursor.Number(4);
            string name = cursor.Texts(1, StataHeader.NameWidth(header.Release))[0];
            cursor.Skip(3);
            if (name.Length > 0 && wanted.Contains(name))
                sets[name] = Labels(cursor.Bytes(length));
            else
                cursor.Skip(length);
            cursor.Expect("</lbl>");
        }
        cursor.Expect("</value_labels>");
        cursor.Expect("</stata_dta>");
        return sets;
    }

    /// <summary>The count, the length of the texts, an offset for each label, a value for each, and the texts.</summary>
    private Dictionary<double, string> Labels(byte[] table)
    {
        const int LongestLabel = 32_000;
        long Word(long index) => 4 * index + 4 <= table.Length ? cursor.Number(table.AsSpan((int)(4 * index), 4)) : throw Broken();
        InputException Broken() => cursor.Damaged("its value labels are not valid");

        Dictionary<double, string> labels = [];
        for (long count = Word(0), i = 0, letters = 0; i < count; i++)
        {
            long start = 8 + 8 * count + Word(2 + i);
            int value = (int)Word(2 + count + i);
            if (start > table.Length || letters > table.Length + 100L * LongestLabel)
                throw Broken();
            string label = cursor.Text(table.AsSpan((int)start, Math.Min(LongestLabel, table.Length - (int)start)));
            letters += label.Length;
            if (value < MissingLong && label.Length > 0)
                labels[value] = label;
        }
        return labels;
    }
}
