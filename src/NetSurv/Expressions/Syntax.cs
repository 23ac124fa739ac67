namespace NetSurv.Expressions;

/// <summary>Cuts option text into parts, minding brackets and quotes.</summary>
internal static class Syntax
{
    /// <summary>The trimmed parts between those separators that stand outside brackets and quotes.</summary>
    public static List<string> Split(string text, char separator)
    {
        var parts = new List<string>();
        int depth = 0, start = 0;
        char quote = '\0';
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (quote != '\0')
            {
                quote = c == quote ? '\0' : quote;
            }
            else if (OpensQuote(text, i))
            {
                quote = c;
            }
            else if (c is '(' or ')')
            {
                depth += c == '(' ? 1 : -1;
            }
            else if (c == separator && depth == 0 && !IsExponentSign(text, i))
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
        }
        parts.Add(text[start..].Trim());
        return parts;
    }

    /// <summary>NAME=VALUE as its two sides, with the name's backticks taken off.</summary>
    public static (string Name, string Value) Assignment(string text, string option, string example)
    {
        string written = Split(text, '=')[0];
        string name = written.Trim('`');
        string fromEqualsSign = text.TrimStart()[written.Length..].TrimStart();
        if (name.Length == 0 || fromEqualsSign.Length <= 1)
            throw new InputException(Code.Syntax, $"Cannot read {option} '{text}'. Write it as {example}.");
        return (name, fromEqualsSign[1..].Trim());
    }

    public static string Unquote(string text) => text is ['"', .., '"'] or ['\'', .., '\''] ? text[1..^1] : text;

    /// <summary>An apostrophe after a letter or digit, as in Crohn's, opens nothing.</summary>
    private static bool OpensQuote(string text, int i) =>
        text[i] is '"' or '`' || (text[i] == '\'' && (i == 0 || !char.IsLetterOrDigit(text[i - 1])));

    /// <summary>Whether this is the sign in a number such as 1e-3.</summary>
    private static bool IsExponentSign(string text, int i)
    {
        if (text[i] is not ('+' or '-') || i < 2 || text[i - 1] is not ('e' or 'E'))
            return false;
        int start = i - 1;
        while (start > 0 && (char.IsLetterOrDigit(text[start - 1]) || text[start - 1] is '_' or '.'))
            start--;
        return start < i - 1 && text[start..(i - 1)].All(c => char.IsAsciiDigit(c) || c == '.');
    }

    /// <summary>A column's name as an expression must write it: between backticks, unless it is a plain word.</summary>
    public static string AsName(string column) =>
        column.All(letter => char.IsLetterOrDigit(letter) || letter == '_') && column is [not (>= '0' and <= '9'), ..]
            ? column
            : $"`{column}`";
}
