using System.Text;
using NetSurv.Results;

namespace NetSurv.Reports.Charts;

/// <summary>The one way by which text enters SVG and HTML.</summary>
internal static class Markup
{
    /// <summary>Safe in an element or a quoted attribute. Characters that XML forbids are spelt out or replaced.</summary>
    public static string Escape(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var letter in CellText.Harmless(text).EnumerateRunes())
        {
            safe.Append(letter.Value switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                0xFFFE or 0xFFFF => "\uFFFD",
                _ => letter.ToString(),
            });
        }
        return safe.ToString();
    }

    /// <summary>An element for each piece of markup, one on a line.</summary>
    public static string Each(string tag, IEnumerable<string> contents) => Lines(contents.Select(content => $"<{tag}>{content}</{tag}>"));

    public static string Lines(IEnumerable<string> lines) => string.Join('\n', lines);
}
