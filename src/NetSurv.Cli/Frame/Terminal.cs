using System.Text;
using NetSurv.IO;
using NetSurv.Results;

namespace NetSurv.Cli.Frame;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int NoConvergence = 3;
}

/// <summary>Results go to the output; notes, warnings, errors and progress go to the messages.</summary>
internal sealed record Terminal(Stream Output, TextWriter Messages, bool ShowsProgress = false)
{
    public OptionSpelling Spelling { get; init; } = OptionSpelling.CommandLine;

    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    /// <summary>Whether a result has begun on the output, so that nothing else may follow it there.</summary>
    public bool HasPrinted { get; private set; }

    public void Print(ResultDocument result, ResultFormat format)
    {
        HasPrinted = true;
        ResultWriter.Write(result, format, Output);
    }

    /// <summary>
    /// Gives an error to a program that asked for JSON. The messages get it too, so an output that is closed loses nothing.
    /// </summary>
    public void PrintError(Problem problem)
    {
        try
        {
            Print(new(new([], [])) { Fields = [new("error", ProblemFields.OfError(problem, Spelling))] }, ResultFormat.Json);
        }
        catch (IOException)
        {
        }
    }

    public int Print(string text)
    {
        Output.Write(Encoding.UTF8.GetBytes(text + "\n"));
        return ExitCode.Done;
    }

    /// <summary>Messages quote users' text, whose control characters must not reach the terminal.</summary>
    public void Say(string message) =>
        Messages.WriteLine(string.Concat(message.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c)));

    public void Say(Note note) => Say(note.ToString(Spelling));

    public int Fail(int exitCode, Problem problem)
    {
        Say("Error: " + problem.MessageIn(Spelling));
        return exitCode;
    }
}
