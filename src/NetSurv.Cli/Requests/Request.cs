using System.Text.Json;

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
    Dictionary<string, byte[]> Inputs,
    string[] Outputs,
    Dictionary<string, string> Names,
    bool WantsText)
{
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

    private static byte[] ReadBytes(Stream input, JsonProperty file)
    {
        long length = file.Value.GetInt64();
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        Limits.Check(
            length, Array.MaxLength, $"The size of {file.Name} in bytes", "Pass only the columns that you need, or a file's name.");
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        input.ReadExactly(bytes);
        return bytes;
    }

    private static string TextOf(JsonElement value) => value.GetString() ?? throw new FormatException("It has null in place of a text.");

    private static string[] Texts(JsonElement header, string name) =>
        header.TryGetProperty(name, out var list) ? [.. list.EnumerateArray().Select(TextOf)] : [];

    private static JsonProperty[] Members(JsonElement header, string name) =>
        header.TryGetProperty(name, out var members) ? [.. members.EnumerateObject()] : [];
}
