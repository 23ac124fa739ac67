using System.Text.Json;
using NetSurv.Numerics;

namespace NetSurv.Cli.Requests;

/// <summary>A command as data: one line of JSON, and then the bytes of its attachments. docs/requests.md describes it.</summary>
/// <param name="Command">The command's words, such as "fit" and "flexible".</param>
/// <param name="Arguments">Its positional arguments.</param>
/// <param name="Options">Its options, named in snake case.</param>
/// <param name="Inputs">The attachments that it may read.</param>
/// <param name="Outputs">The file names whose content goes into the answer.</param>
/// <param name="Names">What the caller calls some options, where that is not their name here.</param>
/// <param name="WantsText">Whether the answer should have the result as text too.</param>
internal sealed record Request(
    string[] Command,
    string[] Arguments,
    JsonProperty[] Options,
    Dictionary<string, ArraySegment<byte>> Inputs,
    string[] Outputs,
    Dictionary<string, string> Names,
    bool WantsText)
{
    public const int FirstBufferBytes = 1 << 26;

    private static readonly string[] Fields = ["command", "arguments", "options", "inputs", "outputs", "names", "text"];

    public static Request Read(Stream input)
    {
        try
        {
            var buffered = new BufferedStream(input, 1 << 16);
            var header = JsonElement.Parse(ReadLine(buffered));
            string? unknown = header.EnumerateObject().Select(field => field.Name).Except(Fields).FirstOrDefault();
            if (unknown is not null)
                throw new FormatException($"It has the unknown field {unknown}.");
            return new(
                TextOf(header.GetProperty("command")).Split(' '),
                Texts(header, "arguments"),
                Members(header, "options"),
                Members(header, "inputs").ToDictionary(file => file.Name, file => ReadBytes(buffered, file)),
                Texts(header, "outputs"),
                Members(header, "names").ToDictionary(name => name.Name, name => TextOf(name.Value)),
                header.TryGetProperty("text", out var text) && text.GetBoolean());
        }
        catch (Exception error) when (
            error is JsonException or FormatException or InvalidOperationException or KeyNotFoundException or ArgumentException
                or EndOfStreamException)
        {
            throw new InputException(Code.Usage, $"The request on standard input cannot be read. {error.Message}", error);
        }
    }

    private static byte[] ReadLine(Stream input)
    {
        List<byte> line = [];
        for (int next = input.ReadByte(); next is not ('\n' or -1); next = input.ReadByte())
        {
            line.Add((byte)next);
            if (line.Count > Limits.LineBytes)
                throw new FormatException($"Its first line is longer than {Words.Count(Limits.LineBytes)} bytes.");
        }
        return [.. line];
    }

    private static ArraySegment<byte> ReadBytes(Stream input, JsonProperty file)
    {
        if (file.Value.ValueKind == JsonValueKind.Null)
            return ReadToEnd(input, file.Name);
        long length = file.Value.GetInt64();
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        CheckSize(length, file.Name);
        byte[] bytes = HugePages.Allocate<byte>((int)length);
        input.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>For a caller that makes an input as it sends it. The part of the buffer that is never touched costs nothing.</summary>
    private static ArraySegment<byte> ReadToEnd(Stream input, string name)
    {
        byte[] bytes = HugePages.Allocate<byte>(FirstBufferBytes);
        int length = input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        while (length == bytes.Length)
        {
            CheckSize(length + 1L, name);
            byte[] larger = HugePages.Allocate<byte>((int)Math.Min(2L * length, Array.MaxLength));
            bytes.CopyTo(larger, 0);
            bytes = larger;
            length += input.ReadAtLeast(bytes.AsSpan(length), bytes.Length - length, throwOnEndOfStream: false);
        }
        return new(bytes, 0, length);
    }

    private static void CheckSize(long bytes, string name) =>
        Limits.Check(bytes, Array.MaxLength, $"The size of {name} in bytes", "Pass only the columns that you need, or a file's name.");

    private static string TextOf(JsonElement value) => value.GetString() ?? throw new FormatException("It has null in place of a text.");

    private static string[] Texts(JsonElement header, string name) =>
        header.TryGetProperty(name, out var list) ? [.. list.EnumerateArray().Select(TextOf)] : [];

    private static JsonProperty[] Members(JsonElement header, string name) =>
        header.TryGetProperty(name, out var members) ? [.. members.EnumerateObject()] : [];
}
