using System.Text;
using System.Text.Json;

namespace NetSurv.IO;

/// <summary>What a model file says about itself, and where its model stands among its bytes. Other fields are ignored.</summary>
internal sealed record Header(string? Format, string? Version, string? Checksum, Range? Body)
{
    /// <exception cref="JsonException">The file is not whole JSON.</exception>
    public static Header Of(ReadOnlySpan<byte> file)
    {
        var header = new Header(null, null, null, null);
        var reader = new Utf8JsonReader(file);
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
            return header;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string field = reader.GetString()!;
            reader.Read();
            int start = (int)reader.TokenStartIndex;
            string? value = reader.TokenType == JsonTokenType.String ? reader.GetString() : Encoding.UTF8.GetString(reader.ValueSpan);
            reader.Skip();
            header = field switch
            {
                "format" => header with { Format = value },
                "version" => header with { Version = value },
                "checksum" => header with { Checksum = value },
                "model" => header with { Body = start..(int)reader.BytesConsumed },
                _ => header,
            };
        }
        return header;
    }
}
