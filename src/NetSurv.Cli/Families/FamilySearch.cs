namespace NetSurv.Cli.Families;

/// <summary>What select can search in a family, besides the powers of fractional polynomials.</summary>
/// <param name="Example">Options that make a worked example of a search.</param>
internal sealed record FamilySearch(string Example)
{
    /// <summary>For a family in which only fp() in the covariates leaves a choice.</summary>
    public static FamilySearch CovariatePowers { get; } = new("--covariates 'agegroup + fp(glucose)' --alpha 0.05");

    /// <summary>For a family whose baseline and time-dependent effects are splines in continuous time.</summary>
    public static FamilySearch Splines { get; } = new("--covariates 'agegroup + sex' --df 2:6 --tvc agegroup --dftvc 0:2 --save best.json")
    {
        BaselineKnots = true,
        TimeDependentDf = true,
        RandomKnots = true,
    };

    /// <summary>Whether it takes lists of the baseline's degrees of freedom and sets of its knots.</summary>
    public bool BaselineKnots { get; init; }

    /// <summary>Whether it takes a list of the degrees of freedom of time-dependent effects.</summary>
    public bool TimeDependentDf { get; init; }

    /// <summary>Whether it can place the knots at random centiles.</summary>
    public bool RandomKnots { get; init; }
}
