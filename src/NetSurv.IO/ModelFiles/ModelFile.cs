using System.Text;
using System.Text.Json;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>
/// Saves and opens models: versioned, self-contained JSON with the options, bases, coefficients, covariance and life table.
/// A model is written in the oldest version of the format that can hold it, so that earlier releases can open it too.
/// </summary>
public static class ModelFile
{
    private const string Format = "netsurv-model";
    private const int NewestVersion = 2;
    private const int MostBytes = 1 << 30;

    /// <summary>Writes the file, whole or not at all.</summary>
    public static void Save(Model model, string path) => AtomicFile.Write(path, stream => Write(model, stream));

    /// <summary>Writes to a stream, which is left open.</summary>
    public static void Write(Model model, Stream stream)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(StoredModel.From(model.State), StoredJson.Model);
        int version = Layout.Of(body).FirstAddition is null ? 1 : NewestVersion;
        string header = $"\"format\": \"{Format}\", \"version\": {version}, \"writtenBy\": \"netsurv {Product.Version}\"";
        stream.Write(Encoding.UTF8.GetBytes($"{{{header}, \"checksum\": \"{Checksum.Of(body)}\",\n\"model\": "));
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
            !File.Exists(path), Code.NoSuchFile, $"There is no model file {path}. Fit a model and save it there with ⟦Save⟧.");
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
        var file = buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
        if (file.Span.StartsWith(Encoding.UTF8.Preamble))
            file = file[Encoding.UTF8.Preamble.Length..];
        try
        {
            return new(Parse(file, name).Restore(FieldPath.Root));
        }
        catch (ShapeException fault)
        {
            throw new InputException(
                Code.DamagedFile, $"The model file {name} does not describe a valid model: {fault.Message} Refit with ⟦Save⟧.", fault);
        }
    }

    private static StoredModel Parse(ReadOnlyMemory<byte> file, string name)
    {
        try
        {
            var (body, version) = CheckedBody(file, name);
            if (Layout.Of(body).FirstAddition is { } addition)
                addition.Require(version > 1, "is not part of format version 1, which the file says it has");
            return JsonSerializer.Deserialize(body.Span, StoredJson.Model)!;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw file.Span.IndexOf(Encoding.UTF8.GetBytes(Format)) < 0 ? NotAModel(name) : CutShort(name, error);
        }
    }

    private static (ReadOnlyMemory<byte> Body, int Version) CheckedBody(ReadOnlyMemory<byte> file, string name)
    {
        var header = Header.Of(file.Span);
        if (header.Format != Format)
            throw NotAModel(name);
        if (!int.TryParse(header.Version, out int version) || version < 1)
            throw new JsonException("The version is not a whole number from 1 on.");
        InputException.RefuseIf(
            version > NewestVersion,
            Code.UnsupportedFile,
            $"{name} has model format version {version}, from a newer netsurv; this one reads up to version {NewestVersion}. " +
                "Update netsurv.");
        var body = file[header.Body ?? throw new JsonException("There is no model.")];
        InputException.RefuseIf(
            header.Checksum != Checksum.Of(body.Span),
            Code.DamagedFile,
            $"The model file {name} has been edited or damaged since it was saved: its checksum does not match. Refit with ⟦Save⟧.");
        return (body, version);
    }

    private static InputException CutShort(string name, Exception cause) =>
        new(Code.DamagedFile, $"The model file {name} is cut short or damaged. Copy it again, or refit with ⟦Save⟧.", cause);

    private static InputException NotAModel(string name) =>
        new(
            Code.UnsupportedFile,
            $"{name} is not a netsurv model file. A fit writes its model with ⟦Save⟧; ⟦Out⟧ writes only the results.");
}
