using System.Text;
using System.Text.Json;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>
/// Saves and opens models: versioned, self-contained JSON with the options, bases, coefficients, covariance and life table.
/// </summary>
public static class ModelFile
{
    private const string Format = "netsurv-model";
    private const int Version = 1;
    private const int MostBytes = 1 << 30;

    /// <summary>Writes the file, whole or not at all.</summary>
    public static void Save(Model model, string path) => AtomicFile.Write(path, stream => Write(model, stream));

    /// <summary>Writes to a stream, which is left open.</summary>
    public static void Write(Model model, Stream stream)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(model.State, ModelJson.Default.ModelState);
        stream.Write(Encoding.UTF8.GetBytes(
            $"{{\"format\": \"{Format}\", \"version\": {Version}, \"writtenBy\": \"netsurv {Product.Version}\", \"checksum\": " +
                $"\"{Checksum(body)}\",\n\"model\": "));
        stream.Write(body);
        stream.Write("}\n"u8);
    }

    /// <summary>Opens a file that this or any earlier release saved.</summary>
    /// <exception cref="InputException">It is missing, cut short, edited, or from a newer release.</exception>
    public static Model Load(string path)
    {
        if (Attachments.Read(path) is { } attached)
            return Read(attached, path);
        InputException.RefuseIf(
            !File.Exists(path), Code.NoSuchFile, $"There is no model file {path}. Make one with 'netsurv fit ... ⟦Save⟧ {path}'.");
        using var stream = File.OpenRead(path);
        if (stream.CanSeek)
            Limits.Check(stream.Length, MostBytes, $"The bytes in the model file {path}", "Is it a data file?");
        return Read(stream, path);
    }

    /// <summary>Reads from a stream; the name is for messages.</summary>
    /// <exception cref="InputException">It is cut short, edited, or from a newer release.</exception>
    public static Model Read(Stream stream, string name = "the model")
    {
        using var buffer = new MemoryStream();
        stream.CopyTo(buffer);
        var bytes = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        bytes = bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes;
        try
        {
            return new(JsonSerializer.Deserialize(CheckedBody(bytes, name), ModelJson.Default.ModelState) ?? throw new JsonException());
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or NotSupportedException)
        {
            throw bytes.IndexOf(Encoding.UTF8.GetBytes(Format)) < 0 ? NotAModel(name)
                : new InputException(
                    Code.DamagedFile, $"The model file {name} is cut short or damaged. Copy it again, or refit with ⟦Save⟧.", error);
        }
    }

    private static ReadOnlySpan<byte> CheckedBody(ReadOnlySpan<byte> file, string name)
    {
        var reader = new Utf8JsonReader(file);
        ReadOnlySpan<byte> body = [];
        var header = new Dictionary<string, string?>();
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
            throw NotAModel(name);
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string field = reader.GetString()!;
            reader.Read();
            int start = (int)reader.TokenStartIndex;
            header[field] = reader.TokenType == JsonTokenType.String ? reader.GetString() : Encoding.UTF8.GetString(reader.ValueSpan);
            reader.Skip();
            body = field == "model" ? file[start..(int)reader.BytesConsumed] : body;
        }
        if (header.GetValueOrDefault("format") != Format)
            throw NotAModel(name);
        if (!int.TryParse(header.GetValueOrDefault("version"), out int version) || version < 1 || body.IsEmpty && version == Version)
            throw new JsonException();
        InputException.RefuseIf(
            version > Version,
            Code.UnsupportedFile,
            $"{name} has model format version {version}, from a newer netsurv; this one reads up to version {Version}. Update netsurv.");
        InputException.RefuseIf(
            header.GetValueOrDefault("checksum") != Checksum(body),
            Code.DamagedFile,
            $"The model file {name} has been edited or damaged since it was saved: its checksum does not match. Refit with ⟦Save⟧.");
        return body;
    }

    private static InputException NotAModel(string name) =>
        new(
            Code.UnsupportedFile,
            $"{name} is not a netsurv model file. A model is made by 'netsurv fit ... ⟦Save⟧ FILE'; ⟦Out⟧ writes only the results.");

    /// <summary>64-bit FNV-1a over the tokens' values, so that indenting the file or changing its line ends does no harm.</summary>
    private static string Checksum(ReadOnlySpan<byte> json)
    {
        const ulong Prime = 0x100000001B3;
        ulong hash = 0xCBF29CE484222325;
        for (var reader = new Utf8JsonReader(json); reader.Read();)
        {
            hash = (hash ^ (ulong)reader.TokenType) * Prime;
            if (reader.TokenType == JsonTokenType.Number)
                hash = (hash ^ BitConverter.DoubleToUInt64Bits(reader.GetDouble() + 0.0)) * Prime;
            else if (reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName)
                hash = reader.GetString()!.Aggregate(hash, (sum, letter) => (sum ^ letter) * Prime);

            // Multiplying carries a change upwards only; this brings the high bits, such as a sign, back down.
            hash ^= hash >> 32;
        }
        return hash.ToString("x16", System.Globalization.CultureInfo.InvariantCulture);
    }
}
