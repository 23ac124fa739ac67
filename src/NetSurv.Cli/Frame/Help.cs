using System.CommandLine;
using System.Text;

namespace NetSurv.Cli.Frame;

/// <summary>A command's help: what it does, its options in groups, and a worked example.</summary>
internal static class Help
{
    private const int Width = 100;
    private const int Indent = 30;

    public static string Describe(Command command)
    {
        var text = new StringBuilder();
        string name = Usage.FullName(command);
        text.AppendJoin('\n', Wrap(command.Description ?? "", Width));
        if (command is not Verb verb)
        {
            text.Append("\n\nUsage: ").Append(name).Append(" COMMAND [options]\n");
            Section(
                text,
                "Commands",
                Verbs(command).Select(child => (Usage.FullName(child)[(name.Length + 1)..], FirstSentence(child.Description!))));
            return text.Append("\nEach command has --help. @FILE reads arguments from a file. 'netsurv --version' gives the version,\n")
                .Append("and 'netsurv completion bash' (or zsh, fish, powershell) a script that completes commands and options.\n")
                .Append("To get started, try 'netsurv demo'. It runs a whole analysis on simulated patients.").ToString();
        }

        static string Label(Argument argument) => argument.Name + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");
        text.Append("\n\nUsage: ").AppendJoin(' ', [name, .. verb.Arguments.Select(Label), "[options]\n"]);
        Section(text, "Arguments", verb.Arguments.Select(argument => (Label(argument), argument.Description!)));
        if (verb.Glossary is { } glossary)
            Section(text, glossary.Title, glossary.Entries);
        foreach (var group in verb.Groups.GroupBy(group => group.Title))
        {
            Section(
                text,
                group.Key,
                group.SelectMany(part => part.Options)
                    .Select(option => ($"{option.Name} {option.HelpName}".TrimEnd(), option.Description!)));
        }

        return text.Append("\nExample, with the files of 'netsurv demo --out .'\n  ").Append(verb.Example.ReplaceLineEndings("\n  "))
            .ToString();
    }

    public static IEnumerable<Verb> Verbs(Command command) => command is Verb verb ? [verb] : command.Subcommands.SelectMany(Verbs);

    private static string FirstSentence(string text) => text.Split(". ")[0].TrimEnd('.');

    private static void Section(StringBuilder text, string title, IEnumerable<(string Label, string Description)> entries)
    {
        string margin = "\n" + new string(' ', Indent);
        foreach (var (index, (label, description)) in entries.Index())
        {
            if (index == 0)
                text.Append('\n').Append(title).Append('\n');
            text.Append("  ").Append(label.Length < Indent - 3 ? label.PadRight(Indent - 2) : label + margin);
            text.AppendJoin(margin, Wrap(description, Width - Indent)).Append('\n');
        }
    }

    private static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        foreach (string word in text.Split(' '))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= width)
                lines[^1] += " " + word;
            else
                lines.Add(word);
        }
        return lines;
    }
}
