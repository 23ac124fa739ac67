using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Population;

public sealed partial class PopulationTable
{
    /// <summary>Builds the table from one row for each age, year and combination of other keys.</summary>
    /// <param name="longForm">Columns for age, a rate or probability, and optionally year and other keys.</param>
    /// <param name="column">Which column to use, if its name does not tell: see <see cref="PopulationOptions.PopulationColumn"/>.</param>
    /// <exception cref="InputException">The table has a gap or a duplicate, which is named.</exception>
    public static PopulationTable FromTable(Table longForm, string? column = null) =>
        PopulationBuilder.Build(longForm.Source.Name, [new(longForm)], new() { PopulationColumn = column });

    /// <summary>
    /// Lists the table in long form, with columns for its keys, year, age and rate. <see cref="FromTable"/> reads it back.
    /// </summary>
    public Table ToTable()
    {
        IEnumerable<T> EachRow<T>(Func<PopulationStratum, int, T> cell) =>
            Strata.SelectMany(stratum => Enumerable.Range(0, stratum.Rates.Length).Select(i => cell(stratum, i)));

        Column KeyColumn(string key, int k) => Strata.All(stratum => AsNumber(stratum.Values[k]) is not null)
            ? Column.FromNumbers(
                key, Strata.SelectMany(stratum => Enumerable.Repeat(AsNumber(stratum.Values[k])!.Value, stratum.Rates.Length)))
            : Column.FromText(key, EachRow((stratum, _) => stratum.Values[k]));

        List<Column> columns = [.. Keys.Select(KeyColumn)];
        if (HasYears)
            columns.Add(Column.FromNumbers("year", EachRow((stratum, i) => (double)stratum.Years[i / stratum.Ages.Length])));
        columns.Add(Column.FromNumbers("age", EachRow((stratum, i) => (double)stratum.Ages[i % stratum.Ages.Length])));
        columns.Add(Column.FromNumbers("rate", Strata.SelectMany(stratum => stratum.Rates)));
        return new(columns, columns[0].Length, new($"the life table {Name}"));
    }

    /// <summary>"sex (1, 2), ages 0 to 105, years 1951 to 2000".</summary>
    internal static string Coverage(IReadOnlyList<string> keys, IReadOnlyList<PopulationStratum> strata)
    {
        static string Range(string noun, int[] starts) => starts.Length == 1
            ? $"{noun} {starts[0]}"
            : $"{noun}s {starts[0]} to {starts[^1]}" + (starts[^1] - starts[0] >= starts.Length ? $" in {starts.Length} bands" : "");

        int[] years = [.. strata.SelectMany(stratum => stratum.Years).Distinct().Order()];
        return string.Join(", ", keys.Select((key, k) => $"{key} ({Words.List(strata.Select(stratum => stratum.Values[k]).Distinct(), 6)})")
            .Append(Range("age", [.. strata.SelectMany(stratum => stratum.Ages).Distinct().Order()]))
            .Append(years.Length == 0 ? "no calendar years" : Range("year", years)));
    }

    private static double? AsNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) && Words.Exact(number) == text
            ? number
            : null;
}
