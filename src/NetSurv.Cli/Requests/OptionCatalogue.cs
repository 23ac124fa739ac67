using System.CommandLine;
using NetSurv.Cli.Frame;
using NetSurv.Results;

namespace NetSurv.Cli.Requests;

/// <summary>Every option of every command. The R and Python packages keep no list of their own, so theirs cannot drift.</summary>
internal static class OptionCatalogue
{
    public static ResultDocument Create(Command root, OptionSpelling spelling)
    {
        var entries = Help.Verbs(root).SelectMany(verb => OptionWords.OptionsOf(verb).Select(option => (Verb: verb, Option: option)));
        return new(ResultTable.Of(
            entries,
            (new("command"), entry => Usage.FullName(entry.Verb)[(root.Name.Length + 1)..]),
            (new("option"), entry => ArgumentSpelling.NameOf(entry.Option.Name)),
            (new("value"), entry => entry.Option is Option<bool> ? "FLAG" : entry.Option.HelpName),
            (new("repeats"), entry => entry.Option is Option<string[]>),
            (new("description"), entry => Mention.Spell(CommandLineSpelling.ToTemplate(entry.Option.Description!), spelling))));
    }
}
