using System.CommandLine;
using NetSurv.IO;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Cli.Frame;

/// <summary>A command that does something: it declares its options, calls the library and returns a result to be written.</summary>
internal abstract class Verb : Command
{
    private readonly List<OptionGroup> groups = [];
    private readonly List<Setting<string[]>> inputs = [];
    private readonly List<(string Option, Setting<string?> Path)> outputs = [];
    private readonly List<Action<Invocation>> checks = [];
    private readonly Setting<ResultFormat?> format;
    private readonly Setting<string?>? resultFile;
    private readonly Setting<double?>? level;
    private readonly Setting<int?> threads;
    private readonly Setting<bool> quiet;

    /// <summary>Declares the options that all commands share. A command whose --out is not its result table declares its own.</summary>
    protected Verb(string name, string description, string example, bool hasLimits = true, bool ownsOut = false)
        : base(name, description)
    {
        Example = example;
        Output = new(this, "Output");
        format = Output.Text("--format", "text|csv|json", "How results are printed. Default: text.")
            .Then<ResultFormat?>(text => text is null ? null : OptionGroup.ParseChoice<Printed>(text, "--format") switch
            {
                Printed.Csv => ResultFormat.Csv,
                Printed.Json => ResultFormat.Json,
                _ => ResultFormat.Text,
            });
        Output.Options[^1].CompletionSources.Add(OptionGroup.Choices<Printed>());
        resultFile = ownsOut
            ? null
            : Output.OutputFile("--out", "FILE", "Write the results to a .txt, .csv, .json, .dta or .parquet file.");
        level = hasLimits ? Output.Number("--level", "PERCENT", "The confidence level. Default: 95.") : null;
        threads = Output.Integer("--threads", "N", "The maximum number of threads; results do not depend on it. Default: all cores.");
        quiet = Output.Flag("--quiet", "Show no notes or progress. Warnings still appear.");
    }

    private enum Printed
    {
        Text,
        Csv,
        Json,
    }

    public string Example { get; }

    /// <summary>What each choice of an argument means, for a section of the help.</summary>
    public (string Title, (string Choice, string Meaning)[] Entries)? Glossary { get; protected init; }

    public OptionGroup Output { get; }

    public IEnumerable<OptionGroup> Groups => groups.Append(Output);

    /// <summary>A heading of the help, in order of first use.</summary>
    public OptionGroup Group(string title)
    {
        groups.Add(new(this, title));
        return groups[^1];
    }

    public Setting<string> Positional(string name, string description, params string[] choices)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.CompletionSources.Add(choices);
        Arguments.Add(argument);
        return new(call => call.Parsed.GetRequiredValue(argument));
    }

    public Setting<string> InputFile(string name, string description)
    {
        var path = Positional(name, description);
        Reads(path.Then<string[]>(file => [file]));
        return path;
    }

    public Setting<string[]> InputFiles(string name, string description)
    {
        var argument = new Argument<string[]>(name) { Description = description, Arity = ArgumentArity.OneOrMore };
        Arguments.Add(argument);
        return Reads(new Setting<string[]>(call => call.Parsed.GetRequiredValue(argument)));
    }

    public Setting<string[]> Reads(Setting<string[]> paths)
    {
        inputs.Add(paths);
        return paths;
    }

    public Setting<string?> Reads(Setting<string?> path)
    {
        inputs.Add(path.Then<string[]>(file => file is null ? [] : [file]));
        return path;
    }

    public Setting<string?> Writes(string option, Setting<string?> path)
    {
        outputs.Add((option, path));
        return path;
    }

    /// <summary>Adds a check of the options that runs before any work starts.</summary>
    public void CheckFirst(Action<Invocation> check) => checks.Add(check);

    /// <summary>Runs the command for a request, whose answer takes the place of printing.</summary>
    public ResultDocument Answer(Invocation call)
    {
        Check(call);
        var result = Produce(call, progress: null);
        var warnings = call.LateFailures.Select(late => Note.Warning(late.Problem.Code, late.Problem.Template));
        return result with { Notes = [.. result.Notes, .. warnings] };
    }

    /// <summary>Runs the command, prints its result and notes, and gives the exit code.</summary>
    public int Execute(Invocation call)
    {
        Check(call);
        var printed = PrintedFormat(call);
        using var progress = quiet[call] ? null : new ProgressBar(call.Terminal);
        try
        {
            var result = Produce(call, progress);
            if (call.LateFailures is [var first, ..])
                result = result with { Fields = [.. result.Fields, new("error", ProblemFields.OfError(first.Problem, result.Spelling))] };
            if (printed is not null && call.Terminal.ShowsProgress)
                progress?.Dispose();
            if (printed is not null)
                call.Terminal.Print(result, printed.Value);
            progress?.Dispose();
            Tell(call, result.Notes);
            return call.LateFailures is [var late, ..] ? call.Terminal.Fail(late.ExitCode, late.Problem) : ExitCode.Done;
        }
        catch (ConvergenceException failure)
        {
            progress?.Dispose();
            Tell(call, failure.Notes);
            if (printed == ResultFormat.Json)
                call.Terminal.Print(Failed(failure, call.Terminal.Spelling), ResultFormat.Json);
            return call.Terminal.Fail(ExitCode.NoConvergence, failure.Problem);
        }
    }

    protected abstract ResultDocument Run(Invocation call);

    private static ResultDocument Failed(ConvergenceException failure, OptionSpelling spelling) => new(new([], []))
    {
        TableName = "coefficients",
        Fields =
        [
            new("converged", false),
            new("iterations", failure.Iterations),
            new("error", ProblemFields.OfError(failure.Problem, spelling)),
        ],
        Spelling = spelling,
        Notes = [.. failure.Notes, Note.Warning(failure.Problem.Code, failure.Problem.Template)],
    };

    private void Check(Invocation call)
    {
        InputException.RefuseIf(threads[call] < 1, Code.InvalidOption, "--threads must be 1 or more.");
        Normal.CriticalValue(level?[call] ?? 95);
        checks.ForEach(check => check(call));
        FileGuard.Check(
            [.. call.ArgumentFiles, .. inputs.SelectMany(paths => paths[call])],
            [.. outputs.Where(output => output.Path[call] is not null).Select(output => (output.Option, output.Path[call]!))]);

        // An extension that tells no format is refused before the work, not after it.
        FileFormat(call);
    }

    private ResultDocument Produce(Invocation call, ProgressBar? progress)
    {
        call = call with
        {
            Level = level?[call] ?? 95,
            Run = new() { Threads = threads[call] ?? Environment.ProcessorCount, Progress = progress },
        };
        var result = Run(call) with { Spelling = call.Terminal.Spelling };
        if (resultFile?[call] is { } file)
            ResultWriter.Save(result, file, FileFormat(call));
        return result;
    }

    /// <summary>The format of --out; null without it.</summary>
    private ResultFormat? FileFormat(Invocation call) => resultFile?[call] switch
    {
        null => null,
        var file when Path.HasExtension(file) => ResultWriter.FormatOf(file),
        _ => format[call] ?? ResultFormat.Text,
    };

    /// <summary>The extension rules the file of --out, so a different --format is for standard output. Null prints nothing.</summary>
    private ResultFormat? PrintedFormat(Invocation call)
    {
        if (FileFormat(call) is not { } written)
            return format[call] ?? ResultFormat.Text;
        return format[call] == written ? null : format[call];
    }

    private void Tell(Invocation call, IEnumerable<Note> notes)
    {
        foreach (var note in notes.Where(note => note.IsWarning || !quiet[call]).Distinct())
            call.Terminal.Say(note);
    }
}
