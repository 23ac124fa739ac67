using System.Text;

namespace NetSurv.IO;

/// <summary>A text file's content in UTF-8, from after any byte-order mark to before any last empty lines.</summary>
internal sealed class TextFile : IDisposable
{
    private readonly bool isCopy;

    private TextFile(InputFile content, int start, bool isCopy)
    {
        this.isCopy = isCopy;
        Content = content;
        Start = start;

        // Old files end with the DOS end-of-file mark.
        long from = Math.Max(start, content.Length - 4096);
        Span<byte> tail = stackalloc byte[(int)(content.Length - from)];
        content.Read(from, tail);
        End = from + tail.LastIndexOfAnyExcept("\r\n \x1a"u8) + 1;
    }

    public InputFile Content { get; }

    public long Start { get; }

    public long End { get; }

    public static TextFile Open(ReadJob job)
    {
        // A byte-order mark outranks the option. Without either, a zero beside each letter shows UTF-16.
        (Encoding? encoding, int mark) = job.File.Head(4) switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ when job.Decoder.Named is { } named => (named is UTF8Encoding ? null : named, 0),
            [> 0, 0, > 0, 0] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        if (mark > 0 && job.Decoder.Named is { } other && other.CodePage != (encoding ?? Encoding.UTF8).CodePage)
        {
            throw new InputException(Code.ConflictingOptions,
                $"⟦Encoding⟧ {job.Options.Encoding} contradicts the byte-order mark of {job.File.Name}. Leave it out.");
        }

        if (encoding is null)
            return new(job.File, mark, isCopy: false);
        using var transcoding = Encoding.CreateTranscodingStream(job.File.From(mark), encoding, Encoding.UTF8, leaveOpen: true);
        return new(InputFile.Copy(job.File.Name, transcoding, job.Run), 0, isCopy: true);
    }

    /// <summary>Whole lines from the start, enough of them to go by. Refuses a file that is not text.</summary>
    public byte[] Sample()
    {
        var sample = new byte[SampleLength()];
        Content.Read(Start, sample);
        var start = sample.Take(1024).ToList();
        int controlCharacters = start.Count(letter => letter is < 8 or (> 13 and < 26));
        InputException.RefuseIf(controlCharacters > start.Count / 20 + 1, Code.UnsupportedFile,
            $"{Content.Name} is not text, Stata, Excel, Parquet, SAS, SPSS or R data. Save it as one of those.");
        return sample;
    }

    public void Dispose()
    {
        if (isCopy)
            Content.Dispose();
    }

    private int SampleLength()
    {
        for (int size = 1 << 13; Start + size < End; size *= 4)
        {
            var bytes = new byte[size].AsSpan();
            Content.Read(Start, bytes);
            int whole = bytes[..^1].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            CsvBlocks.CheckLength(Content, whole == 0 ? size : 0, 1);
            int lines = Math.Max(bytes.Count((byte)'\n'), bytes.Count((byte)'\r'));
            if (whole > 0 && (size > Limits.LineBytes || lines >= HeaderRow.SampleRows))
                return bytes[whole - 1] == '\r' && bytes[whole] == '\n' ? whole + 1 : whole;
        }
        return (int)(End - Start);
    }
}
