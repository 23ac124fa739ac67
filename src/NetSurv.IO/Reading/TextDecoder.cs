using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace NetSurv.IO;

/// <summary>Decodes text in the encoding that was named, or else as UTF-8 where it is valid and Windows-1252 where it is not.</summary>
internal sealed class TextDecoder(string? name)
{
    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public Encoding? Named { get; } = name is null ? null : TryFind(name) ?? throw new InputException(
        Code.InvalidOption, $"⟦Encoding⟧ {name} is not known. Give a name such as utf-8, windows-1250, latin1 or shift_jis.");

    /// <summary>Whether any text was taken for Windows-1252.</summary>
    public bool Guessed { get; private set; }

    public string Decode(ReadOnlySpan<byte> bytes) => Named?.GetString(bytes) ?? DecodeUnmarked(bytes);

    public string DecodeUnmarked(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        Guessed = true;
        var windows = Windows1252;
        var text = new StringBuilder();
        for (int used; !bytes.IsEmpty; bytes = bytes[used..])
        {
            text.Append(Rune.DecodeFromUtf8(bytes, out var letter, out used) == OperationStatus.Done
                ? letter.ToString()
                : windows.GetString(bytes[..used]));
        }

        return text.ToString();
    }

    /// <summary>The encoding with this name or code page, or null if there is none.</summary>
    public static Encoding? TryFind(string? name)
    {
        if (string.IsNullOrEmpty(name))
            return null;
        string digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        string usualName = name.Replace("utf8", "utf-8", StringComparison.OrdinalIgnoreCase)
            .Replace("iso8859", "iso-8859", StringComparison.OrdinalIgnoreCase);
        try
        {
            return int.TryParse(digits, CultureInfo.InvariantCulture, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(usualName) ?? Encoding.GetEncoding(usualName);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
