namespace NetSurv.Population;

/// <summary>What a column of a life table holds.</summary>
internal enum LifeTableRole
{
    /// <summary>The name does not tell: perhaps a key.</summary>
    Unknown,
    Age,
    Year,
    Sex,
    Rate,
    Survival,
    Death,

    /// <summary>Another life-table function, or a remark: never a key.</summary>
    Unused,
}

/// <summary>The names that publishers of life tables give their columns.</summary>
internal static class LifeTableColumns
{
    public static LifeTableRole RoleOf(string name) => Plain(name) switch
    {
        "AGE" or "X" or "AGEX" or "AGES" or "EXACTAGE" or "AGEYEARS" or "AGEINYEARS" or "AGEGROUP" or "AGEGRP" or "AGEBAND"
            or "AGESTART" or "AGEGRPSTART" or "ATTAINEDAGE" => LifeTableRole.Age,
        "YEAR" or "YEARS" or "YR" or "CALENDARYEAR" or "CALYEAR" or "PERIOD" or "TIMEPERIOD" or "TIME" => LifeTableRole.Year,
        "SEX" or "GENDER" => LifeTableRole.Sex,
        "RATE" or "RATES" or "MX" or "NMX" or "HAZARD" or "HAZ" or "DEATHRATE" or "MORTALITYRATE" or "MORTRATE"
            or "CENTRALDEATHRATE" => LifeTableRole.Rate,
        "PROB" or "P" or "PX" or "NPX" or "SURVIVAL" or "SURVPROB" or "SURVIVALPROBABILITY" => LifeTableRole.Survival,
        "Q" or "QX" or "NQX" or "DEATHPROB" or "DEATHPROBABILITY" or "PROBABILITYOFDYING" or "PROBABILITYOFDEATH" => LifeTableRole.Death,
        "LX" or "NLX" or "DX" or "NDX" or "TX" or "EX" or "AX" or "NAX" or "NX" or "SX" or "12AX" or "N" or "AGEINT" or "AGEGRPSPAN"
            or "WIDTH" or "OPENINTERVAL" or "DEATHS" or "EXPOSURE" or "POP" or "LIFEEXPECTANCY" or "NOTE" or "NOTES" or "SOURCE"
            or "MIDPERIOD" => LifeTableRole.Unused,
        _ => LifeTableRole.Unknown,
    };

    /// <summary>Letters and digits in upper case, so that _age is age and q(x) is qx.</summary>
    public static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Reads the KIND:NAME of --population-column.</summary>
    public static (LifeTableRole Kind, string Name) ParseChoice(string choice)
    {
        string[] parts = choice.Split(':', 2, StringSplitOptions.TrimEntries);
        var kind = parts[0].ToUpperInvariant() switch
        {
            "RATE" => LifeTableRole.Rate,
            "SURVIVAL" => LifeTableRole.Survival,
            "DEATH" => LifeTableRole.Death,
            _ => LifeTableRole.Unknown,
        };
        return kind != LifeTableRole.Unknown && parts is [_, { Length: > 0 } name]
            ? (kind, name)
            : throw new InputException(Code.Syntax, $"⟦PopulationColumn⟧ {choice} should be rate:NAME, survival:NAME or death:NAME.");
    }
}
