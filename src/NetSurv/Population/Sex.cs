namespace NetSurv.Population;

/// <summary>Sex is the one key that matches by meaning and not by spelling.</summary>
internal static class Sex
{
    public const string Key = "sex";
    public const string Male = "male";
    public const string Female = "female";

    public static bool IsKey(string name) => name.Equals(Key, StringComparison.OrdinalIgnoreCase);

    /// <summary><see cref="Male"/>, <see cref="Female"/>, or null for any other value.</summary>
    public static string? Meaning(string value) => value.Trim().ToUpperInvariant() switch
    {
        "1" or "M" or "MALE" or "MALES" or "MAN" or "MEN" => Male,
        "2" or "F" or "FEMALE" or "FEMALES" or "WOMAN" or "WOMEN" => Female,
        _ => null,
    };
}
