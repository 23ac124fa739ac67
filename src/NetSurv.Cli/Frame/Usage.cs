using System.CommandLine;
using System.CommandLine.Parsing;

namespace NetSurv.Cli.Frame;

/// <summary>Messages for command lines that cannot be parsed.</summary>
internal static class Usage
{
    /// <summary>The deepest command that the leading words name.</summary>
    public static Command FindCommand(Command root, IEnumerable<string> words)
    {
        var command = root;
        foreach (string word in words.SkipWhile(word => word == "help"))
        {
            if (command.Subcommands.FirstOrDefault(child => child.Name == word) is not { } next)
                break;
            command = next;
        }
        return command;
    }

    public static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : command.Name;

    /// <summary>Comes before parsing, where a misspelt option would pass for a file name.</summary>
    public static void RefuseUnknownWords(Command command, IReadOnlyList<string> words)
    {
        string name = FullName(command);
        if (command is not Verb)
        {
            string[] choices = [.. command.Subcommands.Select(child => child.Name)];
            string? next = words.ElementAtOrDefault(name.Count(c => c == ' '));
            string problem = next is null || next.StartsWith('-')
                ? ""
                : $"There is no command '{name} {next}'.{Words.Suggestion(next, choices)} ";
            throw new InputException(Code.Usage, $"{problem}After '{name}' comes one of: {string.Join(", ", choices)}.");
        }
        string[] known = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name))];
        foreach (var (index, word) in words.Index()
            .Where(pair => pair.Item.StartsWith("--", StringComparison.Ordinal) && pair.Item.Length > 2))
        {
            string given = word.Split('=')[0];
            if (command.Options.FirstOrDefault(option => option.Name == given || option.Aliases.Contains(given)) is not { } found)
            {
                throw new InputException(
                    Code.Usage, $"'{name}' has no option {given}.{Words.Suggestion(given, known)} See '{name} --help'.");
            }
            bool lacksValue = words.ElementAtOrDefault(index + 1) is null or ['-', '-', _, ..];
            InputException.RefuseIf(
                given == word && found is not Option<bool> && lacksValue, Code.Usage, $"{given} needs a value: {given} {found.HelpName}.");
        }
    }

    public static ParseResult Parse(Command root, Command command, IReadOnlyList<string> words)
    {
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        var parsed = root.Parse(WithoutEchoes(command, words), configuration);
        if (parsed.Errors.Count > 0)
            throw new InputException(Code.Usage, $"{Explain(parsed)} See '{FullName(command)} --help'.");
        return parsed;
    }

    /// <summary>An option that is given again with the same value, as it may be beside an argument file, counts once.</summary>
    private static List<string> WithoutEchoes(Command command, IReadOnlyList<string> words)
    {
        var singleValued = command.Options.OfType<Option<string>>().Select(option => option.Name).ToHashSet();
        HashSet<(string Option, string Value)> seen = [];
        List<string> kept = [];
        for (int i = 0; i < words.Count; i++)
        {
            bool isEcho = singleValued.Contains(words[i]) && i + 1 < words.Count && !seen.Add((words[i], words[i + 1]));
            if (isEcho)
                i++;
            else
                kept.Add(words[i]);
        }
        return kept;
    }

    private static string Explain(ParseResult parsed) => parsed.Errors[0].SymbolResult switch
    {
        ArgumentResult { Tokens.Count: 0 } missing => $"{missing.Argument.Name} is missing.",
        OptionResult { IdentifierTokenCount: > 1 } repeated => $"{repeated.Option.Name} is given more than once.",
        _ when parsed.UnmatchedTokens is [var stray, ..] =>
            $"The argument '{stray}' was not expected. Put quotes around a value that has spaces.",
        _ => parsed.Errors[0].Message,
    };
}
