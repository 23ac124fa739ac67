using System.Text;
using System.Text.Json;
using NetSurv.Cli;
using NetSurv.Cli.Frame;

namespace NetSurv.Tests.Support;

/// <summary>A temporary folder in which to run command lines. In them, ~/ stands for the folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("netsurv-test").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string content)
    {
        File.WriteAllText(PathOf(name), content);
        return PathOf(name);
    }

    public Outcome Run(string commandLine)
    {
        using var output = new MemoryStream();
        using var messages = new StringWriter();
        string[] words =
            [.. ArgumentFile.SplitWords(commandLine, "the test").Select(word => word.Replace("~/", Folder + Path.DirectorySeparatorChar))];
        int exitCode = Application.Run(words, new Terminal(output, messages));
        var outcome = new Outcome(exitCode, Encoding.UTF8.GetString(output.ToArray()), messages.ToString());
        Assert.DoesNotContain("⟦", outcome.Output + outcome.Messages, StringComparison.Ordinal);
        return outcome;
    }

    /// <summary>Runs a command that must succeed, and parses its JSON.</summary>
    public JsonElement Json(string commandLine)
    {
        var outcome = Run(commandLine + " --format json");
        Assert.True(outcome.ExitCode == 0, outcome.Messages);
        return JsonElement.Parse(outcome.Output);
    }

    /// <summary>Runs a command that must be refused, with a message that has each of the given parts.</summary>
    public void Refuses(string commandLine, params string[] parts)
    {
        var outcome = Run(commandLine);
        Assert.True(outcome.ExitCode == 2, $"exit {outcome.ExitCode}: {outcome.Messages}");
        Assert.All(parts, part => Assert.Contains(part, outcome.Messages, StringComparison.Ordinal));
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

internal sealed record Outcome(int ExitCode, string Output, string Messages);
