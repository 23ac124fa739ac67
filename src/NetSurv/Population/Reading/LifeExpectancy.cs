namespace NetSurv.Population;

/// <summary>
/// The years of life that a table's rates imply from middle age on: all of its adult rates in one figure that anyone can judge.
/// Past the table's last age the rate is made to rise as human mortality does, so that a table which ends early can be judged too.
/// </summary>
internal static class LifeExpectancy
{
    private const int MiddleAge = 40;
    private const int LastAge = 250;

    /// <summary>Adult mortality grows by about this factor with each year of age.</summary>
    private const double Ageing = 1.1;

    /// <summary>The age from which a table with these ages is judged.</summary>
    public static int StartAge(int[] ages) => Math.Clamp(MiddleAge, ages[0], ages[^1]);

    /// <summary>From the start age, with each rate multiplied by a scale.</summary>
    public static double Of(int[] ages, ReadOnlySpan<double> rates, double scale = 1)
    {
        double years = 0, survival = 1;
        int band = 0;
        for (int age = StartAge(ages); age < LastAge && survival > 1e-4; age++)
        {
            while (band + 1 < ages.Length && ages[band + 1] <= age)
                band++;
            double rate = scale * rates[band] * (age > ages[^1] ? Math.Pow(Ageing, age - ages[^1]) : 1);
            double throughYear = Math.Exp(-rate);
            years += survival * (rate > 1e-9 ? (1 - throughYear) / rate : 1);
            survival *= throughYear;
        }
        return years;
    }

    /// <summary>That of a population with a multiple of typical mortality: 2% a year at age 70, and 0.03% besides at every age.</summary>
    public static double Typical(int startAge, double multiple)
    {
        int[] ages = [.. Enumerable.Range(startAge, Band.OldestAge)];
        double[] rates = Array.ConvertAll(ages, age => 0.0003 + 0.02 * Math.Pow(Ageing, age - 70));
        return startAge >= MiddleAge ? Of(ages, rates, multiple) : MiddleAge - startAge + Of(ages, rates, multiple);
    }
}
