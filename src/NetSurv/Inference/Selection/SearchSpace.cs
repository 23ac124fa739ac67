using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>One setting of one part of a model.</summary>
/// <param name="Apply">Puts the setting into the options.</param>
internal sealed record Choice(Func<FitOptions, FitOptions> Apply)
{
    public int? Df { get; init; }

    public int? TimeDependentDf { get; init; }

    public double[]? Knots { get; init; }

    public double[]? KnotCentiles { get; init; }

    public double[]? Powers { get; init; }
}

/// <summary>A part of the model that is searched: the knots, or the powers of one function.</summary>
/// <param name="Name">Null for the baseline; else the covariate or time-dependent effect.</param>
/// <param name="Choices">Its settings.</param>
/// <param name="Start">The setting that it has until it is first searched: the straight line.</param>
internal sealed record SearchPart(string? Name, Choice[] Choices, int Start)
{
    public bool IsPolynomial => Choices[0].Powers is not null;
}

/// <summary>Turns selection options into the parts to search.</summary>
internal static class SearchSpace
{
    /// <summary>
    /// The parts in the order of a cycle: baseline, time-dependent effects, covariates. The effects are named as in the coefficient table.
    /// </summary>
    public static SearchPart[] Parts(SelectionOptions options, Func<IReadOnlyList<string>> effectNames)
    {
        var parts = PowerSearch.Parts(options, effectNames);
        bool listsKnots =
            (options.Df ?? options.TimeDependentDf) is not null || options.KnotSets is not null || options.RandomKnots is not null;
        if (listsKnots || parts.Count == 0)
            parts.Insert(0, KnotSearch.Part(options, isOnlyPart: parts.Count == 0));
        CheckSize(parts.Sum(part => (long)part.Choices.Length));
        return [.. parts];
    }

    public static string List(IEnumerable<double> numbers) => string.Join(',', numbers.Select(Words.Exact));

    public static void CheckSize(long models) =>
        Limits.Check(models, Limits.Candidates, "The number of models in the search", "Use shorter lists or a lower ⟦Degree⟧.");
}
