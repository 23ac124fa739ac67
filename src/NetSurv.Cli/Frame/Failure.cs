namespace NetSurv.Cli.Frame;

/// <summary>Turns any exception into an exit code and a message. A user never sees a stack trace without asking for it.</summary>
internal static class Failure
{
    public static (int ExitCode, Problem Problem) Explain(Exception error)
    {
        switch (error)
        {
            case InputException refusal:
                return (ExitCode.BadInput, refusal.Problem);
            case ConvergenceException failure:
                return (ExitCode.NoConvergence, failure.Problem);
            case IOException or UnauthorizedAccessException:
                return (ExitCode.BadInput, new(Code.FileSystem, error.Message));
            case OutOfMemoryException:
                const string TooLarge = "This job does not fit in memory. Use fewer rows (⟦Where⟧), groups or terms, or a larger machine.";
                return (ExitCode.BadInput, new(Code.OutOfMemory, TooLarge));
        }

        bool traces = Environment.GetEnvironmentVariable("NETSURV_TRACE") is not null;
        string detail = traces ? error.ToString() : $"{error.GetType().Name}: {error.Message}";
        string fault = $"netsurv has a fault ({detail}). Please report it with this command line; NETSURV_TRACE=1 shows where.";
        return (ExitCode.Fault, new(Code.Fault, fault));
    }
}
