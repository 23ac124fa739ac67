using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>The patients of a sweep.</summary>
/// <param name="Cohort">Where they come from.</param>
/// <param name="Rows">Their rows in it.</param>
/// <param name="Sheet">The rates by which their weights change, which are usually their expected rates; none if null.</param>
/// <param name="Horizon">The sweep will go no further than this.</param>
internal sealed record SweepInput(Cohort Cohort, int[] Rows, RateSheet? Sheet, double Horizon)
{
    /// <summary>For a sweep over the patients' matches in the population, who never die: the time until which each is followed.</summary>
    public Func<int, double>? MatchesUntil { get; init; }

    /// <summary>A factor on a row's weight which, unlike a frequency, is squared in variances.</summary>
    public Func<int, double>? Factor { get; init; }

    /// <summary>Marks the rows whose death is of the cause of interest, where causes compete.</summary>
    public bool[]? IsCounted { get; init; }

    /// <summary>The rates that give a weighted sweep its expected deaths, laid out as <see cref="Sheet"/> is.</summary>
    public RateSheet? OtherCauses { get; init; }

    /// <summary>Whether anyone in the cohort enters late. It is found once, and kept by the inputs that are made from this one.</summary>
    public bool HasLateEntry { get; } = Cohort.Entry.AsSpan().ContainsAnyExcept(0);

    /// <summary>The number of people that each row stands for; null if that is always 1, as it is with sampling weights.</summary>
    public double[]? Frequencies => Cohort.Options.SamplingWeights is null ? Cohort.Weights : null;

    public double WeightOf(int row) => Cohort.Weight(row) * (Factor?.Invoke(row) ?? 1);

    public double ExitOf(int row) => MatchesUntil?.Invoke(row) ?? Cohort.Exit[row];

    public bool Dies(int row) => MatchesUntil is null && Cohort.Outcomes.IsDeath(row);
}
