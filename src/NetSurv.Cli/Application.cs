using System.CommandLine;
using NetSurv.Cli.Frame;

namespace NetSurv.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class Application
{
    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        var words = arguments;
        try
        {
            if (arguments is ["completion", ..])
                return terminal.Print(Completion.Answer(CommandList.Create(), [.. arguments.Skip(1)]));
            List<string> argumentFiles = [];
            words = ArgumentFile.Expand(arguments, argumentFiles);
            var root = CommandList.Create();
            var command = Usage.FindCommand(root, words);
            if (words.Count == 0 || words[0] == "help" || words.Contains("--help") || words.Contains("-h"))
                return terminal.Print(Help.Describe(command));
            if (words is ["--version", ..])
                return terminal.Print($"netsurv {Product.Version}");

            Usage.RefuseUnknownWords(command, words);
            var parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (parsed.Errors.Count > 0)
                throw new InputException(Code.Usage, $"{Usage.Explain(parsed.Errors[0])} See '{Usage.FullName(command)} --help'.");
            return ((Verb)command).Execute(new Invocation(parsed, terminal, words, argumentFiles));
        }
        catch (Exception error)
        {
            var (exitCode, problem) = Explain(error);
            if (WantsJson(words) && !terminal.HasPrinted)
                terminal.PrintError(problem);
            return terminal.Fail(exitCode, problem);
        }
    }

    private static bool WantsJson(IReadOnlyList<string> words) =>
        words.Contains("--format=json") || words.Zip(words.Skip(1)).Contains(("--format", "json"));

    private static (int ExitCode, Problem Problem) Explain(Exception error)
    {
        switch (error)
        {
            case InputException refusal:
                return (ExitCode.BadInput, refusal.Problem);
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
