using System.Globalization;
using System.Text.Json;

namespace NetSurv.IO;

/// <summary>64-bit FNV-1a over the values of JSON's tokens, so that indenting a file or changing its line ends does no harm.</summary>
internal static class Checksum
{
    private const ulong Start = 0xCBF29CE484222325;
    private const ulong Prime = 0x100000001B3;

    public static string Of(ReadOnlySpan<byte> json)
    {
        ulong hash = Start;
        var reader = new Utf8JsonReader(json);
        while (reader.Read())
        {
            hash = Mix(hash, (ulong)reader.TokenType);
            if (reader.TokenType == JsonTokenType.Number)
            {
                // Adding zero turns -0 into 0.
                hash = Mix(hash, BitConverter.DoubleToUInt64Bits(reader.GetDouble() + 0.0));
            }
            else if (reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName)
            {
                foreach (char letter in reader.GetString()!)
                    hash = Mix(hash, letter);
            }

            // Multiplying carries a change upwards only; this brings the high bits, such as a sign, back down.
            hash ^= hash >> 32;
        }
        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }

    private static ulong Mix(ulong hash, ulong value) => (hash ^ value) * Prime;
}
