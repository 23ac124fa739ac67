using System.Text.RegularExpressions;

namespace NetSurv.Population;

/// <summary>The columns that the user has named, as in "death:Smoothed,age:Vanus".</summary>
internal sealed partial class ColumnChoice
{
    /// <summary>As a name: the columns whose headings are only a sex, a year or an age.</summary>
    public const string Bare = "*";

    public const string Advice = "Name the columns with ⟦PopulationColumn⟧, as in 'death:NAME,age:NAME'. " +
        "The kinds are rate, death, survival, survivors, death-count, person-years, age, year and sex.";

    private readonly Dictionary<LifeTableRole, string> names = [];

    public ColumnChoice(string? text)
    {
        foreach (string item in text is null ? [] : Separator().Split(text))
        {
            string[] parts = item.Split(':', 2, StringSplitOptions.TrimEntries);
            var role = RoleOf(parts[0]);
            InputException.RefuseIf(role == LifeTableRole.Unknown || parts is not [_, { Length: > 0 }], Code.Syntax,
                $"⟦PopulationColumn⟧ {item} should be a kind and a name, such as rate:NAME. {Advice}");
            InputException.RefuseIf(!names.TryAdd(role, parts[1]), Code.Syntax, $"⟦PopulationColumn⟧ gives {parts[0]} twice.");
        }
        Figures = [.. names.Where(pair => new ColumnMeaning(pair.Key, Certainty.Exact).IsUsable).Select(pair => (pair.Key, pair.Value))];
        bool areCounts = names.ContainsKey(LifeTableRole.DeathCount) || names.ContainsKey(LifeTableRole.PersonYears);
        bool arePaired = names.ContainsKey(LifeTableRole.DeathCount) && names.ContainsKey(LifeTableRole.PersonYears);
        InputException.RefuseIf(areCounts ? !arePaired || Figures.Count > 2 : Figures.Count > 1, Code.ConflictingOptions,
            "⟦PopulationColumn⟧ takes one of rate, death, survival and survivors, or both death-count and person-years.");
    }

    /// <summary>The figures to use; none if their names are to tell.</summary>
    public IReadOnlyList<(LifeTableRole Kind, string Name)> Figures { get; }

    public string? NameOf(LifeTableRole role) => names.GetValueOrDefault(role);

    public bool NamesFigures(string column) => Figures.Any(chosen => chosen.Name.Equals(column, StringComparison.OrdinalIgnoreCase));

    private static LifeTableRole RoleOf(string kind) => kind.ToUpperInvariant() switch
    {
        "RATE" => LifeTableRole.Rate,
        "SURVIVAL" => LifeTableRole.Survival,
        "DEATH" => LifeTableRole.Death,
        "SURVIVORS" => LifeTableRole.Survivors,
        "DEATH-COUNT" => LifeTableRole.DeathCount,
        "PERSON-YEARS" => LifeTableRole.PersonYears,
        "AGE" => LifeTableRole.Age,
        "YEAR" => LifeTableRole.Year,
        "SEX" => LifeTableRole.Sex,
        _ => LifeTableRole.Unknown,
    };

    /// <summary>A comma before the next kind. Other commas belong to a name.</summary>
    [GeneratedRegex(@",(?=\s*[A-Za-z-]+:)")]
    private static partial Regex Separator();
}
