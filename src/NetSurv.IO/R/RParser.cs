namespace NetSurv.IO;

/// <summary>
/// Parses R's serialisation format, versions 2 and 3. It evaluates nothing: functions, environments and byte code are stepped over.
/// Of a vector it notes only where the elements are, so a column that is not used takes no memory.
/// </summary>
internal sealed class RParser(RFile file, RCursor cursor)
{
    /// <summary>Each term of a saved formula nests one deeper.</summary>
    private const int MostDepth = 1500;

    private const int HasAttributes = 1 << 9;
    private const int HasTag = 1 << 10;

    /// <summary>Symbols and environments are written once, and later named by their position in this list, counted from 1.</summary>
    private readonly List<RObject> references = [];
    private int depth;

    public RObject Read() => Read(cursor.Integer());

    private static RType TypeOf(int flags) => (RType)(flags & 0xFF);

    private static bool IsPair(RType type) => type is RType.PairList or RType.Call or RType.Closure or RType.Promise or RType.Dots;

    private RObject Read(int flags)
    {
        Descend();
        var type = TypeOf(flags);
        var result = type switch
        {
            RType.Nil or RType.EmptyEnvironment or RType.BaseEnvironment or RType.GlobalEnvironment or RType.BaseNamespace
                or RType.Unbound or RType.MissingArgument => RObject.Null,
            RType.Reference => Referenced(flags),
            RType.Symbol => Remember(new RSymbol(cursor.Text() ?? "")),
            RType.Namespace or RType.Package or RType.Persistent => SkipNamedEnvironment(),
            RType.Environment => SkipEnvironment(),
            RType.Alternative => ReadAlternative(),
            _ when IsPair(type) => ReadPairs(flags),
            _ => ReadWithAttributes(flags),
        };
        depth--;
        return result;
    }

    private void Descend()
    {
        if (++depth > MostDepth)
            Limits.Check(depth, MostDepth, $"The nesting of objects in {file.Input.Name}", "Save the data frame alone, with saveRDS().");
    }

    private RObject Remember(RObject value)
    {
        references.Add(value);
        return value;
    }

    /// <summary>The position stands in the flags if it fits there, and else follows them.</summary>
    private RObject Referenced(int flags)
    {
        int position = flags >>> 8 == 0 ? cursor.Integer() : flags >>> 8;
        return position >= 1 && position <= references.Count
            ? references[position - 1]
            : throw file.Damaged("it refers to an object that it does not have");
    }

    private RObject SkipNamedEnvironment()
    {
        cursor.Skip(1, sizeof(int));
        ReadTexts(cursor.Integer());
        return Remember(RObject.Null);
    }

    /// <summary>Whether it is locked; then its parent, frame, hash table and attributes.</summary>
    private RObject SkipEnvironment()
    {
        cursor.Skip(1, sizeof(int));
        Remember(RObject.Null);
        SkipObjects(4);
        return RObject.Null;
    }

    private void SkipObjects(int count)
    {
        for (int i = 0; i < count; i++)
            Read();
    }

    /// <summary>A chain of cells, each with attributes, a tag and a value. A last link that is not NULL counts as one more item.</summary>
    private RObject ReadPairs(int flags)
    {
        bool isData = TypeOf(flags) == RType.PairList;
        List<(string, RObject)> items = [];
        for (; IsPair(TypeOf(flags)); flags = cursor.Integer())
        {
            if ((flags & HasAttributes) != 0)
                Read();
            var tag = (flags & HasTag) != 0 ? Read() as RSymbol : null;
            items.Add((tag?.Name ?? "", Read()));
        }
        var end = Read(flags);
        if (end != RObject.Null)
            items.Add(("", end));
        return isData ? new RList(items) : new RObject();
    }

    private RObject ReadWithAttributes(int flags)
    {
        var type = TypeOf(flags);
        var value = type switch
        {
            RType.Logical or RType.Integer => ReadNumbers(type, sizeof(int)),
            RType.Real => ReadNumbers(type, sizeof(double)),
            RType.Strings => ReadTexts(cursor.Length()),
            RType.List or RType.Expressions => ReadList(),
            _ => SkipContent(type),
        };
        if ((flags & HasAttributes) != 0)
            value.Attributes = ReadAttributes();
        return value;
    }

    private List<(string, RObject)> ReadAttributes() => (Read() as RList)?.Items ?? [];

    private RStoredNumbers ReadNumbers(RType type, int size)
    {
        long length = cursor.Length();
        var numbers = new RStoredNumbers(file, type, cursor.Position, length);
        cursor.Skip(length, size);
        return numbers;
    }

    private RStoredTexts ReadTexts(long length)
    {
        var texts = new RStoredTexts(file, cursor.Position, cursor.Proven(length, 2 * sizeof(int)));
        for (long i = 0; i < length; i++)
            cursor.Characters(out _);
        return texts;
    }

    private RList ReadList()
    {
        long length = cursor.Proven(cursor.Length(), sizeof(int));
        List<(string, RObject)> items = [];
        while (items.Count < length)
            items.Add(("", Read()));
        return new(items);
    }

    private RObject SkipContent(RType type)
    {
        switch (type)
        {
            case RType.Complex:
                cursor.Skip(cursor.Length(), 2 * sizeof(double));
                break;
            case RType.Raw:
                cursor.Skip(cursor.Length());
                break;
            case RType.Characters or RType.Special or RType.Builtin:
                cursor.Skip(Math.Max(0, cursor.Integer()));
                break;
            case RType.ExternalPointer or RType.WeakReference:
                Remember(RObject.Null);
                SkipObjects(type == RType.ExternalPointer ? 2 : 0);
                break;
            case RType.ByteCode:
                cursor.Skip(1, sizeof(int));
                SkipByteCode();
                break;
            case RType.S4:
                break;
            default:
                throw file.Damaged($"{(int)type} is not a type of object");
        }
        return new();
    }

    /// <summary>An ALTREP vector: the name of its class, the class's own state, and the attributes.</summary>
    private RObject ReadAlternative()
    {
        string? className = Read() is RList { Length: > 0 } info ? (info[0] as RSymbol)?.Name : null;
        var state = Read();
        var value = (className, state) switch
        {
            ("compact_intseq", RNumbers { Length: 3 } numbers) => Sequence(RType.Integer, numbers),
            ("compact_realseq", RNumbers { Length: 3 } numbers) => Sequence(RType.Real, numbers),
            ("deferred_string", RList { Items: [(_, RNumbers numbers), (_, RNumbers { Length: 1 } penalty)] }) =>
                new RDeferredTexts(numbers, penalty.ToArray()[0]),
            ("wrap_logical" or "wrap_integer" or "wrap_real" or "wrap_string" or "wrap_list",
                RList { Items: [(_, (RNumbers or RTexts or RList) and var wrapped), ..] }) => wrapped,
            _ => new RObject(),
        };
        value.Attributes = ReadAttributes();
        return value;
    }

    private RSequence Sequence(RType type, RNumbers state)
    {
        double[] parts = state.ToArray();
        var (length, first, step) = (parts[0], parts[1], parts[2]);
        bool isValid = length is >= 0 and < ColumnTyper.Inexact && double.IsFinite(first) && step is 1 or -1;
        return isValid ? new(type, (long)length, first, step) : throw file.Damaged("a sequence is not valid");
    }

    /// <summary>The instructions, and then the constants, each after its type.</summary>
    private void SkipByteCode()
    {
        Descend();
        Read();
        for (long left = cursor.Proven(cursor.Integer(), sizeof(int)); left > 0; left--)
        {
            var type = (RType)cursor.Integer();
            if (type == RType.ByteCode)
                SkipByteCode();
            else
                SkipConstant(type);
        }
        depth--;
    }

    /// <summary>Calls inside byte code have a form of their own, in which a part that repeats is defined once.</summary>
    private void SkipConstant(RType type)
    {
        Descend();
        while (type is RType.CodeDefinition or RType.Call or RType.PairList or RType.CallWithAttributes or RType.PairListWithAttributes)
        {
            if (type == RType.CodeDefinition)
            {
                cursor.Skip(1, sizeof(int));
                type = (RType)cursor.Integer();
            }
            bool hasAttributes = type is RType.CallWithAttributes or RType.PairListWithAttributes;

            // Any attributes, the tag and the value; then the next cell.
            SkipObjects(hasAttributes ? 2 : 1);
            SkipConstant((RType)cursor.Integer());
            type = (RType)cursor.Integer();
        }
        if (type == RType.CodeReference)
            cursor.Skip(1, sizeof(int));
        else
            Read();
        depth--;
    }
}
