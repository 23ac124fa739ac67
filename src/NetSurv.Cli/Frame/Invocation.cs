using System.CommandLine;

namespace NetSurv.Cli.Frame;

/// <summary>One run of a command.</summary>
/// <param name="Parsed">The parsed command line.</param>
/// <param name="Terminal">Where results and messages go.</param>
/// <param name="Words">The command line, with argument files expanded.</param>
/// <param name="ArgumentFiles">The argument files that were read.</param>
internal sealed record Invocation(ParseResult Parsed, Terminal Terminal, IReadOnlyList<string> Words, IReadOnlyList<string> ArgumentFiles)
{
    /// <summary>Threads and progress, for the library.</summary>
    public RunContext Run { get; init; } = RunContext.Default;

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = 95;

    /// <summary>Failures that spare the command's result. They are reported once that is written, and set the exit code.</summary>
    public List<(int ExitCode, Problem Problem)> LateFailures { get; } = [];
}

/// <summary>An option or argument, read as <c>setting[call]</c>.</summary>
internal sealed class Setting<T>(Func<Invocation, T> read)
{
    public T this[Invocation call] => read(call);

    public Setting<TNext> Then<TNext>(Func<T, TNext> convert) => new(call => convert(read(call)));
}
