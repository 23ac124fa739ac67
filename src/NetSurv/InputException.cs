namespace NetSurv;

/// <summary>The data or options cannot be used. The message names the file, line, column or option and says what to do.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message written for the user.</summary>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Refuses an option that would have no effect.</summary>
    internal static void RefuseIf(bool condition, string message)
    {
        if (condition)
            throw new InputException(message);
    }
}
