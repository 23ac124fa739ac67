using NetSurv.Cli;
using NetSurv.Cli.Frame;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Cli;

public sealed class FrameTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryCommandHasHelpWithAllItsOptionsAndAnExample() => Assert.All(Help.Verbs(CommandList.Create()), verb =>
    {
        string name = Usage.FullName(verb), help = scratch.Run($"{name["netsurv ".Length..]} --help").Output;
        Assert.All(verb.Options, option => Assert.Contains($"  {option.Name}", help));
        Assert.Contains(name, help[help.IndexOf("\nExample", StringComparison.Ordinal)..]);
    });

    [Fact]
    public void TheVersionIsTheProducts() => Assert.Matches(@"^netsurv \d+\.\d+\.\d+\n$", scratch.Run("--version").Output);

    [Theory]
    [InlineData("pre", "predict")]
    [InlineData("fit pi", "piecewise")]
    [InlineData("fit flexible a.csv --knot", "--knots --knotstvc")]
    [InlineData("fit flexible a.csv --scale o", "odds")]
    [InlineData("predict m.json crude", "crude-disease crude-other")]
    [InlineData("predict m", "")]
    public void CompletesCommandsOptionsAndChoices(string typed, string offered) =>
        Assert.Equal(offered, scratch.Run($"completion -- {typed}").Output.Trim().Replace('\n', ' '));

    [Theory]
    [InlineData("fit", "one of: flexible")]
    [InlineData("predcit", "Did you mean predict?")]
    [InlineData("fit flexible --time t", "DATA is missing")]
    [InlineData("fit flexible a.csv --time --event dead", "--time needs a value")]
    [InlineData("fit flexible a.csv --covariates age + sex", "quotes")]
    [InlineData("fit flexible ~/a.csv --time t --event d", "a.csv")]
    [InlineData("fit flexible a.csv @~/none.args", "none.args")]
    [InlineData("fit flexible a.csv --save ~/no/m.json", "folder does not exist")]
    [InlineData("fit flexible a.csv --threads 0", "--threads")]
    [InlineData("completion tcsh", "bash, zsh")]
    public void BadUsageSaysWhatToDo(string line, string message) => scratch.Refuses(line, message);

    [Fact]
    public void ArgumentFilesAreQuotedAsInAShell()
    {
        Assert.Equal(
            ["--where", "site == \"a #1\"", "--df", "3"],
            ArgumentFile.SplitWords("# comment\r\n--where 'site == \"a #1\"' \\\n--df 3 # more", "a.args"));
        Assert.Equal(["it's \"x\""], ArgumentFile.SplitWords(Words.Quote("it's \"x\""), "a.args"));
        scratch.Refuses($"describe @{scratch.Write("loop.args", $"'@{scratch.PathOf("loop.args")}'")}", "includes itself");
    }

    [Fact]
    public void AnInputIsNotOverwrittenThroughALink()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        scratch.Write("a.csv", "x\n1");
        Directory.CreateSymbolicLink(scratch.PathOf("here"), scratch.Folder);
        scratch.Refuses("describe ~/a.csv --out ~/here/a.csv", "would overwrite the input");
    }

    [Fact]
    public void AnOptionMayBeRepeatedWithTheSameValueOnly()
    {
        scratch.Write("a.csv", "time,dead\n1,1\n2,0");
        const string Curve = "curve ~/a.csv --time time --event dead --rounded year";
        Assert.Equal(scratch.Json(Curve).ToString(), scratch.Json($"{Curve} --rounded year").ToString());
        scratch.Refuses($"{Curve} --rounded day", "more than once");
    }

    [Fact]
    public void MessagesCannotSteerTheTerminal()
    {
        scratch.Write("a.csv", "time,dead,\u001b[31mred\n1,1,1");
        Assert.DoesNotContain('\u001b', scratch.Run("fit flexible ~/a.csv --time tim --event dead").Messages);
    }

    [Fact]
    public void AStrayArgumentIsNamed() => scratch.Refuses("describe a.csv stray", "'stray' was not expected", "Put quotes around");
}
