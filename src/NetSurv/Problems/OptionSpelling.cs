namespace NetSurv;

/// <summary>How a front end writes options in messages. The library knows them only by the names of their C# properties.</summary>
public abstract class OptionSpelling
{
    /// <summary>As properties: <c>TimeDependentDf</c>, <c>ZeroTime = Drop</c>.</summary>
    public static OptionSpelling CSharp { get; } = new PropertySpelling();

    /// <summary>As the flags of the netsurv command.</summary>
    public static OptionSpelling CommandLine { get; } = new CommandLineSpelling();

    /// <summary>Writes one option.</summary>
    /// <param name="name">The property's name, after its class's where two classes use the name differently.</param>
    /// <param name="value">
    /// A choice, in lower case with hyphens; a text, such as an expression, between single quotes; or null to name the option alone.
    /// </param>
    public abstract string Spell(string name, string? value);

    /// <summary>The option's bare name, for a program to match.</summary>
    internal virtual string Identify(string name) => Spell(name, null);

    /// <summary>The text between the single quotes of a value; null if the value is a choice.</summary>
    private protected static string? TextIn(string value) => value is ['\'', .. var text, '\''] ? text : null;

    /// <summary>A text as C#, R and Python all write it.</summary>
    private protected static string StringLiteral(string text) => '"' + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + '"';

    private protected static string PascalCase(string hyphenated)
    {
        string[] words = hyphenated.Split('-', StringSplitOptions.RemoveEmptyEntries);
        return string.Concat(words.Select(Words.Capitalised));
    }

    private sealed class PropertySpelling : OptionSpelling
    {
        public override string Spell(string name, string? value)
        {
            if (value is null)
                return name;
            return TextIn(value) is { } text ? $"{name} = {StringLiteral(text)}" : $"{name} = {PascalCase(value)}";
        }
    }
}
