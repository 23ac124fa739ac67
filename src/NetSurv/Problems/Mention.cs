using System.Globalization;
using System.Text;

namespace NetSurv;

/// <summary>
/// What a message's template marks in white brackets: an option, as in ⟦Df⟧, ⟦ZeroTime=drop⟧ or ⟦Where='age > 0'⟧; a column, as in
/// ⟦column:age⟧; or a place, as in ⟦line:17⟧ or ⟦row:16⟧.
/// </summary>
/// <param name="Kind">Which of these it is.</param>
/// <param name="Name">The option's or column's name, or the word "line" or "row".</param>
/// <param name="Value">The option's value, if it has one, or the place's number.</param>
internal readonly record struct Mention(MentionKind Kind, string Name, string? Value)
{
    private const char Open = '⟦';
    private const char Close = '⟧';

    public static string Option(string name) => $"{Open}{name}{Close}";

    public static string Column(string name) => name.AsSpan().ContainsAny(Open, Close) ? name : $"{Open}column:{name}{Close}";

    public static string Line(long line) => string.Create(CultureInfo.InvariantCulture, $"{Open}line:{line}{Close}");

    /// <summary>Marks a place that ends in "line 17" or "row 16".</summary>
    public static string Place(string place)
    {
        string[] words = place.Split(' ');
        return words is [.. var before, "line" or "row", var number] && IsNumber(number)
            ? string.Join(' ', [.. before, $"{Open}{words[^2]}:{number}{Close}"])
            : place;
    }

    public static List<Mention> In(string template)
    {
        List<Mention> found = [];
        Replace(template, mention =>
        {
            found.Add(mention);
            return "";
        });
        return found;
    }

    /// <summary>The template as plain text.</summary>
    public static string Spell(string template, OptionSpelling spelling) => Replace(template, mention => mention.Kind switch
    {
        MentionKind.Option => spelling.Spell(mention.Name, mention.Value),
        MentionKind.Place => $"{mention.Name} {mention.Value}",
        _ => mention.Name,
    });

    private static string Replace(string template, Func<Mention, string> replacement)
    {
        var text = new StringBuilder();
        int done = 0;
        for (int close = template.IndexOf(Close); close >= 0; close = template.IndexOf(Close, close + 1))
        {
            int open = template.LastIndexOf(Open, close);
            var mention = open < done ? null : Parse(template[(open + 1)..close]);
            if (mention is null)
                continue;
            text.Append(template, done, open - done).Append(replacement(mention.Value));
            done = close + 1;
        }
        return text.Append(template, done, template.Length - done).ToString();
    }

    /// <summary>Null for anything else in such brackets, which is then the user's own text.</summary>
    private static Mention? Parse(string marked)
    {
        switch (marked.Split(':', 2))
        {
            case ["column", var column]:
                return new(MentionKind.Column, column, null);
            case [("line" or "row") and var word, var number] when IsNumber(number):
                return new(MentionKind.Place, word, number);
        }

        string[] parts = marked.Split('=', 2);
        bool isOption = parts[0] is [>= 'A' and <= 'Z', ..] && parts[0].All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '.');
        return isOption ? new(MentionKind.Option, parts[0], parts.ElementAtOrDefault(1)) : null;
    }

    private static bool IsNumber(string text) => text.Length is > 0 and < 19 && text.All(char.IsAsciiDigit);
}

internal enum MentionKind
{
    Option,
    Column,
    Place,
}
