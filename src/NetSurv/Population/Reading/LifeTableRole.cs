namespace NetSurv.Population;

/// <summary>What a column of a life table holds. Those that can give rates are in order of preference.</summary>
internal enum LifeTableRole
{
    /// <summary>The name does not tell: perhaps a key.</summary>
    Unknown,
    Age,
    Year,

    /// <summary>The last year of a period whose first is in another column.</summary>
    LastYear,
    Sex,

    /// <summary>m(x), in deaths per person-year.</summary>
    Rate,

    /// <summary>q(x), the probability of dying within the age band.</summary>
    Death,

    /// <summary>p(x) = 1 - q(x).</summary>
    Survival,
    DeathCount,

    /// <summary>Person-years at risk, or the mid-year population.</summary>
    PersonYears,

    /// <summary>l(x), the number of a cohort who reach the age.</summary>
    Survivors,

    /// <summary>A column such as "value", whose content another column or the title names.</summary>
    Value,

    /// <summary>A flag, source or version: a key only if rows would repeat without it.</summary>
    Remark,

    /// <summary>Another life-table function: never a key.</summary>
    Unused,
}

/// <summary>How surely a text names a role, from the least to the most.</summary>
internal enum Certainty
{
    None,

    /// <summary>It has the words, as "Probability of dying between ages x and x + 1" does.</summary>
    Phrase,

    /// <summary>It has the symbol, as "Death probability (qx)" does.</summary>
    Symbol,

    /// <summary>It is a usual name, and nothing else.</summary>
    Exact,
}

/// <summary>What a heading, an indicator's name or a title says that figures are.</summary>
internal readonly record struct ColumnMeaning(LifeTableRole Role, Certainty Certainty)
{
    public bool IsRateOrProbability => Role is LifeTableRole.Rate or LifeTableRole.Death or LifeTableRole.Survival;

    public bool IsCount => Role is LifeTableRole.DeathCount or LifeTableRole.PersonYears;

    /// <summary>Whether rates can be had from it.</summary>
    public bool IsUsable => IsRateOrProbability || IsCount || Role == LifeTableRole.Survivors;

    /// <summary>Whether it is any function of age, usable or not.</summary>
    public bool IsFunction => IsUsable || Role == LifeTableRole.Unused;
}
