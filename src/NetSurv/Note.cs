namespace NetSurv;

/// <summary>Something that the reader of a result should know. A warning puts the result itself in doubt.</summary>
/// <param name="Text">One or two plain sentences.</param>
/// <param name="IsWarning">Whether the result may mislead.</param>
public sealed record Note(string Text, bool IsWarning = false)
{
    internal static Note Warning(string text) => new(text, IsWarning: true);

    /// <summary>The text, after "Note:" or "Warning:".</summary>
    public override string ToString() => (IsWarning ? "Warning: " : "Note: ") + Text;
}
