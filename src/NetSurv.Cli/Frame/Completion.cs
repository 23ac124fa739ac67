using System.CommandLine;
using System.CommandLine.Completions;

namespace NetSurv.Cli.Frame;

/// <summary>
/// Shell completion. Each shell's script asks 'netsurv completion -- WORDS', and falls back on file names if there is no answer.
/// </summary>
internal static class Completion
{
    public static string Answer(Command root, string[] words) => words switch
    {
        ["--", .. var before, var partial] =>
            string.Join('\n', Candidates(root, before, partial).Where(word => word.StartsWith(partial.Trim(), StringComparison.Ordinal))),
        ["bash"] => """
            _netsurv() { COMPREPLY=($(netsurv completion -- "${COMP_WORDS[@]:1:COMP_CWORD}")); }
            complete -o default -F _netsurv netsurv
            """,
        ["zsh"] => """
            _netsurv() {
              local -a found=(${(f)"$(netsurv completion -- "${(@)words[2,CURRENT]}")"})
              if (( $#found )); then compadd -- $found; else _files; fi
            }
            compdef _netsurv netsurv
            """,
        ["fish"] => """
            complete -c netsurv -a '(netsurv completion -- (commandline -opc)[2..] (commandline -ct)"")'
            """,
        ["powershell"] => """
            Register-ArgumentCompleter -Native -CommandName netsurv -ScriptBlock {
                param($partial, $line, $cursor)
                $before = $line.CommandElements | Select-Object -Skip 1 |
                    Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { "$_" }
                netsurv completion '--' $before $(if ($partial) { $partial } else { ' ' }) | Where-Object { $_ }
            }
            """,
        [] or ["--help" or "-h"] => """
            Print a script that completes commands, options and their choices.

            Usage: netsurv completion bash|zsh|fish|powershell

            Example, as a line of ~/.bashrc
              source <(netsurv completion bash)
            """,
        _ => throw new InputException(Code.Usage, "After 'netsurv completion' comes one of: bash, zsh, fish, powershell."),
    };

    private static IEnumerable<string> Candidates(Command root, string[] before, string partial)
    {
        var command = Usage.FindCommand(root, before);
        if (command is not Verb)
            return command.Subcommands.Select(child => child.Name);
        if (partial.StartsWith('-'))
            return command.Options.Select(option => option.Name).Append("--help");
        Symbol? expecting = command.Options.FirstOrDefault(option => option.Name == before[^1] && option is not Option<bool>);
        expecting ??= command.Arguments.ElementAtOrDefault(before.Length - Usage.FullName(command).Count(c => c == ' '));
        return expecting?.GetCompletions(CompletionContext.Empty).Select(item => item.Label) ?? [];
    }
}
