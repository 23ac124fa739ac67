using System.Text.RegularExpressions;

namespace NetSurv.Population;

/// <summary>The words that publishers of life tables use, in the main European languages, as <see cref="PlainText"/> folds them.</summary>
internal static partial class LifeTableWords
{
    /// <summary>The words for each key. Alone they name its column; within a longer name they suggest it.</summary>
    private static readonly (LifeTableRole Role, string[] Words)[] KeyWords =
    [
        (LifeTableRole.Age, ["AGE", "AGES", "ALTER", "EDAD", "ETA", "IDADE", "LEEFTIJD", "ALDER", "IKA", "WIEK", "VEK", "STAROST",
            "AGEGROUP", "ALTERSJAHRE", "ALTERSGRUPPE"]),
        (LifeTableRole.Year, ["YEAR", "YR", "PERIOD", "TIME", "JAHR", "ZEIT", "ANNEE", "PERIODE", "ANO", "PERIODO", "ANNO", "JAAR",
            "PERIODEN", "AR", "TID", "VUOSI", "ROK", "LETO"]),
        (LifeTableRole.Sex, ["SEX", "GENDER", "GESCHLECHT", "SEXE", "SEXO", "SESSO", "GESLACHT", "KON", "KJONN", "SUKUPUOLI", "PLEC",
            "POHLAVI", "SPOL"]),
    ];

    /// <summary>The first that a text contains gives its role, so the narrower phrases come first.</summary>
    private static readonly (LifeTableRole Role, string[] Phrases)[] Phrases =
    [
        (LifeTableRole.Unused, ["SURVIVALRATIO", "PROSPETTIV"]),
        (LifeTableRole.Death, ["DEATHPROB", "PROBDEATH", "PROBABILITYOFD", "PROBABILITIESOFD", "MORTALITYPROB", "RISKOFDEATH", "DEATHRISK",
            "STERBEWAHRSCH", "QUOTIENTDEMORT", "QUOTIENTSDEMORT", "PROBABILITEDEDECES", "PROBABILITESDEDECES", "RIESGODEMUERTE",
            "PROBABILIDADDEMUERTE", "PROBABILIDADDEMORIR", "PROBABILITADIMORTE", "PROBABILIDADEDEMORTE", "QUOCIENTEDEMORT", "STERFTEKANS",
            "DODSRISK", "DODSSANNSYN", "DODSHYPPIG", "KUOLEMANVAARA", "PRAWDOPODOBIENSTWOZGONU", "PRAVDEPODOBNOSTUMRTI"]),
        (LifeTableRole.Survival, ["SURVIVALPROB", "PROBSURV", "PROBABILITYOFSURV", "UBERLEBENSWAHRSCH", "UEBERLEBENSWAHRSCH",
            "PROBABILITEDESURVIE", "PROBABILIDADDESUPERV", "PROBABILITADISOPRAVV", "OVERLEVINGSKANS"]),
        (LifeTableRole.Rate, ["DEATHRATE", "MORTALITYRATE", "CENTRALRATE", "HAZARD", "STERBERATE", "STERBEZIFFER", "TAUXDEMORT",
            "TASADEMORT", "TASASDEMORT", "TASSODIMORT", "TAXADEMORT", "STERFTECIJFER", "DODSTAL"]),
        (LifeTableRole.Unused, ["EXPECTA", "LIFEXP", "LIVED", "NUMBERDYING", "PEOPLEDYING", "LEBENSERWARTUNG", "DURCHLEB", "ESPERAN",
            "SPERANZA", "VISSUTI", "VIVIDOS", "ESTACIONARIA", "TEORICAS", "STATIONARY", "LEVENSVERWACHTING", "LEVEALDER", "LIVSLANGD"]),
        (LifeTableRole.Survivors, ["SURVIVORS", "SURVIVING", "LEFTALIVE", "NUMBEROFLIVES", "UBERLEBENDE", "UEBERLEBENDE", "SURVIVANTS",
            "SUPERVIVIENTES", "SOPRAVVIVENTI", "SOBREVIVENTES", "LEVENDE", "KVARLEVANDE", "ELOSSA"]),
        (LifeTableRole.DeathCount, ["DEATHS", "GESTORBENE", "STERBEFALLE", "TODESFALLE", "DECES", "DEFUNCIONES", "OBITOS", "OVERLEDENEN"]),
        (LifeTableRole.PersonYears, ["POPULATION", "EXPOSURE", "PERSONYEARS", "BEVOLK", "BEVOELK", "EINWOHNER", "POBLACION",
            "POPOLAZIONE", "POPULACAO", "FOLKMANGD", "BEFOLKNING"]),
    ];

    /// <summary>A column with one of these words is the uncertainty of a figure, and not the figure.</summary>
    private static readonly string[] UncertaintyWords =
        ["ERROR", "SE", "SD", "VARIANCE", "LOWER", "UPPER", "CI", "LCI", "UCI", "LOG", "LN"];

    public static ColumnMeaning MeaningOf(string text)
    {
        string plain = PlainText.Squeeze(text);
        var exact = ExactRole(plain);
        if (exact != LifeTableRole.Unknown)
            return new(exact == LifeTableRole.Unused ? RoleOfSymbol(text) ?? exact : exact, Certainty.Exact);

        ColumnMeaning meaning = RoleOfSymbol(text) is { } role ? new(role, Certainty.Symbol) : MeaningOfPhrase(plain);
        bool isUncertainty = meaning.IsUsable && PlainText.WordsOf(text).Intersect(UncertaintyWords).Any();
        return isUncertainty ? meaning with { Role = LifeTableRole.Unused } : meaning;
    }

    /// <summary>Whether a name has a word for the key, as "Age class" does. A year of birth is not the calendar year.</summary>
    public static bool Suggests(string name, LifeTableRole key)
    {
        string[] words = PlainText.WordsOf(name);
        return words.Intersect(Array.Find(KeyWords, entry => entry.Role == key).Words).Any() && !words.Intersect(["BIRTH", "COHORT"]).Any();
    }

    /// <summary>Whether it is what a row of units says. Under qx, "rate" does not mean that the figures are rates.</summary>
    public static bool IsUnit(string text) =>
        PlainText.Squeeze(Multiple().Replace(PlainText.Fold(text), "")) is "" or "NO" or "NUMBER" or "COUNT" or "RATE" or "RATIO" or "YEARS"
            or "INYEARS" or "PROBABILITY" or "PROPORTION" or "ANZAHL" or "ZIFFER" or "JAHRE" or "NOMBRE" or "ANNEES" or "ANOS" or "ANNI";

    /// <summary>1,000 for "per 1000" or "‰", and the like; else 1.</summary>
    public static int MultipleIn(string text) => Multiple().Match(PlainText.Fold(text)) switch
    {
        { Success: false } => 1,
        { Value: "%" } => 100,
        var found when found.Groups["zeros"].Success => (int)Math.Pow(10, found.Groups["zeros"].Value.Count(digit => digit == '0')),
        _ => 1000,
    };

    /// <summary>Whether an age label is for no one band, as "All ages" and "Unknown" are.</summary>
    public static bool IsSummaryAge(string label) =>
        Sex.MeansBoth(label) || PlainText.Squeeze(label.Split(':')[0]) is "ALL" or "ALLAGES" or "TOT" or "UNK" or "UNKNOWN" or "NOTSTATED"
            or "YOPEN" or "OPENENDEDAGECLASS" or "TODASLASEDADES" or "ALTERUNBEKANNT";

    private static LifeTableRole ExactRole(string plain) => plain switch
    {
        "X" or "AGEX" or "EXACTAGE" or "AGEYEARS" or "AGEINYEARS" or "AGEGRP" or "AGEBAND" or "AGESTART" or "AGEGRPSTART"
            or "ATTAINEDAGE" => LifeTableRole.Age,
        "YEARS" or "CALENDARYEAR" or "CALYEAR" or "TIMEPERIOD" or "REFDATE" or "YEAR1" or "STARTYEAR" or "YEARSTART" => LifeTableRole.Year,
        "YEAR2" or "ENDYEAR" or "YEAREND" => LifeTableRole.LastYear,
        "RATE" or "RATES" or "MX" or "NMX" or "HAZARD" or "HAZ" or "DEATHRATE" or "MORTALITYRATE" or "MORTRATE"
            or "CENTRALDEATHRATE" => LifeTableRole.Rate,
        "PROB" or "P" or "PX" or "NPX" or "SURVIVAL" or "SURVPROB" or "SURVIVALPROBABILITY" or "EXPECTEDSURVIVAL" =>
            LifeTableRole.Survival,
        "Q" or "QX" or "NQX" or "DEATHPROB" or "DEATHPROBABILITY" or "PROBABILITYOFDYING" or "PROBABILITYOFDEATH" => LifeTableRole.Death,
        "DEATHS" or "DTHS" or "DEATH" or "DEAD" or "DIED" or "NDEATHS" or "DODA" or "DODE" or "ZGONY" => LifeTableRole.DeathCount,
        "EXPOSURE" or "EXPOS" or "POP" or "POPN" or "PYRS" or "PYS" or "PY" or "PYEARS" => LifeTableRole.PersonYears,
        "VALUE" or "VALUES" or "OBSVALUE" or "NUMERIC" or "FACTVALUENUMERIC" or "WERT" or "VALEUR" or "VALOR" or "VALORE" or "WAARDE"
            or "TOTAL" => LifeTableRole.Value,
        "FLAG" or "FLAGS" or "FLAGCODES" or "OBSFLAG" or "OBSSTATUS" or "CONFSTATUS" or "COMMENT" or "COMMENTS" or "VERSION" or "REFID"
            or "VARIANT" or "VARID" or "ISLATESTYEAR" or "DATEMODIFIED" or "LASTUPDATE" => LifeTableRole.Remark,
        "LX" or "NLX" or "DX" or "NDX" or "TX" or "EX" or "AX" or "NAX" or "NX" or "SX" or "12AX" or "N" or "AGEINT" or "AGEGRPSPAN"
            or "WIDTH" or "OPENINTERVAL" or "LIFEEXPECTANCY" or "NOTE" or "NOTES" or "SOURCE" or "MIDPERIOD" => LifeTableRole.Unused,
        _ => Array.Find(KeyWords, entry => entry.Words.Contains(plain)).Role,
    };

    /// <summary>Letter case matters: lx is survivors, but Lx is years lived. Dx is real deaths, but dx is the table's own.</summary>
    private static LifeTableRole? RoleOfSymbol(string text) => Symbol().Match(text).Groups["letter"].Value switch
    {
        "" => null,
        "m" or "M" => LifeTableRole.Rate,
        "q" or "Q" => LifeTableRole.Death,
        "p" or "P" => LifeTableRole.Survival,
        "l" => LifeTableRole.Survivors,
        "D" => LifeTableRole.DeathCount,
        "E" or "N" or "K" => LifeTableRole.PersonYears,
        _ => LifeTableRole.Unused,
    };

    private static ColumnMeaning MeaningOfPhrase(string plain)
    {
        var (role, _) = Array.Find(Phrases, entry => entry.Phrases.Any(phrase => plain.Contains(phrase, StringComparison.Ordinal)));
        return new(role, role == LifeTableRole.Unknown ? Certainty.None : Certainty.Phrase);
    }

    /// <summary>qx, nqx, q(x), q_x and the like, apart from other letters.</summary>
    [GeneratedRegex(@"(?<!\p{L})n?(?<letter>[mMqQpPlLdDeENKTaS])[(_.]?(x(?!\p{Ll})|X(?!\p{L}))")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"\b(PER|POUR|POR|PRO|PR\.?|JE|NA|X) ?1(?<zeros>0{0,2}[ ,.'\u00a0\u202f]?000|00)\b|^1000 ?(?=[QM])|‰|(?<![0-9] ?)%"
        + @"|\b(PER|POUR|POR|PRO) ?MIL(LE)?\b|\bPER THOUSAND\b")]
    private static partial Regex Multiple();
}
