using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>The knots to try: each placing of the baseline's, with each of the time-dependent effects' degrees of freedom.</summary>
internal static class KnotSearch
{
    private const int MostDefaultDf = 6;
    private const int DefaultRandomDf = 4;

    public static SearchPart Part(SelectionOptions options, bool isOnlyPart)
    {
        Validate(options);
        int[] dfs = BaselineDfs(options, isOnlyPart);
        int[]? effectDfs = options.TimeDependentDf?.Distinct().Select(df => df == 0 ? 0 : Knots.CheckDf(df, "⟦TimeDependentDf⟧")).ToArray();
        InputException.RefuseIf(
            options.RandomKnots is not null && dfs.Contains(1),
            Code.NotApplicable,
            "With 1 df there are no interior knots for ⟦RandomKnots⟧ to place.");
        SearchSpace.CheckSize(((long)dfs.Length * (options.RandomKnots ?? 1) + (options.KnotSets?.Count ?? 0)) * (effectDfs?.Length ?? 1));

        List<Choice> baselines = [.. dfs.SelectMany(df => options.RandomKnots is null ? [AtCentiles(df, options)] : AtRandom(df, options))];
        baselines.AddRange(options.KnotSets?.DistinctBy(SearchSpace.List).Select(Given) ?? []);
        if (baselines.Count == 0)
            baselines.Add(new(fit => fit));
        var choices = effectDfs is null ? baselines : baselines.SelectMany(baseline => effectDfs.Select(df => WithEffects(baseline, df)));
        return new(null, [.. choices], 0);
    }

    private static void Validate(SelectionOptions options)
    {
        var splines = options.Model as SplineOptions;
        InputException.RefuseIf(
            !HasKnots(options.Model),
            Code.NotApplicable,
            "There are no knots to search in this model. " +
                "Use a spline ⟦Baseline⟧ with ⟦Df⟧, ⟦Baseline=fp⟧ without ⟦Powers⟧, or fp(x) in ⟦Covariates⟧.");
        InputException.RefuseIf(
            splines is null && (options.TimeDependentDf is not null || options.RandomKnots is not null),
            Code.NotApplicable,
            "⟦TimeDependentDf⟧ and ⟦RandomKnots⟧ are for flexible and log-hazard models.");
        InputException.RefuseIf(
            options.TimeDependentDf is not null && splines!.TimeDependent is null,
            Code.MissingOption,
            "⟦TimeDependentDf⟧ needs ⟦TimeDependent⟧.");
        InputException.RefuseIf(
            options.Df is [] || options.TimeDependentDf is [] || options.KnotSets is [],
            Code.InvalidOption,
            "⟦Df⟧, ⟦TimeDependentDf⟧ and ⟦Knots⟧ need at least one value.");
        InputException.RefuseIf(options.RandomKnots < 1, Code.InvalidOption, "⟦RandomKnots⟧ must be 1 or more.");
        if (options.RandomKnots is null)
            return;
        bool placesOtherKnots = splines!.BoundaryKnots is not null || splines.TimeDependentKnots is not null;
        InputException.RefuseIf(
            splines.Knots is not null || options.KnotSets is not null || (placesOtherKnots && splines.KnotScale != KnotScale.Centile),
            Code.ConflictingOptions,
            "⟦RandomKnots⟧ chooses centiles: leave out ⟦Knots⟧, and give any other knots with ⟦KnotScale=centile⟧.");
    }

    private static bool HasKnots(FitOptions model) => model switch
    {
        PiecewiseOptions piecewise => piecewise.Baseline is PiecewiseBaseline.Rcs or PiecewiseBaseline.Bspline,
        FlexibleOptions flexible => flexible.Baseline != FlexibleBaseline.Fp,
        LogHazardOptions logHazard => logHazard.Baseline != LogHazardBaseline.Poly,
        _ => false,
    };

    /// <summary>Empty where the baseline is not searched by its degrees of freedom.</summary>
    private static int[] BaselineDfs(SelectionOptions options, bool isOnlyPart)
    {
        if (options.Df is { } given)
            return [.. given.Distinct().Select(df => Knots.CheckDf(df, "⟦Df⟧"))];
        if (options.RandomKnots is not null)
            return [((SplineOptions)options.Model).Df ?? DefaultRandomDf];
        if (!isOnlyPart || options.TimeDependentDf is not null || options.KnotSets is not null)
            return [];
        int least = options.Model is FlexibleOptions { Cure: true } ? 2 : 1;
        return [.. Enumerable.Range(least, MostDefaultDf - least + 1)];
    }

    private static Choice AtCentiles(int df, SelectionOptions options)
    {
        FitOptions Apply(FitOptions fit)
        {
            if (fit is not SplineOptions splines)
                return (PiecewiseOptions)fit with { Df = df };

            // The units of knots may be there only for the sets that other candidates have.
            bool isForSets = options.KnotSets is not null && splines is { BoundaryKnots: null, TimeDependentKnots: null };
            return splines with { Df = df, KnotScale = isForSets ? null : splines.KnotScale };
        }

        return new(Apply) { Df = df };
    }

    private static Choice Given(IReadOnlyList<double> knots)
    {
        FitOptions Apply(FitOptions fit) => fit is SplineOptions splines
            ? splines with { Df = null, Knots = knots }
            : (PiecewiseOptions)fit with { Df = null, Knots = knots };

        return new(Apply) { Knots = [.. knots] };
    }

    /// <summary>
    /// Each draw is df - 1 different whole centiles from the 5th to the 95th, and depends only on the seed, df and its number.
    /// </summary>
    private static IEnumerable<Choice> AtRandom(int df, SelectionOptions options)
    {
        for (int draw = 0; draw < options.RandomKnots; draw++)
        {
            var random = new RandomStream(options.Seed, ((long)df << 32) + draw);
            var ranked = Enumerable.Range(5, 91).Select(centile => (Centile: (double)centile, Rank: random.Uniform())).ToList();
            double[] centiles = [.. ranked.OrderBy(pair => pair.Rank).Take(df - 1).Select(pair => pair.Centile).Order()];
            yield return new(fit => (SplineOptions)fit with { Df = null, Knots = centiles, KnotScale = KnotScale.Centile })
            {
                Df = df,
                KnotCentiles = centiles,
            };
        }
    }

    /// <summary>With 0 degrees of freedom, the effects are left out.</summary>
    private static Choice WithEffects(Choice baseline, int df)
    {
        FitOptions Apply(FitOptions fit)
        {
            var splines = (SplineOptions)baseline.Apply(fit);
            return df == 0
                ? splines with { TimeDependent = null, TimeDependentKnots = null }
                : splines with { TimeDependentDf = DegreesOfFreedom.Of(df) };
        }

        return baseline with { Apply = Apply, TimeDependentDf = df };
    }
}
