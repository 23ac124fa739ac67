namespace NetSurv.IO;

/// <summary>Writes a file whole or not at all: to a temporary file beside it, which then takes its name.</summary>
internal static class AtomicFile
{
    private static readonly HashSet<string> Unfinished = [];
    private static bool isEnding;

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        if (Attachments.Keep(path, write))
            return;
        InputException.RefuseIf(string.IsNullOrWhiteSpace(path), Code.CannotWrite, "The name of the file to write is empty.");
        InputException.RefuseIf(Directory.Exists(path), Code.CannotWrite, $"Cannot write {path}: it is a folder. Name a file.");
        try
        {
            string target = Path.GetFullPath(path);
            if (!IsDevice(target) && new FileInfo(target).LinkTarget is not null)
                target = File.ResolveLinkTarget(target, returnFinalTarget: true)!.FullName;
            if (!WroteInPlace(target, write))
                Replace(target, write);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || IsSizeLimit(error))
        {
            string reason = error switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist. Create it, or choose another.",
                UnauthorizedAccessException => "permission is denied. Choose another place.",
                ArgumentOutOfRangeException => "the limit on the size of a file is reached. Raise it, or write a smaller result.",
                _ => error.Message,
            };
            throw new InputException(Code.CannotWrite, $"Cannot write {path}: {reason}", error);
        }
    }

    /// <summary>For a process that is about to end: deletes the temporary files of writes under way, and lets no other start.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            isEnding = true;
            DiscardUnfinished();
        }
    }

    public static void DiscardUnfinished()
    {
        lock (Unfinished)
        {
            foreach (string temporary in Unfinished.ToArray())
                Discard(temporary);
        }
    }

    /// <summary>This is how the runtime reports a write past the limit of a process or of a file system.</summary>
    public static bool IsSizeLimit(Exception error) => error is ArgumentOutOfRangeException { ParamName: "value" };

    private static bool IsDevice(string path) =>
        path.StartsWith("/proc/", StringComparison.Ordinal) || path.StartsWith(@"\\.\", StringComparison.Ordinal)
        || (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal));

    /// <summary>Devices and pipes cannot be replaced. Opening the target also refuses a write-protected file.</summary>
    private static bool WroteInPlace(string target, Action<Stream> write)
    {
        if (!IsDevice(target) && !File.Exists(target))
            return false;
        using var stream = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (stream.CanSeek && !IsDevice(target))
            return false;
        if (stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);
        write(stream);
        return true;
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".netsurv-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = Create(temporary))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                write(stream);
            }
            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            Discard(temporary);
        }
    }

    private static FileStream Create(string temporary)
    {
        lock (Unfinished)
        {
            if (isEnding)
                throw new IOException("the program was interrupted.");
            Unfinished.Add(temporary);
            return new(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16);
        }
    }

    private static void Discard(string temporary)
    {
        lock (Unfinished)
        {
            if (Unfinished.Remove(temporary) && File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
