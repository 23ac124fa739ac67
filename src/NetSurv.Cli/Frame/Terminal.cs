using System.Text;

namespace NetSurv.Cli.Frame;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int NoConvergence = 3;
    public const int Interrupted = 130;
    public const int Terminated = 143;
}

/// <summary>Results go to the output; notes, warnings, errors and progress go to the messages.</summary>
internal sealed record Terminal(Stream Output, TextWriter Messages, bool ShowsProgress = false)
{
    public int Print(string text)
    {
        Output.Write(Encoding.UTF8.GetBytes(text + "\n"));
        return ExitCode.Done;
    }

    /// <summary>Messages quote users' text, whose control characters must not reach the terminal.</summary>
    public void Say(string message) =>
        Messages.WriteLine(string.Concat(message.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c)));

    public int Fail(int exitCode, string message)
    {
        Say("Error: " + message);
        return exitCode;
    }
}
