namespace NetSurv.IO;

/// <summary>Bytes that several threads can read at any offset: a file, or a copy of a pipe or of decompressed data.</summary>
internal sealed class InputFile(string name, Stream stream) : IDisposable
{
    /// <summary>A larger copy goes to a private temporary file, so that memory is left for the columns.</summary>
    private const int MostInMemory = 1 << 26;

    private readonly Microsoft.Win32.SafeHandles.SafeFileHandle? handle = (stream as FileStream)?.SafeFileHandle;

    public string Name => name;

    public long Length { get; } = stream.Length;

    /// <summary>The most that this file may decompress to.</summary>
    public long MostDecompressed => Math.Max(Limits.DecompressedBytes, Limits.CompressionRatio * Length);

    /// <summary>The file's content, decompressed if it is compressed.</summary>
    public static InputFile Open(string path, RunContext run)
    {
        var stored = OpenAsStored(path, run);
        if (!Compression.IsUsedBy(stored))
            return stored;
        using (stored)
            return Compression.Undo(stored, run);
    }

    /// <summary>Copies a stream that can be read only once, checking its size as it grows.</summary>
    public static InputFile Copy(string name, Stream source, RunContext run, Action<long>? checkSize = null)
    {
        Stream copy = new MemoryStream();
        try
        {
            var buffer = new byte[1 << 16];
            long size = 0;
            for (int count = source.Read(buffer, 0, buffer.Length); count > 0; count = source.Read(buffer, 0, buffer.Length))
            {
                run.Cancellation.ThrowIfCancellationRequested();
                size += count;
                checkSize?.Invoke(size);
                if (size > MostInMemory && copy is MemoryStream memory)
                {
                    copy = TemporaryFile();
                    memory.WriteTo(copy);
                }
                copy.Write(buffer, 0, count);
                run.Report($"Receiving {name}", size >> 20);
            }
            copy.Flush();
            return new(name, copy);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>Fills the buffer, or as much of it as the file has.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(Length - offset, 0, buffer.Length)];
        if (handle is null)
        {
            lock (stream)
                From(Math.Min(offset, Length)).ReadExactly(buffer);
            return buffer.Length;
        }
        for (int done = 0; done < buffer.Length;)
        {
            int count = RandomAccess.Read(handle, buffer[done..], offset + done);
            done += count > 0 ? count : throw Changed();
        }
        return buffer.Length;
    }

    public byte[] Head(int count)
    {
        var head = new byte[Math.Min(count, Length)];
        Read(0, head);
        return head;
    }

    /// <summary>The stream itself, for one reader at a time.</summary>
    public Stream From(long offset)
    {
        stream.Position = offset;
        return stream;
    }

    public void CheckDecompressed(long size)
    {
        if (size > MostDecompressed)
        {
            Limits.Check(
                size, MostDecompressed, $"The decompressed size of {name} in bytes", "If the file is sound, save it uncompressed.");
        }
    }

    public InputException Changed() => new(Code.CannotRead, $"{name} changed while it was being read. Try again once it is complete.");

    public void Dispose() => stream.Dispose();

    private static InputFile OpenAsStored(string path, RunContext run)
    {
        if (Attachments.Read(path) is { } attached)
            return new(path, attached);
        if (path == "-")
        {
            InputException.RefuseIf(
                !Console.IsInputRedirected, Code.NoSuchFile, "The file name - means standard input, but nothing is piped in.");
            return Copy("standard input", Console.OpenStandardInput(), run);
        }
        InputException.RefuseIf(Directory.Exists(path), Code.NoSuchFile, $"{path} is a folder. Name a file.");
        InputException.RefuseIf(
            !File.Exists(path), Code.NoSuchFile, $"There is no file {(path.Length == 0 ? "with an empty name" : path)}.");
        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (stream.CanSeek)
                return new(path, stream);
            using (stream)
                return Copy(path, stream, run);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                Code.CannotRead, $"Cannot read {path}: {(error is IOException ? error.Message : "permission is denied.")}", error);
        }
    }

    private static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, FileOptions.DeleteOnClose);

        // Without a name, it is gone even if the process is killed.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }
}
