using NetSurv.Cli.Frame;
using NetSurv.Cli.Requests;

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
            if (arguments is ["request"])
                return RequestCommand.Run(terminal.OpenInput(), terminal);
            List<string> argumentFiles = [];
            words = ArgumentFile.Expand(arguments, argumentFiles);
            var root = CommandList.Create(words.Count > 0 ? words[0] : null);
            var command = Usage.FindCommand(root, words);
            if (words.Count == 0 || words[0] == "help" || words.Contains("--help") || words.Contains("-h"))
                return terminal.Print(Help.Describe(command));
            if (words is ["--version", ..])
                return terminal.Print($"netsurv {Product.Version}");

            Usage.RefuseUnknownWords(command, words);
            var parsed = Usage.Parse(root, command, words);
            return ((Verb)command).Execute(new Invocation(parsed, terminal, words, argumentFiles));
        }
        catch (Exception error)
        {
            var (exitCode, problem) = Failure.Explain(error);
            if (WantsJson(words) && !terminal.HasPrinted)
                terminal.PrintError(problem);
            return terminal.Fail(exitCode, problem);
        }
    }

    private static bool WantsJson(IReadOnlyList<string> words) =>
        words.Contains("--format=json") || words.Zip(words.Skip(1)).Contains(("--format", "json"));
}
