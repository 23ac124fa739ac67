using System.Text.RegularExpressions;

namespace NetSurv.Population;

/// <summary>Sex is the one key that matches by meaning and not by spelling.</summary>
internal static partial class Sex
{
    public const string Key = "sex";
    public const string Male = "male";
    public const string Female = "female";

    /// <summary>In place of a sex, for both together.</summary>
    public const string Both = "total";

    public static bool IsKey(string name) => name.Equals(Key, StringComparison.OrdinalIgnoreCase);

    /// <summary><see cref="Male"/>, <see cref="Female"/>, or null for any other value.</summary>
    public static string? Meaning(string value) => Word(value) switch
    {
        "1" or "M" or "MALE" or "MALES" or "MAN" or "MEN" or "MLE" or "MANNLICH" or "MANNLICHES"
            or "MAENNLICH" or "MANNER" or "MAENNER" or "MANN"
            or "HOMME" or "HOMMES" or "MASCULIN" or "HOMBRE" or "HOMBRES" or "VARON" or "VARONES" or "MASCULINO" or "HOMENS"
            or "MASCHI" or "MASCHIO" or "UOMINI" or "MANNEN" or "MENN" or "MAEND" or "MIEHET" or "MEZCZYZNI" or "MUZI" or "MOSKI"
            or "HOMEM" or "UOMO" or "MASCHILE" or "MAND" or "MIES" or "MEZCZYZNA" or "MUZ" => Male,
        "2" or "F" or "W" or "K" or "FEMALE" or "FEMALES" or "WOMAN" or "WOMEN" or "FMLE" or "WEIBLICH" or "WEIBLICHES" or "FRAUEN"
            or "FRAU" or "FEMME" or "FEMMES" or "FEMININ" or "MUJER" or "MUJERES" or "FEMENINO" or "FEMININO" or "MULHERES"
            or "FEMMINE" or "FEMMINA" or "DONNE" or "VROUWEN" or "KVINNOR" or "KVINNER" or "KVINDER" or "NAISET" or "KOBIETY"
            or "ZENY" or "ZENSKE" or "MULHER" or "DONNA" or "FEMMINILE" or "VROUW" or "KVINNA" or "KVINNE" or "KVINDE" or "NAINEN"
            or "KOBIETA" or "ZENA" => Female,
        _ => null,
    };

    public static bool MeansBoth(string value) => Word(value) is "TOTAL" or "BOTH" or "BOTH SEXES" or "BTSX" or "PERSONS" or "UNISEX"
        or "INSGESAMT" or "GESAMT" or "ZUSAMMEN" or "ENSEMBLE" or "AMBOS" or "AMBOS SEXOS" or "TOTALE" or "TOTAAL" or "TOTALT";

    /// <summary>Beside H for hombre or V for varón, M is mujer. Beside V for vrouw it is man. So the letters do not tell.</summary>
    public static bool HasAmbiguousLetters(IReadOnlyCollection<string> values) =>
        values.Any(value => Word(value) is "M") && values.Any(value => Word(value) is "H" or "V");

    /// <summary>Without the code before a label. Statistics offices write "F:Females", and Stata's numlabel "2. Female".</summary>
    private static string Word(string value)
    {
        string word = value[(value.LastIndexOf(':') + 1)..].Trim();
        return PlainText.Fold(LeadingCode().Replace(word, ""));
    }

    [GeneratedRegex(@"\A[\[(]?[0-9][ .=)\]-]+(?=\p{L})")]
    private static partial Regex LeadingCode();
}
