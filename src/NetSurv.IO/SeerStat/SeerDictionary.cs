using System.Globalization;
using System.Text;

namespace NetSurv.IO;

/// <summary>The .dic file that SEER*Stat writes beside an export: sections in brackets, each with lines of key=value.</summary>
internal sealed class SeerDictionary
{
    private const int MostBytes = 50_000_000;

    private readonly Dictionary<string, Dictionary<string, string>> sections = new(StringComparer.OrdinalIgnoreCase);

    public SeerDictionary(InputFile file)
    {
        FileName = file.Name;
        Limits.Check(file.Length, MostBytes, $"The size of the dictionary {FileName} in bytes", "Check that SEER*Stat wrote it.");
        Dictionary<string, string> section = [];
        foreach (string line in new TextDecoder(null).Decode(file.Head(MostBytes)).Split('\n', '\r').Select(TypedText.Clean))
        {
            if (line is ['[', .. var name, ']'])
            {
                section = new(StringComparer.OrdinalIgnoreCase);
                sections[name] = section;
            }
            else if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                section[key] = value is ['"', .. var quoted, '"'] ? quoted : value;
            }
        }
    }

    public string FileName { get; }

    public bool HasRowOfNames => Option("Variable names included") is "TRUE";

    /// <summary>Whether the export has codes, and not their labels.</summary>
    public bool HasCodes => Option("Variable format") is "NUMERIC";

    public char Delimiter => Option("Field delimiter") switch
    {
        "COMMA" => ',',
        "SEMI-COLON" or "SEMICOLON" => ';',
        "SPACE" => ' ',
        _ => '\t',
    };

    public static bool StartsWithSignature(ReadOnlySpan<byte> head)
    {
        string start = Encoding.UTF8.GetString(head).TrimStart('\ufeff');
        return start.StartsWith("[System]", StringComparison.Ordinal) && start.Contains("Output filename=", StringComparison.Ordinal);
    }

    /// <summary>The dictionary at this path, or null if there is no such file or it is not SEER*Stat's.</summary>
    public static SeerDictionary? At(string path)
    {
        // A pipe has no length, and must not be read twice.
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return null;
        try
        {
            using var file = new InputFile(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return StartsWithSignature(file.Head(FileFormats.HeadLength)) ? new(file) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The dictionary with the same name as a data file, which may be compressed: cases.dic for cases.txt.gz.</summary>
    public static SeerDictionary? Beside(string dataPath)
    {
        int extension = dataPath.EndsWith(".txt.gz", StringComparison.OrdinalIgnoreCase) ? 7 : Path.GetExtension(dataPath).Length;
        var dictionary = extension == 0 ? null : At(dataPath[..^extension] + ".dic");
        return dictionary?.DataPath() is { } own && Path.GetFullPath(own) == Path.GetFullPath(dataPath) ? dictionary : null;
    }

    /// <summary>
    /// The export, which is looked for only in the dictionary's own folder: first under the dictionary's name, since both may
    /// have been renamed, and then under the name that it records. Null if it is not there.
    /// </summary>
    public string? DataPath()
    {
        string folder = Path.GetDirectoryName(FileName) ?? "";
        string stem = Path.GetFileNameWithoutExtension(FileName);
        string[] names = [stem + Path.GetExtension(RecordedName), RecordedName, stem + ".txt", stem + ".txt.gz", stem + ".gz"];
        return names.Select(name => Path.Join(folder, name)).FirstOrDefault(path => path != FileName && File.Exists(path));
    }

    /// <summary>The export's name, without the folder of the computer that wrote it.</summary>
    public string RecordedName => (sections.GetValueOrDefault("System")?.GetValueOrDefault("Output filename") ?? "").Split('\\', '/')[^1];

    public string[] ColumnNames()
    {
        var pages = sections.Where(section => section.Value.GetValueOrDefault("Var1Name") is { Length: > 0 }).ToList();
        InputException.RefuseIf(
            pages.Count == 0, Code.DamagedFile, $"The dictionary {FileName} lists no variables. Export the data again.");
        InputException.RefuseIf(pages.Count > 1, Code.UnsupportedFile,
            $"The export of {FileName} has several kinds of page ({Words.List(pages.Select(page => page.Key))}). Export one at a time.");
        List<string> names = [];
        while (pages[0].Value.TryGetValue($"Var{names.Count + 1}Name", out string? name) && name.Length > 0)
            names.Add(name);
        return [.. names];
    }

    public Dictionary<double, string> Labels(string column)
    {
        Dictionary<double, string> labels = [];
        foreach (var (key, label) in sections.GetValueOrDefault($"Format={column}") ?? [])
        {
            if (double.TryParse(key, CultureInfo.InvariantCulture, out double code) && double.IsFinite(code) && label.Length > 0)
                labels[code] = label;
        }
        return labels;
    }

    private string? Option(string name) => sections.GetValueOrDefault("Export Options")?.GetValueOrDefault(name)?.ToUpperInvariant();
}
