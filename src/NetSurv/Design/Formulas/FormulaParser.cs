using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>Reads a formula into its syntax tree. From loosest to tightest: +, then *, then :, then brackets and atoms.</summary>
internal sealed class FormulaParser(string option)
{
    /// <summary>The functions that make an atom. Any other call is an expression, such as log(age).</summary>
    private static readonly Dictionary<string, Func<Call, Atom>> AtomReaders = new()
    {
        ["factor"] = FactorAtom.Read,
        ["rcs"] = call => SplineAtom.Read(call, SplineKind.RestrictedCubic),
        ["ns"] = call => SplineAtom.Read(call, SplineKind.Natural),
        ["bs"] = call => SplineAtom.Read(call, SplineKind.BSpline),
        ["fp"] = FractionalPolynomialAtom.Read,
        ["i"] = PlainAtom.ReadProtected,
    };

    /// <summary>The functions whose terms stand alone between plus signs, and take no part in interactions.</summary>
    private static readonly Dictionary<string, Func<Call, FormulaNode>> LoneReaders = new()
    {
        ["offset"] = call => new OffsetNode(Expression.Parse(call.Text[(call.Text.IndexOf('(') + 1)..^1], call.Option)),
        ["s"] = SmoothNode.ReadSpline,
        ["te"] = SmoothNode.ReadTensor,
        ["ti"] = SmoothNode.ReadInteraction,
        ["re"] = RandomEffectNode.Read,
    };

    public static InputException Fault(string term, string option, string advice) =>
        new(Code.Syntax, $"Cannot read '{term}' in {option}. {advice}");

    /// <summary>The expression within a term, which must use a column.</summary>
    public static Expression ReadVariable(string text, string term, string option)
    {
        var value = Expression.Parse(text, option);
        return value.ColumnNames.Any()
            ? value
            : throw Fault(term, option, "A term needs a column. For arithmetic, use brackets, as in (2*x).");
    }

    /// <summary>The parts between the outermost plus signs. An empty formula has none, and neither has 1, the constant alone.</summary>
    public FormulaNode[] Parse(string? text) =>
        string.IsNullOrWhiteSpace(text) || text.Trim() == "1" ? [] : [.. Syntax.Split(text, '+').Select(Part)];

    public Atom ReadAtom(string text)
    {
        InputException.RefuseIf(text.Length == 0, Code.Syntax, $"A term is missing in {option}: each +, * and : needs one on both sides.");
        RefuseOtherDialects(text);
        if (Call.TryParse(text, option) is { } call)
        {
            if (LoneReaders.TryGetValue(call.Name, out var readLone))
            {
                string instead = readLone(call) is SmoothNode ? " For an interaction, write s(x, by=factor(g)) or te(x, y)." : "";
                throw call.Fault($"{call.Name}() stands alone between + signs.{instead}");
            }
            if (AtomReaders.TryGetValue(call.Name, out var read))
                return read(call);
        }
        return new PlainAtom(text, ReadVariable(text, text, option));
    }

    /// <summary>Whether brackets hold arithmetic, as (age - 70) does, and not a group of terms, as (a + b) does.</summary>
    private static bool IsArithmetic(string text)
    {
        bool hasOperator = "-/^<>=&|!)".Any(symbol => Has(text, symbol)) || text.Contains(" in ");
        var operands = Syntax.Split(text, '+').SelectMany(part => Syntax.Split(part, '*'));
        return hasOperator || operands.Any(operand => operand is [>= '0' and <= '9' or '.', ..]);
    }

    /// <summary>Whether the symbol stands outside all brackets and quotes.</summary>
    private static bool Has(string text, char symbol) => Syntax.Split(text, symbol).Count > 1;

    private FormulaNode Part(string text) =>
        Call.TryParse(text, option) is { } call && LoneReaders.TryGetValue(call.Name, out var read) ? read(call) : Crossing(text, depth: 0);

    private FormulaNode Crossing(string text, int depth)
    {
        FormulaNode[] parts = [.. Syntax.Split(text, '*').Select(part => Interaction(part, depth))];
        return parts.Length == 1 ? parts[0] : new CrossingNode(parts);
    }

    private FormulaNode Interaction(string text, int depth)
    {
        FormulaNode[] parts = [.. Syntax.Split(text, ':').Select(part => GroupOrAtom(part, depth))];
        return parts.Length == 1 ? parts[0] : new InteractionNode(parts);
    }

    private FormulaNode GroupOrAtom(string text, int depth)
    {
        Limits.Check(depth, Limits.ExpressionDepth, $"The depth of the formula in {option}", "Write it with fewer brackets.");
        if (text is ['(', .. var inner, ')'] && !IsArithmetic(inner))
            return new GroupNode([.. Syntax.Split(inner, '+').Select(part => Crossing(part, depth + 1))]);
        return ReadAtom(text);
    }

    /// <summary>R and Stata give these forms a meaning that they do not have here.</summary>
    private void RefuseOtherDialects(string text)
    {
        bool isComparison = Has(text, '<') || Has(text, '>') || Has(text, '=');
        if (Has(text, '-') && !isComparison)
            throw Fault(text, option, $"Terms cannot be subtracted. For arithmetic, put it in brackets: ({text}).");
        if (Syntax.Split(text, '^') is [['(', .. var sum, ')'], _] && Has(sum, '+') && !IsArithmetic(sum))
            throw Fault(text, option, $"For interactions, write ({sum})*({sum}); for the power of a sum, I({text}).");
        if (text is ['i', '.', _, ..])
            throw Fault(text, option, $"Write a factor as factor({text[2..]}).");
        if (text is ['c', '.', _, ..])
            throw Fault(text, option, $"Write a continuous covariate by its name, {text[2..]}.");
    }
}
