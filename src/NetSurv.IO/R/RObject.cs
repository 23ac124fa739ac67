namespace NetSurv.IO;

/// <summary>R's codes for the types of object that a serialised stream holds. Those from 238 on exist only in streams.</summary>
internal enum RType
{
    Null = 0,
    Symbol = 1,
    PairList = 2,
    Closure = 3,
    Environment = 4,
    Promise = 5,
    Call = 6,
    Special = 7,
    Builtin = 8,
    Characters = 9,
    Logical = 10,
    Integer = 13,
    Real = 14,
    Complex = 15,
    Strings = 16,
    Dots = 17,
    List = 19,
    Expressions = 20,
    ByteCode = 21,
    ExternalPointer = 22,
    WeakReference = 23,
    Raw = 24,
    S4 = 25,
    Alternative = 238,
    PairListWithAttributes = 239,
    CallWithAttributes = 240,
    BaseEnvironment = 241,
    EmptyEnvironment = 242,
    CodeReference = 243,
    CodeDefinition = 244,
    Persistent = 247,
    Package = 248,
    Namespace = 249,
    BaseNamespace = 250,
    MissingArgument = 251,
    Unbound = 252,
    GlobalEnvironment = 253,
    Nil = 254,
    Reference = 255,
}

/// <summary>An object in an R file. This class itself stands for those that hold no data, such as functions and environments.</summary>
internal class RObject
{
    public static RObject Null { get; } = new();

    public IReadOnlyList<(string Name, RObject Value)> Attributes { get; set; } = [];

    /// <summary>The number of elements, for a vector or a list.</summary>
    public virtual long Length => 0;

    public RObject? Attribute(string name) => Attributes.FirstOrDefault(attribute => attribute.Name == name).Value;

    /// <summary>The texts of an attribute such as names or levels; none if it is absent or is not text.</summary>
    public string?[] TextsOf(string attribute) => (Attribute(attribute) as RTexts)?.ToArray() ?? [];

    public double[] NumbersOf(string attribute) => (Attribute(attribute) as RNumbers)?.ToArray() ?? [];

    public bool Inherits(string className) => TextsOf("class").Contains(className);
}

internal sealed class RSymbol(string name) : RObject
{
    public string Name => name;
}

/// <summary>A list, or a pair list. The names of a pair list's items are its tags; those of a list are an attribute.</summary>
internal sealed class RList(List<(string Tag, RObject Value)> items) : RObject
{
    public List<(string Tag, RObject Value)> Items => items;

    public override long Length => items.Count;

    public RObject this[int index] => items[index].Value;

    public string[] Names()
    {
        string?[] names = TextsOf("names");
        return [.. items.Select((item, i) => names.ElementAtOrDefault(i) ?? item.Tag)];
    }
}
