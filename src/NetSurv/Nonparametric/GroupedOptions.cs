using NetSurv.Cohorts;
using NetSurv.Expressions;

namespace NetSurv.Nonparametric;

/// <summary>What every analysis without a model takes. Text properties are expressions over the cohort's columns.</summary>
public abstract record GroupedOptions
{
    private protected GroupedOptions()
    {
    }

    /// <summary>Columns or expressions whose combinations are analysed apart. One item may list several, with commas.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = 95;

    /// <summary>The names of the columns that these options read, so that a file's other columns need not be loaded.</summary>
    public IReadOnlyList<string> ColumnNames() =>
        [.. Expressions().SelectMany(expression => expression.ColumnNames).Distinct(StringComparer.OrdinalIgnoreCase)];

    internal Expression[] ParseBy() => [.. By.SelectMany(list => Syntax.Split(list, ',')).Select(text => Expression.Parse(text, "⟦By⟧"))];

    private protected virtual IEnumerable<Expression> Expressions() => ParseBy();
}

/// <summary>What life tables and continuous curves share.</summary>
public abstract record SurvivalOptions : GroupedOptions
{
    private protected SurvivalOptions()
    {
    }

    /// <summary>The time or date to which those who died would have been followed. Hakulinen's method needs it.</summary>
    public string? PotentialFollowUp { get; init; }

    /// <summary>
    /// <c>icss1</c>, <c>icss2</c> or <c>icss3</c>, or an expression that gives the strata of <see cref="StandardWeights"/>.
    /// </summary>
    public string? Standardise { get; init; }

    /// <summary>The standard's weight for each stratum, in rising order. They need not sum to 1.</summary>
    public IReadOnlyList<double>? StandardWeights { get; init; }

    /// <summary>The standard as one typed value. Setting it sets <see cref="Standardise"/> and <see cref="StandardWeights"/>.</summary>
    public StandardPopulation? Standard
    {
        get => StandardPopulation.FromText(Standardise, StandardWeights);
        init => (Standardise, StandardWeights) = (value?.Strata, value?.Weights);
    }

    /// <summary>Standardises by weighting each patient, as Brenner does, in place of averaging the strata's estimates.</summary>
    public bool Brenner { get; init; }

    internal Expression? ParsePotentialFollowUp() => Expression.ParseOptional(PotentialFollowUp, "⟦PotentialFollowUp⟧");

    internal Standard? ParseStandard(CohortOptions cohort) => Cohorts.Standard.Parse(Standardise, StandardWeights, cohort);

    private protected override IEnumerable<Expression> Expressions()
    {
        Expression?[] own = [ParsePotentialFollowUp(), ParseStandard(new())?.Strata];
        return base.Expressions().Concat(own.OfType<Expression>());
    }
}
