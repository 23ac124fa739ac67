namespace NetSurv.Cohorts;

/// <summary>The strata of a standard population and their weights, for standardised estimates.</summary>
public sealed class StandardPopulation
{
    private StandardPopulation(string strata, IReadOnlyList<double>? weights)
    {
        Strata = strata;
        Weights = weights;
    }

    /// <summary>International Cancer Survival Standard 1, for cancers that grow more common with age.</summary>
    public static StandardPopulation Icss1 { get; } = new("icss1", null);

    /// <summary>International Cancer Survival Standard 2, for cancers that are about as common at all ages.</summary>
    public static StandardPopulation Icss2 { get; } = new("icss2", null);

    /// <summary>International Cancer Survival Standard 3, for cancers of young adults.</summary>
    public static StandardPopulation Icss3 { get; } = new("icss3", null);

    /// <summary>The name of a built-in standard, or the expression that gives each row's stratum.</summary>
    public string Strata { get; }

    /// <summary>The weight of each stratum in rising order; null for a built-in standard.</summary>
    public IReadOnlyList<double>? Weights { get; }

    /// <summary>A standard of age groups.</summary>
    /// <param name="age">The column or expression that gives age at time zero.</param>
    /// <param name="cuts">The ages at which the second and each later group starts, rising.</param>
    /// <param name="weights">One for each group, and so one more than there are cuts. They need not sum to 1.</param>
    /// <exception cref="ArgumentException">The cuts do not rise, or the weights do not suit them.</exception>
    public static StandardPopulation OfAgeGroups(string age, IReadOnlyList<double> cuts, IReadOnlyList<double> weights)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(age);
        bool rise = cuts.Zip(cuts.Skip(1)).All(pair => pair.First < pair.Second);
        if (cuts.Count == 0 || !rise || !cuts.All(double.IsFinite))
            throw new ArgumentException("There must be at least one cut, and the cuts must be finite and rising.", nameof(cuts));
        if (weights.Count != cuts.Count + 1)
            throw new ArgumentException($"The cuts make {cuts.Count + 1} age groups, and each needs one weight.", nameof(weights));
        return OfStrata($"cut({age}, {string.Join(", ", cuts.Select(Words.Exact))})", weights);
    }

    /// <summary>A standard whose strata are the values of a column or an expression.</summary>
    /// <param name="strata">The column or expression.</param>
    /// <param name="weights">One for each of its values, in rising order. They need not sum to 1.</param>
    /// <exception cref="ArgumentException">A weight is negative or not finite, or all are 0.</exception>
    public static StandardPopulation OfStrata(string strata, IReadOnlyList<double> weights)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(strata);
        if (!AreUsable(weights))
            throw new ArgumentException("The weights must be 0 or more, and not all 0.", nameof(weights));
        return new(strata, [.. weights]);
    }

    /// <summary>The standard that an option's two text properties give. They are checked when it is used.</summary>
    internal static StandardPopulation? FromText(string? strata, IReadOnlyList<double>? weights) =>
        strata is null ? null : new(strata, weights);

    internal static bool AreUsable(IReadOnlyList<double> weights) =>
        weights.All(weight => double.IsFinite(weight) && weight >= 0) && weights.Sum() > 0;
}
