using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>Recursive descent. From loosest to tightest: | then &amp; then comparisons and in, + -, * /, unary - and !, ^.</summary>
internal sealed class ExpressionParser(string text, string option)
{
    private static readonly string[] Comparisons = ["==", "!=", "~=", "<=", ">=", "<", ">", "="];
    private int position;
    private int nesting;

    /// <summary>Where the text that was parsed first calls quantiles(), innermost first; null if it does not.</summary>
    public CallPlace? FirstQuantiles { get; private set; }

    public Node Parse()
    {
        var node = Or();
        SkipSpaces();
        return position == text.Length
            ? node
            : throw Fault($"'{text[position]}' was not expected. Put backticks around a column name that has spaces or symbols");
    }

    private Node Or() => Chain(And, "||", "|");

    private Node And() => Chain(Comparison, "&&", "&");

    private Node Sum() => Chain(Product, "+", "-");

    private Node Product() => Chain(Unary, "*", "/");

    /// <summary>Operands joined from the left by any of these operators.</summary>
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
            return Equality(Operators.In, [left, .. Arguments()], isExcluded: false);
        if (Take(Comparisons) is not { } symbol)
            return left;
        var right = Sum();
        var node = symbol is "==" or "=" or "!=" or "~="
            ? Equality(a => Operators.Apply(symbol, a[0], a[1]), [left, right], isExcluded: symbol[0] != '=')
            : Binary(symbol, left, right);
        return Take(Comparisons) is null ? node : throw Fault("comparisons cannot be chained. Write a < x & x < b");
    }

    private Node Unary()
    {
        nesting++;
        CheckDepth(nesting);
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
        if (position == text.Length)
            throw Fault("a value is missing at the end");
        char first = text[position];
        if (first == '`')
            return new ColumnNode(Quoted());
        if (first is '"' or '\'')
            return new ConstantNode(Column.FromText("", [Quoted()]));
        if (char.IsAsciiDigit(first) || first == '.')
            return IsAtDate() ? Date() : Number();
        if (!char.IsLetter(first) && first != '_')
            throw Fault($"'{first}' was not expected");

        string name = TakeWhile(IsNamePart);
        SkipSpaces();
        bool isCall = position < text.Length && text[position] == '(';
        return isCall ? FunctionCall(name) : new ColumnNode(name);
    }

    private CallNode FunctionCall(string name)
    {
        var function = Functions.Find(name) ?? throw Fault($"there is no function {name}. The functions are {Functions.Names}");
        int open = position;
        var arguments = Arguments();
        if (function.Name == Quantiles.Name)
            FirstQuantiles ??= new(text.LastIndexOf(name, open, StringComparison.Ordinal), open, position);
        return arguments.Length >= function.Least && arguments.Length <= function.Most
            ? Checked(new(function.Apply, arguments) { TakesCodes = function.Name == LeadingNumber.FunctionName })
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

    /// <summary>Four digits, a hyphen, a digit and soon a second hyphen start a date. Without that one, 2005-3 is a subtraction.</summary>
    private bool IsAtDate()
    {
        var rest = text.AsSpan(position);
        return rest.Length > 6
            && !rest[..4].ContainsAnyExceptInRange('0', '9')
            && rest[4] == '-'
            && char.IsAsciiDigit(rest[5])
            && rest[6..Math.Min(8, rest.Length)].Contains('-');
    }

    private ConstantNode Date()
    {
        var date = text.AsSpan(position, Math.Min("2005-03-22".Length, text.Length - position));
        position += date.Length;
        return Dates.TryParseIso(date, out double days)
            ? new(new Column("", ColumnKind.Date, [days]))
            : throw Fault($"{date} is not a date. Write it as 2005-03-22");
    }

    private ConstantNode Number()
    {
        string digits = TakeWhile(c => char.IsAsciiDigit(c) || c == '.');
        if (position < text.Length && text[position] is 'e' or 'E')
        {
            digits += text[position++];
            digits += Take("-", "+") + TakeWhile(char.IsAsciiDigit);
        }
        if (double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
            return new(new Column("", ColumnKind.Number, [value]));

        // A lone full stop is how Stata writes a missing value.
        string advice = digits == "." ? ". To test for a missing value, write missing(x)" : "";
        throw Fault($"'{digits}' is not a number{advice}");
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

    /// <summary>A test of the first operand against the others, which remembers the constants that it tests a column for.</summary>
    private CallNode Equality(Func<Operand[], Column> apply, Node[] operands, bool isExcluded)
    {
        var column = operands is [ConstantNode, ColumnNode reversed] ? reversed : operands[0] as ColumnNode;
        var constants = operands.OfType<ConstantNode>();
        return Checked(new(apply, operands)
        {
            Sought = column is null ? [] : [.. constants.Select(constant => new SoughtValue(column.Name, constant.Value, isExcluded))],
            TakesCodes = true,
        });
    }

    private CallNode Call(Func<Operand[], Column> apply, params Node[] arguments) => Checked(new(apply, arguments));

    private CallNode Checked(CallNode node)
    {
        CheckDepth(node.Depth);
        return node;
    }

    private void CheckDepth(int depth) =>
        Limits.Check(depth, Limits.ExpressionDepth, $"The depth of the expression in {option}", "Build it in steps with ⟦Let⟧.");

    private static bool IsNamePart(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    private string TakeWhile(Func<char, bool> belongs)
    {
        int start = position;
        while (position < text.Length && belongs(text[position]))
            position++;
        return text[start..position];
    }

    private void SkipSpaces() => TakeWhile(char.IsWhiteSpace);

    /// <summary>Moves past the first of these symbols that comes next, and returns it; null if none does.</summary>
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
        if (TakeWhile(IsNamePart).Equals(word, StringComparison.OrdinalIgnoreCase))
            return true;
        position = start;
        return false;
    }

    private InputException Fault(string problem)
    {
        string shown = text.Length > 200 ? text[..200] + "..." : text;
        return new(Code.Syntax, $"Cannot read {option} '{shown}' at character {Math.Min(position + 1, text.Length)}: {problem}.");
    }
}

/// <summary>The positions in a text of a function's name, of its opening bracket, and of what follows its closing one.</summary>
internal sealed record CallPlace(int Start, int Open, int End);
