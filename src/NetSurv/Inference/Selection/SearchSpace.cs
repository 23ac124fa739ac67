using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>One setting of one part of a model.</summary>
/// <param name="Apply">Puts the setting into the options.</param>
internal sealed record Choice(Func<FitOptions, FitOptions> Apply)
{
    public int? Df { get; init; }

    public int? TimeDependentDf { get; init; }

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
    /// <summary>Royston and Altman's set; 0 is the logarithm.</summary>
    private static readonly double[] PowerSet = [-2, -1, -0.5, 0, 0.5, 1, 2, 3];

    /// <summary>
    /// The parts in the order of a cycle: baseline, time-dependent effects, covariates. The effects are named as in the coefficient table.
    /// </summary>
    public static SearchPart[] Parts(SelectionOptions options, Func<IReadOnlyList<string>> effectNames)
    {
        var model = options.Model;
        InputException.RefuseIf(options.Degree is < 1 or > 3, Code.InvalidOption, "⟦Degree⟧ must be 1, 2 or 3.");
        InputException.RefuseIf(
            options.Alpha is not (null or (> 0 and < 1)), Code.InvalidOption,
            "⟦Alpha⟧ is a significance level between 0 and 1, such as 0.05.");
        InputException.RefuseIf(
            model.Formulas().Skip(1).SelectMany(Unpowered).Any(),
            Code.NotApplicable,
            "Only ⟦Covariates⟧ can have an fp() whose powers are searched. Give it powers elsewhere.");

        // In a flexible model the straight line is that in log time, the Weibull.
        double line = model is FlexibleOptions ? 0 : 1;
        int degree = options.Degree ?? 2;
        List<SearchPart> parts = [];
        if (model is FlexibleOptions { Baseline: FlexibleBaseline.Fp, Powers: null }
            or PiecewiseOptions { Baseline: PiecewiseBaseline.Fp, Powers: null })
        {
            parts.Add(Polynomial(
                null,
                degree,
                line,
                (fit, powers) => fit is FlexibleOptions flexible
                    ? flexible with { Powers = powers }
                    : (PiecewiseOptions)fit with { Powers = powers }));
        }

        if (model is FlexibleOptions { Baseline: FlexibleBaseline.Fp, TimeDependent: not null, TimeDependentPowers: null }
            or PiecewiseOptions { Baseline: PiecewiseBaseline.Fp, TimeDependent: not null, TimeDependentPowers: null, TimeDependentUntil: null })
        {
            parts.AddRange(effectNames().Select(
                name => Polynomial($"{name} over time", degree, line, (fit, powers) => WithEffect(fit, $"`{name}`:{List(powers)}"))));
        }
        foreach (var atom in Unpowered(model.Formulas()[0]))
            parts.Add(Polynomial(atom.Value.Text, degree, 1, (fit, powers) => WithPowers(fit, atom, powers)));
        InputException.RefuseIf(
            parts.Count == 0 && (options.Degree is not null || options.Alpha is not null),
            Code.MissingOption,
            "⟦Degree⟧ and ⟦Alpha⟧ need powers to search: ⟦Baseline=fp⟧, or fp(x) in ⟦Covariates⟧.");
        if (options.Df is not null || options.TimeDependentDf is not null || options.RandomKnots is not null || parts.Count == 0)
            parts.Insert(0, Splines(options, isOnlyPart: parts.Count == 0));
        CheckSize(parts.Sum(part => (long)part.Choices.Length));
        return [.. parts];
    }

    public static string List(double[] numbers) => string.Join(',', numbers.Select(Words.Exact));

    private static void CheckSize(long models) =>
        Limits.Check(models, Limits.Candidates, "The number of models in the search", "Use shorter lists or a lower ⟦Degree⟧.");

    private static IEnumerable<FractionalPolynomialAtom> Unpowered(Formula formula) =>
        formula.Atoms.OfType<FractionalPolynomialAtom>().Where(atom => atom.Powers.Length == 0);

    private static FitOptions WithPowers(FitOptions fit, FractionalPolynomialAtom searched, double[] powers)
    {
        var covariates = fit.Formulas()[0].Replace(atom => atom.Key == searched.Key ? searched.WithPowers(powers) : atom);
        return fit with { Covariates = covariates.Text };
    }

    private static FitOptions WithEffect(FitOptions fit, string setting) => fit is FlexibleOptions flexible
        ? flexible with { TimeDependentPowers = $"{flexible.TimeDependentPowers} {setting}" }
        : (PiecewiseOptions)fit with { TimeDependentPowers = $"{((PiecewiseOptions)fit).TimeDependentPowers} {setting}" };

    /// <summary>Every set of up to so many powers, repeats included: 8, 44 or 164 of them.</summary>
    private static SearchPart Polynomial(string? name, int degree, double line, Func<FitOptions, double[], FitOptions> apply)
    {
        List<double[]> sets = [.. PowerSet.Select(power => new[] { power })];
        for (int size = 1; size < degree; size++)
        {
            sets.AddRange(
                [.. sets.Where(set => set.Length == size)
                    .SelectMany(set => PowerSet.Where(power => power >= set[^1]).Select(power => (double[])[.. set, power]))]);
        }

        return new(
            name, [.. sets.Select(powers => new Choice(fit => apply(fit, powers)) { Powers = powers })], Array.IndexOf(PowerSet, line));
    }

    private static SearchPart Splines(SelectionOptions options, bool isOnlyPart)
    {
        var splines = options.Model as SplineOptions;
        bool hasKnots = options.Model is PiecewiseOptions { Baseline: PiecewiseBaseline.Rcs or PiecewiseBaseline.Bspline }
            or SplineOptions and not (FlexibleOptions { Baseline: FlexibleBaseline.Fp }
                or LogHazardOptions { Baseline: LogHazardBaseline.Poly });
        InputException.RefuseIf(
            !hasKnots,
            Code.NotApplicable,
            "There are no knots to search in this model. " +
                "Use a spline ⟦Baseline⟧ with ⟦Df⟧, ⟦Baseline=fp⟧ without ⟦Powers⟧, or fp(x) in ⟦Covariates⟧.");
        InputException.RefuseIf(
            splines is null && (options.TimeDependentDf is not null || options.RandomKnots is not null),
            Code.NotApplicable,
            "⟦TimeDependentDf⟧ and ⟦RandomKnots⟧ are for flexible and log-hazard models.");
        InputException.RefuseIf(
            options.TimeDependentDf is not null && splines!.TimeDependent is null, Code.MissingOption,
            "⟦TimeDependentDf⟧ needs ⟦TimeDependent⟧.");
        InputException.RefuseIf(options.RandomKnots < 1, Code.InvalidOption, "⟦RandomKnots⟧ must be 1 or more.");
        InputException.RefuseIf(
            options.RandomKnots is not null
            && (splines!.Knots is not null || (splines.KnotScale != KnotScale.Centile
                && (splines.BoundaryKnots is not null || splines.TimeDependentKnots is not null))),
            Code.ConflictingOptions,
            "⟦RandomKnots⟧ chooses centiles: leave out ⟦Knots⟧, and give any other knots with ⟦KnotScale=centile⟧.");

        int?[] dfs = options.Df is { } given ? [.. given.Distinct().Select(df => (int?)Knots.CheckDf(df, "⟦Df⟧"))]
            : options.RandomKnots is not null ? [splines!.Df ?? 4]
            : isOnlyPart && options.TimeDependentDf is null
                ? [.. Enumerable.Range(1, 6).Skip(options.Model is FlexibleOptions { Cure: true } ? 1 : 0).Select(df => (int?)df)]
                : [null];
        int?[] effectDfs = options.TimeDependentDf is { } list
            ? [.. list.Distinct().Select(df => (int?)(df == 0 ? 0 : Knots.CheckDf(df, "⟦TimeDependentDf⟧")))]
            : [null];
        InputException.RefuseIf(
            dfs.Length == 0 || effectDfs.Length == 0, Code.InvalidOption, "⟦Df⟧ and ⟦TimeDependentDf⟧ need at least one value.");
        InputException.RefuseIf(
            options.RandomKnots is not null && dfs.Contains(1), Code.NotApplicable,
            "With 1 df there are no interior knots for ⟦RandomKnots⟧ to place.");
        CheckSize((long)dfs.Length * effectDfs.Length * (options.RandomKnots ?? 1));

        var choices = from df in dfs
                      from draw in Enumerable.Range(0, options.RandomKnots ?? 1)
                      let centiles = options.RandomKnots is null
                          ? null
                          : RandomCentiles(df!.Value, new(options.Seed, ((long)df << 32) + draw))
                      from effectDf in effectDfs
                      select new Choice(
                          fit => fit is SplineOptions own ? WithKnots(own, df, effectDf, centiles) : (PiecewiseOptions)fit with { Df = df })
                      {
                          Df = df,
                          TimeDependentDf = effectDf,
                          KnotCentiles = centiles,
                      };
        return new(null, [.. choices], 0);
    }

    private static double[] RandomCentiles(int df, RandomStream random) =>
        [.. Enumerable.Range(5, 91).Select(centile => (Centile: (double)centile, Rank: random.Uniform())).ToList()
            .OrderBy(pair => pair.Rank).Take(df - 1).Select(pair => pair.Centile).Order()];

    private static SplineOptions WithKnots(SplineOptions splines, int? df, int? effectDf, double[]? centiles)
    {
        splines = centiles is null
            ? splines with { Df = df ?? splines.Df }
            : splines with { Df = null, Knots = centiles, KnotScale = KnotScale.Centile };
        return effectDf is null ? splines : effectDf == 0
            ? splines with { TimeDependent = null, TimeDependentKnots = null }
            : splines with { TimeDependentDf = Words.Exact(effectDf.Value) };
    }
}
