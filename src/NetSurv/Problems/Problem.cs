using System.Globalization;

namespace NetSurv;

/// <summary>What an error or a note says, in a form that a program can use and that each front end can word for its own users.</summary>
public sealed record Problem
{
    private readonly string? column;
    private readonly long? line;

    internal Problem(string code, string template, string? column = null, long? line = null)
    {
        Code = code;
        Template = template;
        this.column = column;
        this.line = line;
    }

    /// <summary>
    /// The kind of problem, such as <c>unknown-column</c>. Codes stay the same from one release to the next; wording may not.
    /// </summary>
    public string Code { get; }

    /// <summary>Plain sentences, with options named as in C#.</summary>
    public string Message => MessageIn(OptionSpelling.CSharp);

    /// <summary>The property name of the first option that the message names; null if it names none.</summary>
    public string? Option => First(MentionKind.Option)?.Name;

    /// <summary>The column concerned; null if there is no single one.</summary>
    public string? Column => column ?? First(MentionKind.Column)?.Name;

    /// <summary>The line of the file concerned, or the row, counted from 1, of data that have no lines; else null.</summary>
    public long? Line => line ?? (First(MentionKind.Place)?.Value is { } number ? long.Parse(number, CultureInfo.InvariantCulture) : null);

    /// <summary>The message, with its <see cref="Mention"/>s still marked.</summary>
    internal string Template { get; init; }

    /// <summary>The message, with options spelt as a front end spells them.</summary>
    public string MessageIn(OptionSpelling spelling) => Mention.Spell(Template, spelling);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    /// <summary>
    /// The problem of an <see cref="InputException"/> or a <see cref="ConvergenceException"/>; for others, their message.
    /// </summary>
    internal static Problem Of(Exception error) => error switch
    {
        InputException refusal => refusal.Problem,
        ConvergenceException failure => failure.Problem,
        _ => new(NetSurv.Code.Other, error.Message),
    };

    /// <summary>The same problem, after words that say where it arose.</summary>
    internal Problem After(string context) => this with { Template = context + Template };

    private Mention? First(MentionKind kind) =>
        Mention.In(Template).Where(mention => mention.Kind == kind).Cast<Mention?>().FirstOrDefault();
}
