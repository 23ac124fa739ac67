using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>One argument of a call: an expression, a number, or a tuple such as (5, 4).</summary>
/// <param name="Name">What stands before the equals sign, in lower case; null for a positional argument.</param>
/// <param name="Text">The value as written.</param>
/// <param name="Owner">The whole call, for messages.</param>
internal sealed record Argument(string? Name, string Text, string Owner)
{
    public bool IsTuple => Call.IsBracketed(Text);

    /// <summary>The items of a tuple; none if it is not one.</summary>
    public Argument[] Items() => IsTuple ? [.. Syntax.Split(Text[1..^1], ',').Select(item => this with { Text = item })] : [];

    /// <summary>The value as an atom of a formula, such as factor(sex).</summary>
    public Atom Atom(string option) => new FormulaParser(option).ReadAtom(Text);

    public double Number() => Expression.Constant(Text, Owner);

    /// <summary>The numbers and ranges of a tuple. A number by itself counts as a tuple of one.</summary>
    public double[] Numbers() => IsTuple ? [.. NumberList.Parse(Text[1..^1], Owner)] : [Number()];
}

/// <summary>A term of a formula that is written NAME(x, 3, key=value, key=(1, 2)).</summary>
internal sealed class Call
{
    private readonly Argument[] named;

    private Call(string text, int open, string option)
    {
        Text = text;
        Option = option;
        Name = text[..open].TrimEnd().ToLowerInvariant();

        // The first argument is always a value, so that factor(sex=1) holds a comparison.
        var parts = Syntax.Split(text[(open + 1)..^1], ',');
        Argument[] arguments = [new(null, parts[0], text), .. parts.Skip(1).Select(ReadArgument)];
        Positional = [.. arguments.Where(argument => argument.Name is null)];
        named = [.. arguments.Where(argument => argument.Name is not null)];
    }

    /// <summary>The whole call as written.</summary>
    public string Text { get; }

    /// <summary>The option that holds the formula, for messages.</summary>
    public string Option { get; }

    /// <summary>The function's name, in lower case.</summary>
    public string Name { get; }

    /// <summary>The arguments without names. There is at least one.</summary>
    public IReadOnlyList<Argument> Positional { get; }

    /// <summary>The argument with this name; null if it was not given.</summary>
    public Argument? this[string name] => Array.Find(named, argument => argument.Name == name);

    /// <summary>Null unless the whole text is one call.</summary>
    public static Call? TryParse(string text, string option)
    {
        int open = text.IndexOf('(');
        bool isCall = open > 0 && text[..open].TrimEnd().All(char.IsLetter) && IsBracketed(text[open..]);
        return isCall ? new(text, open, option) : null;
    }

    /// <summary>Whether the text starts with a bracket that its last character closes.</summary>
    public static bool IsBracketed(string text)
    {
        if (text is not ['(', .., ')'])
            return false;
        int depth = 0;
        foreach (char c in text[..^1])
        {
            if (c is '(' or ')')
                depth += c == '(' ? 1 : -1;
            if (depth == 0)
                return false;
        }
        return true;
    }

    /// <summary>Whether it has so many positional arguments, and no named ones but these, each at most once.</summary>
    public bool Fits(int positional, params string[] names) =>
        Positional.Count == positional
        && named.All(argument => names.Contains(argument.Name))
        && named.DistinctBy(argument => argument.Name).Count() == named.Length;

    /// <summary>A positional argument as an expression, which must use a column.</summary>
    public Expression Variable(int position) => FormulaParser.ReadVariable(Positional[position].Text, Text, Option);

    public InputException Fault(string advice) => FormulaParser.Fault(Text, Option, advice);

    private Argument ReadArgument(string text)
    {
        var sides = Syntax.Split(text, '=');
        string name = sides[0];
        bool isNamed = sides.Count > 1 && name.Length > 0 && name.All(char.IsLetter) && sides[1].Length > 0;
        return isNamed ? new(name.ToLowerInvariant(), text[(text.IndexOf('=') + 1)..].Trim(), Text) : new(null, text, Text);
    }
}
