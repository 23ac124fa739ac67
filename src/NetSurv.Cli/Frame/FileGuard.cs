using NetSurv.IO;

namespace NetSurv.Cli.Frame;

/// <summary>Before any work starts: no output may replace an input or another output, and each must have a folder to go in.</summary>
internal static class FileGuard
{
    private static readonly StringComparer PathComparer = OperatingSystem.IsLinux()
        ? StringComparer.Ordinal
        : StringComparer.OrdinalIgnoreCase;

    public static void Check(IReadOnlyList<string> inputs, IReadOnlyList<(string Option, string Path)> outputs)
    {
        // A SEER*Stat export is two files, of which the user names one.
        if (outputs.Count > 0)
            inputs = [.. inputs, .. inputs.Select(SeerExport.CompanionOf).OfType<string>()];
        var written = new Dictionary<string, string>(PathComparer);
        foreach (var (option, path) in outputs.Where(output => !Attachments.Has(output.Path)))
        {
            InputException.RefuseIf(path.Length == 0, Code.CannotWrite, $"{option} needs a file name.");
            string target = Resolve(path);
            if (inputs.FirstOrDefault(input => input.Length > 0 && PathComparer.Equals(Resolve(input), target)) is { } replaced)
            {
                throw new InputException(
                    Code.WouldOverwrite, $"{option} {path} would overwrite the input {replaced}. Choose another name.");
            }
            if (!written.TryAdd(target, option))
                throw new InputException(Code.WouldOverwrite, $"{written[target]} and {option} both name {path}. Give each its own file.");
            InputException.RefuseIf(Directory.Exists(path), Code.CannotWrite, $"{option} {path} is a folder. Give a file name.");
            InputException.RefuseIf(
                !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))),
                Code.CannotWrite,
                $"{option} {path}: the folder does not exist. Create it first.");
        }
    }

    /// <summary>The full path, with symbolic links followed in every part of it.</summary>
    private static string Resolve(string path, int linksLeft = 40)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;
        string folder = Resolve(parent, linksLeft), resolved = Path.Combine(folder, Path.GetFileName(full));
        return linksLeft > 0 && new FileInfo(resolved).LinkTarget is { } target
            ? Resolve(Path.Combine(folder, target), linksLeft - 1)
            : resolved;
    }
}
