using System.Diagnostics;
using System.Runtime.Versioning;
using NetSurv.IO;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.IO;

/// <summary>These run alone, since abandoning writes would hit those of other tests.</summary>
[CollectionDefinition(nameof(AtomicFileTests), DisableParallelization = true)]
[Collection(nameof(AtomicFileTests))]
public sealed class AtomicFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFailedOrAbandonedWriteLeavesTheOldFileAndNothingElse(bool abandoned)
    {
        string path = scratch.Write("r.csv", "old");
        Assert.Throws<OperationCanceledException>(() => AtomicFile.Write(path, stream =>
        {
            stream.WriteByte(1);
            if (abandoned)
                AtomicFile.DiscardUnfinished();
            Assert.Equal(abandoned ? 1 : 2, Directory.GetFiles(scratch.Folder).Length);
            throw new OperationCanceledException();
        }));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    public void AnAbsentFolderIsNamed() =>
        Assert.Contains(
            "folder does not exist", Assert.Throws<InputException>(() => AtomicFile.Write(scratch.PathOf("no/r.csv"), _ => { })).Message);

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void LinksAndPermissionsSurvive()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs Unix links and modes.");
        string path = scratch.Write("r.csv", "old"), link = File.CreateSymbolicLink(scratch.PathOf("link.csv"), "r.csv").FullName;
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        AtomicFile.Write(link, stream => stream.Write("new"u8));
        Assert.Equal("new", File.ReadAllText(path));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
        Assert.Equal("r.csv", new FileInfo(link).LinkTarget);
    }

    [Fact]
    public async Task APipeIsWrittenAndReadInPlace()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a named pipe.");
        string pipe = scratch.PathOf("pipe");
        using (var make = Process.Start("mkfifo", [pipe]))
            await make.WaitForExitAsync();
        var reading = Task.Run(() => DataFile.Read(pipe));
        await Task.Run(() => AtomicFile.Write(pipe, stream => stream.Write("a\n1\n2\n"u8))).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(2, (await reading.WaitAsync(TimeSpan.FromMinutes(1))).RowCount);
        Assert.Equal(0, new FileInfo(pipe).Length);
    }
}
