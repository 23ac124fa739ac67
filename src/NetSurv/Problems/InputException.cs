namespace NetSurv;

/// <summary>The data or options cannot be used. The message names the file, line, column or option and says what to do.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message written for the user.</summary>
    public InputException(string message, Exception? innerException = null)
        : this(new Problem(NetSurv.Code.Other, message), innerException)
    {
    }

    internal InputException(string code, string template, Exception? innerException = null, string? column = null, long? line = null)
        : this(new Problem(code, template, column, line), innerException)
    {
    }

    internal InputException(Problem problem, Exception? innerException = null)
        : base(problem.Message, innerException) => Problem = problem;

    /// <summary>The error's code, and the option, column and line concerned.</summary>
    public Problem Problem { get; }

    /// <summary>The code of its <see cref="Problem"/>.</summary>
    public string Code => Problem.Code;

    internal static void RefuseIf(bool condition, string code, string template, string? column = null, long? line = null)
    {
        if (condition)
            throw new InputException(code, template, column: column, line: line);
    }
}
