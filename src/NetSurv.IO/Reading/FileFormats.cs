namespace NetSurv.IO;

internal enum FileFormat
{
    Text,
    Stata,
    Workbook,
    Parquet,
    Sas,
    SasTransport,
    Spss,
    SpssPortable,
    R,
    SeerDictionary,
    Frame,
}

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FileFormats
{
    /// <summary>Every signature lies within so many bytes.</summary>
    public const int HeadLength = 512;

    public static FileFormat Detect(InputFile file)
    {
        ReadOnlySpan<byte> head = file.Head(HeadLength);
        InputException.RefuseIf(head.IsEmpty, Code.NoRows, $"{file.Name} is empty.");

        // A frame starts as JSON does, which is otherwise refused.
        if (head.StartsWith(FrameReader.Signature))
            return FileFormat.Frame;

        ForeignFormats.Refuse(file.Name, head);
        return head switch
        {
            [>= 102 and <= 116, 1 or 2, 1, ..] => FileFormat.Stata,
            _ when head.StartsWith("<stata_dta>"u8) => FileFormat.Stata,
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => FileFormat.Workbook,
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15 or 0, ..] => FileFormat.Parquet,
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60, ..] => FileFormat.Sas,
            _ when head.StartsWith("HEADER RECORD*******LIB"u8) => FileFormat.SasTransport,
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => FileFormat.Spss,
            _ when RFile.StartsWithSignature(head) => FileFormat.R,
            _ when head.IndexOf("SPSSPORT"u8) >= 456 => FileFormat.SpssPortable,
            _ when SeerDictionary.StartsWithSignature(head) => FileFormat.SeerDictionary,
            _ => FileFormat.Text,
        };
    }

    public static InputException Damaged(InputFile file, string format, string detail, Exception? cause = null) =>
        new(Code.DamagedFile, $"{file.Name} cannot be read as {format}: {detail.TrimEnd('.')}. " +
            "It may be damaged or cut short; save or copy it again.", cause);

    /// <summary>Another party's reader may throw anything at a damaged file.</summary>
    public static bool IsReaderFailure(Exception error) => error is not (InputException or OperationCanceledException);
}
