using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>Matches the values of a data column to those of one key of a population table.</summary>
internal sealed class KeyMatch
{
    private readonly string key;

    public KeyMatch(PopulationTable table, int position)
    {
        key = table.Keys[position];
        Values = [.. table.Strata.Select(stratum => stratum.Values[position]).Distinct()];
    }

    /// <summary>The table's own values of the key.</summary>
    public string[] Values { get; }

    /// <summary>A table coded 0 and 1 gives 1 no fixed meaning, and one coded H and M gives M none.</summary>
    public bool MatchesByMeaning => Sex.IsKey(key) && !Values.Contains("0") && !Sex.HasAmbiguousLetters(Values);

    /// <summary>The position in <see cref="Values"/> that a stored value of the column stands for, or -1.</summary>
    public int Find(Column column, double value)
    {
        string code = column.Format(value), label = column.Display(value);

        // A label outranks its code: 1 labelled "Female" is female.
        if (MatchesByMeaning && Sex.Meaning(label) is { } labelled)
            return PositionOfSex(labelled);
        if (MatchesByMeaning && Sex.Meaning(code) is { } coded)
            return HasUnusualCodes(column) ? -1 : PositionOfSex(coded);
        int exact = Array.IndexOf(Values, code);
        return exact >= 0 ? exact : Array.FindIndex(Values, other =>
            other.Equals(code, StringComparison.OrdinalIgnoreCase) || other.Equals(label, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Whether a match rests on reading 1 as male and 2 as female.</summary>
    public bool AssumesCoding(Column column, double value, int match) =>
        MatchesByMeaning && Sex.Meaning(Values[match]) is not null && IsCode(column.Display(value)) != IsCode(Values[match]);

    /// <summary>Whether a match to a sex that the table names in words passes over a label that was not understood.</summary>
    public bool IgnoresLabel(Column column, double value, int match) =>
        MatchesByMeaning && Sex.Meaning(column.Display(value)) is null && Sex.Meaning(Values[match]) is not null && !IsCode(Values[match]);

    /// <summary>Where 2 is labelled as male, 1 cannot be taken for male too.</summary>
    private static bool HasUnusualCodes(Column column) => column.Labels is { } labels
        && labels.Any(pair => Sex.Meaning(pair.Value) is { } sex && sex != Sex.Meaning(column.Format(pair.Key)));

    private int PositionOfSex(string sex) => Array.FindIndex(Values, other => Sex.Meaning(other) == sex);

    private static bool IsCode(string value) => value is "1" or "2";
}
