using System.CommandLine;
using NetSurv.Cli.Frame;

namespace NetSurv.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class Application
{
    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        try
        {
            if (arguments is ["completion", ..])
                return terminal.Print(Completion.Answer(CommandList.Create(), [.. arguments.Skip(1)]));
            List<string> argumentFiles = [];
            var words = ArgumentFile.Expand(arguments, argumentFiles);
            var root = CommandList.Create();
            var command = Usage.FindCommand(root, words);
            if (words.Count == 0 || words[0] == "help" || words.Contains("--help") || words.Contains("-h"))
                return terminal.Print(Help.Describe(command));
            if (words is ["--version", ..])
                return terminal.Print($"netsurv {Product.Version}");

            Usage.RefuseUnknownWords(command, words);
            var parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (parsed.Errors.Count > 0)
                throw new InputException($"{Usage.Explain(parsed.Errors[0])} See '{Usage.FullName(command)} --help'.");
            return ((Verb)command).Execute(new Invocation(parsed, terminal, words, argumentFiles));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return terminal.Fail(ExitCode.BadInput, error.Message);
        }
        catch (OutOfMemoryException)
        {
            return terminal.Fail(
                ExitCode.BadInput, "This job does not fit in memory. Use fewer rows (--where), groups or terms, or a larger machine.");
        }
        catch (Exception error)
        {
            string detail = Environment.GetEnvironmentVariable("NETSURV_TRACE") is null
                ? $"{error.GetType().Name}: {error.Message}"
                : error.ToString();
            return terminal.Fail(
                ExitCode.Fault, $"netsurv has a fault ({detail}). Please report it with this command line; NETSURV_TRACE=1 shows where.");
        }
    }
}
