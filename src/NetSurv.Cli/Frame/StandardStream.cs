namespace NetSurv.Cli.Frame;

/// <summary>Standard output or standard error, either of which may be closed, on a full disk, or past a file-size limit.</summary>
internal sealed class StandardStream : Stream
{
    private readonly Stream? stream;
    private readonly bool mayLoseText;

    private StandardStream(Func<Stream> open, bool mayLoseText)
    {
        this.mayLoseText = mayLoseText;
        try
        {
            stream = open();
        }
        catch (Exception error) when (IsFailure(error))
        {
            stream = null;
        }
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Messages that cannot be shown are dropped: the result and the exit code still stand.</summary>
    public static StandardStream ForMessages(Func<Stream> open) => new(open, mayLoseText: true);

    /// <summary>A result that cannot be written is an <see cref="IOException"/>.</summary>
    public static StandardStream ForResults(Func<Stream> open) => new(open, mayLoseText: false);

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            (stream ?? throw new IOException("it is closed")).Write(buffer);
        }
        catch (Exception error) when (IsFailure(error))
        {
            if (!mayLoseText)
                throw new IOException($"Cannot write to standard output: {Reason(error)}.", error);
        }
    }

    /// <summary>The console's streams have no buffer.</summary>
    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>The runtime reports a closed stream as a lack of permission, and a file-size limit as an argument out of range.</summary>
    private static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static string Reason(Exception error) => error switch
    {
        UnauthorizedAccessException => "it is closed",
        ArgumentOutOfRangeException => "the limit on the size of a file is reached",
        _ => error.Message.TrimEnd('.'),
    };
}
