using NetSurv.Cli;
using NetSurv.Cli.Frame;

namespace NetSurv.Tests.IO;

public class StandardStreamTests
{
    private static readonly string[] CommandWithANote = ["population", "show", "us", "--at", "sex=male,year=2000,age=70"];

    public static TheoryData<string> Faults => ["closed", "full", "size"];

    private static Failing Open(string fault) => fault == "closed" ? throw new UnauthorizedAccessException() : new Failing(fault);

    [Theory]
    [MemberData(nameof(Faults))]
    public void MessagesThatCannotBeShownChangeNeitherTheResultNorTheExitCode(string fault)
    {
        using var output = new MemoryStream();
        using var messages = new StreamWriter(StandardStream.ForMessages(() => Open(fault))) { AutoFlush = true };
        Assert.Equal(ExitCode.Done, Application.Run(CommandWithANote, new(output, messages)));
        Assert.Contains("0.0307", System.Text.Encoding.UTF8.GetString(output.ToArray()));
        Assert.Equal(ExitCode.BadInput, Application.Run(["describe", "absent.csv"], new(output, messages)));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void AResultThatCannotBeWrittenIsAnError(string fault)
    {
        using var messages = new StringWriter();
        Assert.Equal(ExitCode.BadInput, Application.Run(CommandWithANote, new(StandardStream.ForResults(() => Open(fault)), messages)));
        Assert.Matches($"Cannot write to standard output: .*{fault}", messages.ToString());
    }

    [Fact]
    public void AFileSizeLimitLeavesNoFile()
    {
        using var scratch = new Support.Scratch();
        var error = Assert.Throws<InputException>(() => NetSurv.IO.AtomicFile.Write(scratch.PathOf("a.csv"), _ => Open("size").Write([1])));
        Assert.Contains("limit on the size", error.Message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private sealed class Failing(string fault) : MemoryStream
    {
        /// <summary>A size limit fails as the runtime's own writes do.</summary>
        public override void Write(ReadOnlySpan<byte> buffer) => Fail(buffer.Length);

        private void Fail(long value) =>
            throw (fault == "full" ? new IOException("The disk is full.") : new ArgumentOutOfRangeException(nameof(value)));
    }
}
