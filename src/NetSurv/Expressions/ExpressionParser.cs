using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>Recursive descent. From loosest to tightest: | then &amp; then comparisons and in, + -, * /, unary - and !, ^.</summary>
internal sealed class ExpressionParser(string text, string option)
{
    private static readonly string[] Comparisons = ["==", "!=", "~=", "<=", ">=", "<", ">", "="];
    private int position;
    private int nesting;

    public Node Parse()
    {
        var node = Or();
        SkipSpaces();
        return position == text.Length
            ? node
            : throw Fault($"'{text[position]}' was not expected. Put backticks around an odd column name");
    }

    private Node Or() => Chain(And, "||", "|");

    private Node And() => Chain(Comparison, "&&", "&");

    private Node Sum() => Chain(Product, "+", "-");

    private Node Product() => Chain(Unary, "*", "/");

    private Node Chain(Func<Node> operand, params string[] symbols)
    {
        var node = operand();
        while (Take(symbols) is { } symbol)
            node = Binary(symbol, node, operand());
        return node;
    }

    private Node Comparison()
    {
        var left = Sum();
        if (TakeWord("in"))
            return Call(Operators.In, [left, .. Arguments()]);
        if (Take(Comparisons) is not { } symbol)
            return left;
        var node = Binary(symbol, left, Sum());
        return Take(Comparisons) is null ? node : throw Fault("comparisons cannot be chained. Write a < x & x < b");
    }

    private Node Unary()
    {
        CheckDepth(++nesting);
        var node = Take("-", "+", "!") switch
        {
            "-" => Call(a => Operators.Map(a[0], "-", x => -x), Unary()),
            "!" => Call(a => Operators.Map(a[0], "!", x => x == 0 ? 1 : 0), Unary()),
            "+" => Unary(),
            _ => Power(),
        };
        nesting--;
        return node;
    }

    private Node Power()
    {
        var node = Primary();
        return Take("^") is null ? node : Binary("^", node, Unary());
    }

    private Node Primary()
    {
        if (Take("(") is not null)
        {
            var inner = Or();
            return Take(")") is null ? throw Fault("a closing bracket is missing") : inner;
        }
        char first = position < text.Length ? text[position] : throw Fault("a value is missing at the end");
        if (first == '`')
            return new ColumnNode(Quoted());
        if (first is '"' or '\'')
            return new ConstantNode(Column.FromText("", [Quoted()]));
        if (char.IsAsciiDigit(first) || first == '.')
            return NumberOrDate();
        if (!char.IsLetter(first) && first != '_')
            throw Fault($"'{first}' was not expected");

        string name = Span(IsNamePart);
        SkipSpaces();
        if (position == text.Length || text[position] != '(')
            return new ColumnNode(name);
        var function = Functions.Find(name) ?? throw Fault($"there is no function {name}. The functions are {Functions.Names}");
        var arguments = Arguments();
        return arguments.Length >= function.Least && arguments.Length <= function.Most
            ? Call(function.Apply, arguments)
            : throw Fault($"{name} is written {function.Usage}");
    }

    private Node[] Arguments()
    {
        if (Take("(") is null)
            throw Fault("a list in brackets is missing, as in x in (1,2)");
        List<Node> arguments = [Or()];
        while (Take(",") is not null)
            arguments.Add(Or());
        return Take(")") is null ? throw Fault("a closing bracket is missing") : [.. arguments];
    }

    private ConstantNode NumberOrDate()
    {
        if (text.AsSpan(position) is [>= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9', '-', >= '0' and <= '9',
            ..] rest
            && rest[5..Math.Min(8, rest.Length)].Contains('-'))
        {
            var date = rest[..Math.Min(10, rest.Length)];
            position += date.Length;
            return Dates.TryParseIso(date, out double days)
                ? new(new Column("", ColumnKind.Date, [days]))
                : throw Fault($"{date} is not a date. Write it as 2005-03-22");
        }
        string digits = Span(c => char.IsAsciiDigit(c) || c == '.');
        if (position < text.Length && text[position] is 'e' or 'E')
        {
            digits += text[position++];
            digits += Take("-", "+") + Span(char.IsAsciiDigit);
        }
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? new(new Column("", ColumnKind.Number, [value]))
            : throw Fault($"'{digits}' is not a number{(digits == "." ? ". To test for a missing value, write missing(x)" : "")}");
    }

    private string Quoted()
    {
        int end = text.IndexOf(text[position], position + 1);
        if (end < 0)
            throw Fault("a closing quote is missing");
        string content = text[(position + 1)..end];
        position = end + 1;
        return content;
    }

    private CallNode Binary(string symbol, Node left, Node right) => Call(a => Operators.Apply(symbol, a[0], a[1]), left, right);

    private CallNode Call(Func<Operand[], Column> apply, params Node[] arguments)
    {
        var node = new CallNode(apply, arguments);
        CheckDepth(node.Depth);
        return node;
    }

    private void CheckDepth(int depth) =>
        Limits.Check(depth, Limits.ExpressionDepth, $"The depth of the expression in {option}", "Build it in steps with ⟦Let⟧.");

    private static bool IsNamePart(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    private string Span(Func<char, bool> belongs)
    {
        int start = position;
        while (position < text.Length && belongs(text[position]))
            position++;
        return text[start..position];
    }

    private void SkipSpaces() => Span(char.IsWhiteSpace);

    private string? Take(params ReadOnlySpan<string> symbols)
    {
        SkipSpaces();
        foreach (string symbol in symbols)
        {
            if (text.AsSpan(position).StartsWith(symbol, StringComparison.Ordinal))
            {
                position += symbol.Length;
                return symbol;
            }
        }
        return null;
    }

    private bool TakeWord(string word)
    {
        SkipSpaces();
        int start = position;
        if (Span(IsNamePart).Equals(word, StringComparison.OrdinalIgnoreCase))
            return true;
        position = start;
        return false;
    }

    private InputException Fault(string problem) =>
        new(Code.Syntax, $"Cannot read {option} '{(text.Length > 200 ? text[..200] + "..." : text)}' at character " +
            $"{Math.Min(position + 1, text.Length)}: {problem}.");
}
