using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Builds the terms of a spline model: places its knots among the times of death, and orthogonalises its bases over all exits.
/// </summary>
internal sealed class SplineTerms
{
    private const int DefaultDf = 4;
    private const int DefaultEffectDf = 3;

    private readonly SplineOptions options;
    private readonly Cohort cohort;
    private readonly bool logTime;
    private readonly List<Note> notes;
    private readonly RunContext run;
    private readonly double[] exits;
    private readonly Centiles deaths;
    private readonly Dictionary<string, Basis> made = [];

    public SplineTerms(SplineOptions options, Cohort cohort, bool logTime, List<Note> notes, RunContext run)
    {
        this.options = options;
        this.cohort = cohort;
        this.logTime = logTime;
        this.notes = notes;
        this.run = run;
        InputException.RefuseIf(
            options.Df is not null && options.Knots is not null, Code.ConflictingOptions, "Give ⟦Df⟧ or ⟦Knots⟧, not both.");
        InputException.RefuseIf(
            options.KnotScale is not null && (options.Knots ?? options.BoundaryKnots) is null && options.TimeDependentKnots is null,
            Code.MissingOption,
            "⟦KnotScale⟧ gives the units of ⟦Knots⟧, ⟦BoundaryKnots⟧ or ⟦TimeDependentKnots⟧, but none of them is given.");
        InputException.RefuseIf(
            options.TimeDependent is null && (options.TimeDependentDf ?? options.TimeDependentKnots) is not null,
            Code.MissingOption,
            "⟦TimeDependentDf⟧ and ⟦TimeDependentKnots⟧ need ⟦TimeDependent⟧.");
        InputException.RefuseIf(
            options.BoundaryKnots is { Count: not 2 }, Code.InvalidOption, "⟦BoundaryKnots⟧ takes two knots, the least and the greatest.");

        exits = logTime ? cohort.LogExits(run) : cohort.Exit;
        deaths = cohort.DeathTimes(logTime, run);
        (Least, Greatest) = options.BoundaryKnots is { } given && OnAxis(given, "⟦BoundaryKnots⟧") is [var least, var greatest]
            ? (least, greatest)
            : (deaths.Min, deaths.Max);
        InputException.RefuseIf(
            Least >= Greatest,
            Code.TooLittleData,
            $"All deaths are at one time ({Words.Number(Years(deaths.Min))}), or the boundary knots are equal, so no shape over time " +
                "can be fitted.");
    }

    /// <summary>The lower boundary knot, on the model's time axis.</summary>
    public double Least { get; }

    public double Greatest { get; }

    /// <summary>Makes a raw basis from all its knots; the covariate is null for the baseline.</summary>
    public required Func<double[], Covariate?, Basis> MakeBasis { get; init; }

    /// <summary>Whether the bases have knots at all.</summary>
    public bool UsesKnots { get; init; } = true;

    /// <summary>Stata's stpm3 puts knots at exact centiles and does not orthogonalise. Its stpm2 rounds them, and does.</summary>
    public bool FollowsStpm3 { get; init; }

    /// <summary>The centiles of the baseline's interior knots for given degrees of freedom, where they are not the usual ones.</summary>
    public Func<int, double[]>? BaselineCentiles { get; init; }

    /// <summary>A last change to each orthogonalised basis.</summary>
    public Func<Orthogonalised, Basis> Adjust { get; init; } = basis => basis;

    /// <summary>Is shown the design and its time-dependent effects before any basis is made.</summary>
    public Action<CovariateDesign, Covariate[]>? Inspect { get; init; }

    public ModelTerms Build()
    {
        var (design, covariates) = new DesignBuilder(cohort.Data, cohort.CovariateWeights(), notes, run).Build(options.Formulas());
        var varying = covariates[1];
        var stratified = covariates[2];
        Covariate[] main = [.. covariates[0], .. stratified];
        InputException.RefuseIf(
            varying.IntersectBy(stratified.Select(c => c.Index), c => c.Index).Any(),
            Code.ConflictingOptions,
            "A covariate cannot be in both ⟦TimeDependent⟧ and ⟦Stratify⟧.");
        Covariate.RequireDistinctNames(main);
        Covariate.RequireDistinctNames([.. varying, .. stratified]);
        notes.AddRange(FitWarnings.AboutMainEffects(main, varying));
        Inspect?.Invoke(design, varying);

        var baseline = Make(
            options.Knots is { } given
                ? Given(given, "⟦Knots⟧")
                : deaths.At((BaselineCentiles ?? UsualCentiles)(Knots.CheckDf(options.Df ?? DefaultDf, "⟦Df⟧"))),
            null);
        var dfs = new PerTerm(options.TimeDependentDf, "⟦TimeDependentDf⟧", varying, design, single: true);
        var knots = new PerTerm(options.TimeDependentKnots, "⟦TimeDependentKnots⟧", varying, design);
        InputException.RefuseIf(
            varying.Length > 0 && options.TimeDependentDf is not null && varying.All(effect => knots.For(effect) is not null),
            Code.ConflictingOptions,
            "Give ⟦TimeDependentDf⟧ or ⟦TimeDependentKnots⟧ for an effect, not both.");
        var placed = new Dictionary<int, double[]>();
        double[] Interior(Covariate effect)
        {
            if (knots.For(effect) is { } own)
            {
                return dfs.Named(effect) is null
                    ? Given(own, "⟦TimeDependentKnots⟧")
                    : throw new InputException(
                        Code.ConflictingOptions, $"Give ⟦TimeDependentDf⟧ or ⟦TimeDependentKnots⟧ for {effect.Name}, not both.");
            }

            int df = Knots.CheckDf(dfs.For(effect)?[0] ?? DefaultEffectDf, "⟦TimeDependentDf⟧");
            return placed.TryGetValue(df, out double[]? known) ? known : placed[df] = deaths.At(UsualCentiles(df));
        }

        var ordinary = ModelTerms.Of(
            design, main, baseline, [.. varying.Select(effect => (effect, Make(Interior(effect), effect))),
                .. stratified.Select(effect => (effect, baseline))], options.Constant);
        return PenalisedTerms.Add(ordinary, options.Formulas()[0], cohort, notes, run);
    }

    private double[] UsualCentiles(int df) => FollowsStpm3 ? Knots.ExactCentiles(df) : Knots.DefaultCentiles(df);

    private Basis Make(double[] interior, Covariate? effect)
    {
        double[] knots = UsesKnots ? Knots.Merge(Least, interior, Greatest,
            effect is null ? "The baseline" : $"The time-dependent effect of {effect.Source}", notes) : [];
        var raw = MakeBasis(knots, effect);
        var powers = (raw as FractionalPolynomial)?.Powers.Select(Words.Exact) ?? [];
        string key = $"{string.Join(',', knots.Select(Words.Exact))};{string.Join(',', powers)}";
        if (!made.TryGetValue(key, out var basis))
        {
            bool orthogonalise = options.Orthogonalise && !FollowsStpm3;
            basis = orthogonalise ? Adjust(Orthogonalised.Over(raw, exits, cohort.ExitWeights(), run)) : raw;
            made[key] = basis;
        }
        return basis;
    }

    private double[] Given(IReadOnlyList<double> knots, string option)
    {
        Knots.CheckDf(knots.Count + 1, option);
        double[] points = OnAxis(knots, option);
        if (options.KnotScale != KnotScale.Centile && points.Any(knot => knot < Least - 1e-12 || knot > Greatest + 1e-12))
        {
            throw new InputException(
                Code.InvalidOption,
                $"{option} must lie between the boundary knots, which are {Words.Number(Years(Least))} and " +
                $"{Words.Number(Years(Greatest))} years. " +
                "Check ⟦KnotScale⟧, or move the boundaries with ⟦BoundaryKnots⟧.");
        }
        return points;
    }

    private double[] OnAxis(IReadOnlyList<double> knots, string option)
    {
        NumberList.RequireRising(knots, option);
        switch (options.KnotScale)
        {
            case KnotScale.Centile:
                InputException.RefuseIf(
                    knots.Any(centile => centile is < 0 or > 100), Code.InvalidOption,
                    $"With ⟦KnotScale=centile⟧, {option} takes numbers from 0 to 100.");
                return deaths.At(knots);
            case KnotScale.Log:
                InputException.RefuseIf(
                    knots.Any(knot => Math.Abs(knot) > 100), Code.InvalidOption,
                    $"With ⟦KnotScale=log⟧, {option} takes logarithms of years.");
                return [.. knots.Select(knot => logTime ? knot : Math.Exp(knot))];
            default:
                InputException.RefuseIf(
                    knots.Any(time => time < 0 || (logTime && time == 0)),
                    Code.InvalidOption,
                    $"{option} takes times above 0. For logarithms, add ⟦KnotScale=log⟧.");
                return [.. knots.Select(time => logTime ? Lanes.Log(time) : time)];
        }
    }

    private double Years(double x) => logTime ? Math.Exp(x) : x;
}
