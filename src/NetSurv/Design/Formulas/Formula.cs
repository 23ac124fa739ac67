using NetSurv.Expressions;

namespace NetSurv.Design;

internal enum Encoding
{
    /// <summary>A factor if it is text, else itself.</summary>
    Plain,
    Factor,
    Spline,
    FractionalPolynomial,
}

/// <summary>One variable of a formula, as written.</summary>
internal sealed record Atom(string Text, Expression Value, Encoding Encoding)
{
    /// <summary>Equal for two atoms that differ only in spaces and letter case.</summary>
    public string Key =>
        string.Concat(Text.Where(c => !char.IsWhiteSpace(c) && c != '`').Select(c => Text.Contains('"') ? c : char.ToUpperInvariant(c)));

    public string? Base { get; init; }

    public int Df { get; init; }

    /// <summary>A spline's knots, or a fractional polynomial's powers.</summary>
    public double[]? Numbers { get; init; }
}

/// <summary>A parsed formula: terms, each a product of atoms, and offsets.</summary>
internal sealed class Formula
{
    private readonly string option;

    private Formula(string? text, string option)
    {
        this.option = option;
        if (string.IsNullOrWhiteSpace(text) || text.Trim() == "1")
            return;
        var parts = Syntax.Split(text, '+').ToLookup(part => Call(part)?.Name == "OFFSET");
        Offsets = [.. parts[true].Select(part => Expression.Parse(string.Join(',', Call(part)!.Value.Arguments), option))];
        Terms = Distinct(parts[false].SelectMany(part => Product(part, 0)));
    }

    public IReadOnlyList<Atom[]> Terms { get; } = [];

    public IReadOnlyList<Expression> Offsets { get; } = [];

    public IEnumerable<Expression> Expressions =>
        Terms.SelectMany(term => term).DistinctBy(atom => atom.Key).Select(atom => atom.Value).Concat(Offsets);

    public IEnumerable<string> ColumnNames => Expressions.SelectMany(expression => expression.ColumnNames);

    public static Formula Parse(string? text, string option, bool allowOffsets = true)
    {
        var formula = new Formula(text, option);
        InputException.RefuseIf(
            !allowOffsets && formula.Offsets.Count > 0, Code.Syntax, $"offset() belongs in ⟦Covariates⟧, not in {option}.");
        return formula;
    }

    public static string KeyOf(IEnumerable<Atom> term) => string.Join(':', term.Select(atom => atom.Key).Order(StringComparer.Ordinal));

    public static string TextOf(Atom[] term) => string.Join(':', term.Select(atom => atom.Text));

    /// <summary>a*b is a + b + a:b.</summary>
    private List<Atom[]> Product(string text, int depth) => Syntax.Split(text, '*').Select(part => Interaction(part, depth))
        .Aggregate((left, right) => Distinct([.. left, .. right, .. Cross(left, right)]));

    private List<Atom[]> Interaction(string text, int depth) => Syntax.Split(text, ':').Select(part => Group(part, depth)).Aggregate(Cross);

    /// <summary>Brackets group terms, as in (a + b):c, unless what they hold is arithmetic, as in (age - 70).</summary>
    private List<Atom[]> Group(string text, int depth)
    {
        Limits.Check(depth, Limits.ExpressionDepth, $"The depth of the formula in {option}", "Write it with fewer brackets.");
        if (text is ['(', .., ')'] && !IsArithmetic(text[1..^1]))
            return Distinct(Syntax.Split(text[1..^1], '+').SelectMany(part => Product(part, depth + 1)));
        return [[ReadAtom(text)]];
    }

    private static bool IsArithmetic(string text) =>
        "-/^<>=&|!)".Any(symbol => Syntax.Split(text, symbol).Count > 1) || text.Contains(" in ")
        || Syntax.Split(text, '+').SelectMany(part => Syntax.Split(part, '*')).Any(part => part is [>= '0' and <= '9' or '.', ..]);

    private List<Atom[]> Cross(List<Atom[]> left, List<Atom[]> right)
    {
        Limits.Check((long)left.Count * right.Count, Limits.Parameters, $"The number of terms in {option}", "Use fewer interactions.");
        return Distinct(left.SelectMany(a => right.Select(b => a.Concat(b).DistinctBy(atom => atom.Key).ToArray())));
    }

    private static List<Atom[]> Distinct(IEnumerable<Atom[]> terms) => [.. terms.DistinctBy(KeyOf)];

    private Atom ReadAtom(string text)
    {
        InputException Fault(string advice) => new(Code.Syntax, $"Cannot read '{text}' in {option}. {advice}");

        if (text.Length == 0)
            throw new InputException(Code.Syntax, $"A term is missing in {option}: each +, * and : needs one on both sides.");
        if (Syntax.Split(text, '-').Count > 1 && Syntax.Split(text, '<').Count + Syntax.Split(text, '>').Count +
            Syntax.Split(text, '=').Count == 3)
        {
            throw Fault($"Terms cannot be subtracted. For arithmetic, put it in brackets: ({text}).");
        }

        if (Syntax.Split(text, '^') is [['(', .. var sum, ')'], _] && Syntax.Split(sum, '+').Count > 1 && !IsArithmetic(sum))
            throw Fault($"For interactions, write ({sum})*({sum}); for the power of a sum, I({text}).");
        if (text is ['i' or 'c', '.', _, ..])
        {
            throw Fault(
                text[0] == 'i' ? $"Write a factor as factor({text[2..]})." : $"Write a continuous covariate by its name, {text[2..]}.");
        }

        var (name, arguments) = Call(text) ?? ("", [text]);
        var value = Expression.Parse(name is "FACTOR" or "RCS" or "FP" or "I" ? arguments[0] : name == "OFFSET" ? "0" : text, option);
        if (!value.ColumnNames.Any())
        {
            throw Fault(name == "OFFSET"
                ? "An offset stands alone between + signs."
                : "A term needs a column. For arithmetic, use brackets, as in (2*x).");
        }

        string? Named(string key) => arguments.Count == 2 && Syntax.Split(arguments[1], '=') is [var given, var rest]
            && given.Equals(key, StringComparison.OrdinalIgnoreCase) ? rest : null;

        return name switch
        {
            "FACTOR" when arguments.Count == 1 || Named("base") is not null => new(text, value, Encoding.Factor) { Base = Named("base") },
            "FACTOR" => throw Fault("Write factor(x) or factor(x, base=2)."),
            "RCS" when Named("knots") is ['(', .. var list, ')'] =>
                new(text, value, Encoding.Spline) { Numbers = [.. NumberList.Parse(list, text)] },
            "RCS" when arguments.Count == 2 && Named("knots") is null =>
                new(text, value, Encoding.Spline) { Df = Knots.CheckDf(Expression.Constant(Named("df") ?? arguments[1], text), text) },
            "RCS" => throw Fault("Write rcs(x, 4) or rcs(x, knots=(0, 7, 11, 40))."),
            "FP" =>
                new(text, value,
                    Encoding.FractionalPolynomial)
                { Numbers = [.. arguments.Skip(1).Select(power => Expression.Constant(power, text))] },
            "I" when arguments.Count > 1 => throw Fault("Write I(expression)."),
            _ => new(text, value, Encoding.Plain),
        };
    }

    /// <summary>NAME(a, b) as its name in capitals and its arguments; null for any other text.</summary>
    private static (string Name, List<string> Arguments)? Call(string text)
    {
        int open = text.IndexOf('(');
        if (open <= 0 || text[^1] != ')' || !text[..open].TrimEnd().All(char.IsLetter))
            return null;
        int depth = 0;
        return text[open..^1].All(c => (depth += c == '(' ? 1 : c == ')' ? -1 : 0) > 0)
            ? (text[..open].TrimEnd().ToUpperInvariant(), Syntax.Split(text[(open + 1)..^1], ','))
            : null;
    }
}
