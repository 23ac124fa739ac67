using System.Text;
using System.Text.RegularExpressions;

namespace NetSurv.IO;

/// <summary>What saveRDS(), save() and serialize() write, once it is decompressed: a header, and then one object.</summary>
internal sealed partial class RFile
{
    /// <summary>A workspace starts with a line such as RDX3.</summary>
    private const int WorkspaceMarkLength = 5;

    private readonly Encoding? native;

    public RFile(ReadJob job)
    {
        Job = job;
        ReadOnlySpan<byte> head = Input.Head(WorkspaceMarkLength + 1);
        IsWorkspace = head.StartsWith("RD"u8);
        int start = IsWorkspace ? WorkspaceMarkLength : 0;
        InputException.RefuseIf(head[start] == 'A', Code.UnsupportedFile,
            $"{Input.Name} is an R file saved with ascii = TRUE, which cannot be read. Save it again without that.");
        BigEndian = head[start] == 'X';

        // After the line that names the format come its version, the writer's version of R, and the least that a reader needs.
        var cursor = new RCursor(this, start + 2);
        int version = cursor.Integer();
        cursor.Skip(2, sizeof(int));
        string? writersEncoding = version == 3 ? Encoding.ASCII.GetString(cursor.Bytes(cursor.Integer())) : null;
        native = job.Decoder.Named ?? TextDecoder.TryFind(writersEncoding);
        Root = new RParser(this, cursor).Read();
    }

    public ReadJob Job { get; }

    public InputFile Input => Job.File;

    public bool BigEndian { get; }

    /// <summary>Whether save() wrote it. <see cref="Root"/> is then a list of the named objects.</summary>
    public bool IsWorkspace { get; }

    public RObject Root { get; }

    /// <summary>Whether unmarked text is taken as UTF-8: also if the writer ran in the C locale, or did not name its encoding.</summary>
    public bool NativeIsUtf8 => native is null or UTF8Encoding or ASCIIEncoding;

    public static bool StartsWithSignature(ReadOnlySpan<byte> head) => Signature().IsMatch(Encoding.Latin1.GetString(head));

    public string Decode(ReadOnlySpan<byte> bytes, REncoding encoding) => encoding switch
    {
        // R reads Latin-1 as Windows-1252.
        REncoding.Latin1 => TextDecoder.Windows1252.GetString(bytes),
        REncoding.Native when !NativeIsUtf8 => native!.GetString(bytes),
        _ => Job.Decoder.DecodeUnmarked(bytes),
    };

    public InputException Damaged(string detail) => FileFormats.Damaged(Input, "R data", detail);

    [GeneratedRegex(@"\A(RD[XBA][23]\n)?(X\n\x00{3}[\x02\x03]|B\n[\x02\x03]\x00{3}|A\n[23]\n[0-9]{6}\n[0-9]{6}\n)")]
    private static partial Regex Signature();
}
