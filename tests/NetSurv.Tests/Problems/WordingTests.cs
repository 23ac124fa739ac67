using System.CommandLine;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using NetSurv.Cli;
using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Problems;

/// <summary>Reads every string that is compiled into the libraries, so that no message escapes for want of a test of its own.</summary>
public sealed partial class WordingTests
{
    private static readonly Assembly Core = typeof(Note).Assembly;
    private static readonly Assembly Files = typeof(DataFile).Assembly;
    private static readonly Assembly Figures = typeof(Figure).Assembly;

    [Fact]
    public void EveryOptionInAMessageIsAFlagOfSomeCommand()
    {
        var flags = FlagsOf(CommandList.Create()).ToHashSet();
        var mentioned = new[] { Core, Files, Figures }.SelectMany(Literals).SelectMany(Mention.In);

        string[] options = [.. mentioned.Where(mention => mention.Kind == MentionKind.Option).Select(mention => mention.Name).Distinct()];

        Assert.True(options.Length > 50);
        Assert.Equal("", string.Join(", ", options.Where(option => !flags.Contains(CommandLineSpelling.FlagOf(option)))));
    }

    [Fact]
    public void NoSentenceOfTheLibraryNamesAFlag()
    {
        // These two are values of the released output field "reason".
        string[] reasons = ["outside --where", "no follow-up within --breaks"];

        var sentences = new[] { Core, Files }.SelectMany(Literals).Where(text => text.Contains(' ') && Flag().IsMatch(text));

        Assert.Equal("", string.Join('\n', sentences.Except(reasons)));
    }

    [Fact]
    public void TheManualListsEveryCodeOnce()
    {
        string page = File.ReadAllText(Path.Combine(Checkout.Folder, "docs", "messages.md"));
        var listed = page.Split("## Codes")[1].Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal));

        var codes = typeof(Code).GetFields().Select(field => (string)field.GetValue(null)!);

        Assert.Equal(codes.Order(StringComparer.Ordinal), listed.Select(line => line.Split('`')[1]));
    }

    private static IEnumerable<string> FlagsOf(Command command) =>
        command.Options.Select(option => option.Name).Concat(command.Subcommands.SelectMany(FlagsOf));

    private static List<string> Literals(Assembly assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly.Location));
        var metadata = file.GetMetadataReader();
        List<string> literals = [];
        for (var handle = MetadataTokens.UserStringHandle(1); !handle.IsNil; handle = metadata.GetNextHandle(handle))
            literals.Add(metadata.GetUserString(handle));
        return literals;
    }

    [GeneratedRegex("(^| )--[a-z]")]
    private static partial Regex Flag();
}
