using System.Runtime.CompilerServices;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>
/// One vector of subjects' expected rates in each year of follow-up. A subject's birthday and the new year fall at the same places in
/// every such year, and part it into three pieces. The third has the rate of the next year's first.
/// </summary>
internal sealed class YearlyRates(int years)
{
    private readonly double[] rates = new double[(2 * years + 1) * Lane.Count];
    private readonly double[] greatest = new double[years];

    /// <summary>How far into each year the first of the two changes comes.</summary>
    public Lane EarlierChange { get; private set; }

    public Lane LaterChange { get; private set; }

    public Lane this[int year, int piece]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(rates, (2 * year + piece) * Lane.Count);
    }

    /// <summary>The greatest rate of any of the subjects in a year.</summary>
    public double Greatest(int year) => greatest[year];

    public void Load(ReadOnlySpan<LifeLine> lines)
    {
        Span<double> earlier = stackalloc double[Lane.Count];
        Span<double> later = stackalloc double[Lane.Count];
        Array.Clear(greatest);
        for (int i = 0; i < lines.Length; i++)
        {
            int age = LifeLine.Whole(lines[i].Age);
            int year = LifeLine.Whole(lines[i].Year);
            double birthday = age + 1 - lines[i].Age;
            double newYear = year + 1 - lines[i].Year;
            earlier[i] = Math.Min(birthday, newYear);
            later[i] = Math.Max(birthday, newYear);
            LoadSubject(i, lines[i].Grid, age, year, olderBetween: birthday <= newYear ? 1 : 0);
        }
        EarlierChange = new(earlier);
        LaterChange = new(later);
    }

    private void LoadSubject(int subject, RateGrid grid, int age, int year, int olderBetween)
    {
        double first = grid.Rate(age, year);
        rates[subject] = first;
        for (int passed = 0; passed < greatest.Length; passed++)
        {
            double second = grid.Rate(age + passed + olderBetween, year + passed + 1 - olderBetween);
            double third = grid.Rate(age + passed + 1, year + passed + 1);
            rates[(2 * passed + 1) * Lane.Count + subject] = second;
            rates[(2 * passed + 2) * Lane.Count + subject] = third;
            greatest[passed] = double.MaxNative(double.MaxNative(greatest[passed], first), double.MaxNative(second, third));
            first = third;
        }
    }
}
