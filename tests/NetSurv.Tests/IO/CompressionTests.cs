using NetSurv.IO;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class CompressionTests
{
    private const string Text = "age,sex\n62,male\n70,female\n";

    /// <summary>The text, as the programs gzip, bzip2, xz and zstd compress it.</summary>
    public static TheoryData<string> Samples =>
    [
        "H4sIAAAAAAAAA0tMT9UpTq3gMjPSyU3MSeUyN9BJSwWzAJjEUU8aAAAA",
        "QlpoMTFBWSZTWawFypwAAAVZgAAQAARRgCOGCEAgACGmo0aNPKEAAB8E6xVbhBBJpwbJ+LuSKcKEhWAuVOA=",
        "/Td6WFoAAAFpIt42AgAhAQwAAACPmEGcAQAZYWdlLHNleAo2MixtYWxlCjcwLGZlbWFsZQoAAACYxFFPAAEuGn1F49aQQpkNAQAAAAABWVo=",
        "KLUv/QRY0QAAYWdlLHNleAo2MixtYWxlCjcwLGZlbWFsZQrSv2mO",
    ];

    private static string Undo(byte[] bytes)
    {
        using var plain = Compression.Undo(Input(bytes), RunContext.Default);
        return System.Text.Encoding.UTF8.GetString(plain.Head(1000));
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void EveryPartOfAJoinedFileIsRead(string sample)
    {
        byte[] file = Convert.FromBase64String(sample);
        Assert.Equal(Text, Undo(file));
        Assert.Equal(Text + Text, Undo([.. file, .. file]));
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void AFileCutAnywhereIsRefused(string sample)
    {
        byte[] file = Convert.FromBase64String(sample);
        for (int length = 10; length < file.Length; length++)
            Refused(() => Undo(file[..length]), "cannot be read as");
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void AChangedBitIsRefusedOrChangesNothing(string sample)
    {
        for (int at = 10; at < Convert.FromBase64String(sample).Length; at++)
        {
            byte[] file = Convert.FromBase64String(sample);
            file[at] ^= 4;
            var error = Record.Exception(() => Assert.Equal(Text, Undo(file)));
            Assert.True(error is null or InputException, $"Byte {at}: {error}");
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10_000)]
    public void ZerosAfterGzipArePadding(int zeros) => Assert.Equal(Text, Undo([.. Gzip(Utf8(Text)), .. new byte[zeros]]));
}
