using System.Globalization;

namespace NetSurv.Population;

public sealed partial class PopulationTable
{
    /// <summary>
    /// The United States by sex, ages 0 to 109 and years 1940 to 2014, from the life tables of the National Center for Health
    /// Statistics: decennial to 2000, with the rates interpolated between them, and annual from then on.
    /// </summary>
    public static PopulationTable UnitedStates => LazyInitializer.EnsureInitialized(ref field, LoadUnitedStates);

    private static PopulationTable LoadUnitedStates()
    {
        using var reader = new StreamReader(typeof(PopulationTable).Assembly.GetManifestResourceStream("UnitedStates.txt")!);
        var lines = reader.ReadToEnd().Split('\n').Where(line => line is [not '#', ..]).Select(line => line.Split(' '));
        PopulationStratum[] strata = [.. lines.GroupBy(words => words[0]).Select(sex => Interpolated(sex.Key, sex))];
        return new("us", [Sex.Key], strata)
        {
            Notes = [new(
                Code.LifeTableReading,
                $"Life table us: United States, from the National Center for Health Statistics; {Coverage([Sex.Key], strata)}.")],
        };
    }

    /// <summary>Each line is sex, year and the death probabilities by age. The rate is linear in time between the lines.</summary>
    private static PopulationStratum Interpolated(string sex, IEnumerable<string[]> lines)
    {
        List<int> years = [];
        List<double> rates = [];
        double[] before = [];
        foreach (string[] words in lines)
        {
            int year = int.Parse(words[1], CultureInfo.InvariantCulture), gap = years.Count == 0 ? 1 : year - years[^1];
            double[] published = Array.ConvertAll(words[2..], q => -Math.Log(1 - double.Parse(q, CultureInfo.InvariantCulture)));
            for (int back = gap - 1; back >= 0; back--)
            {
                years.Add(year - back);
                for (int age = 0; age < published.Length; age++)
                    rates.Add(back == 0 ? published[age] : published[age] + (before[age] - published[age]) * back / gap);
            }
            before = published;
        }
        return new([sex], [.. years], [.. Enumerable.Range(0, before.Length)], [.. rates]);
    }
}
