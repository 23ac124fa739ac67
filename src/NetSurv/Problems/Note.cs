namespace NetSurv;

/// <summary>Something that the reader of a result should know. A warning puts the result itself in doubt.</summary>
/// <param name="Text">One or two plain sentences.</param>
/// <param name="IsWarning">Whether the result may mislead.</param>
public sealed record Note(string Text, bool IsWarning = false)
{
    internal Note(string code, string template, bool IsWarning = false)
        : this(template, IsWarning) => Problem = new(code, template);

    /// <summary>The note's code, and the option, column and line concerned.</summary>
    public Problem Problem { get; internal init; } = new(NetSurv.Code.Other, Text);

    /// <summary>One or two plain sentences, with options named as in C#.</summary>
    public string Text
    {
        get => Problem.Message;
        init => Problem = Problem with { Template = value };
    }

    /// <summary>The code of its <see cref="Problem"/>.</summary>
    public string Code => Problem.Code;

    /// <summary>The text, after "Note:" or "Warning:".</summary>
    public override string ToString() => ToString(OptionSpelling.CSharp);

    /// <summary>The same, with options spelt as a front end spells them.</summary>
    public string ToString(OptionSpelling spelling) => (IsWarning ? "Warning: " : "Note: ") + Problem.MessageIn(spelling);

    internal static Note Of(string code, string template, string? column = null, long? line = null) =>
        new(template) { Problem = new(code, template, column, line) };

    internal static Note Warning(string code, string template, string? column = null, long? line = null) =>
        Of(code, template, column, line) with { IsWarning = true };

    /// <summary>The same note, after words that say where it arose.</summary>
    internal Note After(string context) => this with { Problem = Problem.After(context) };
}
