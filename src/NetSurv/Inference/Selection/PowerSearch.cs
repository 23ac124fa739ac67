using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>The fractional polynomials of a model whose powers are left open.</summary>
internal static class PowerSearch
{
    private const int DefaultDegree = 2;

    /// <summary>Royston and Altman's set; 0 is the logarithm.</summary>
    private static readonly double[] PowerSet = [-2, -1, -0.5, 0, 0.5, 1, 2, 3];

    /// <summary>The baseline's, the time-dependent effects' and the covariates', in that order.</summary>
    public static List<SearchPart> Parts(SelectionOptions options, Func<IReadOnlyList<string>> effectNames)
    {
        Validate(options);
        var model = options.Model;
        int degree = options.Degree ?? DefaultDegree;

        // In a flexible model the straight line is that in log time, the Weibull.
        double lineInTime = model is FlexibleOptions ? 0 : 1;
        List<SearchPart> parts = [];
        if (LacksBaselinePowers(model))
            parts.Add(Polynomial(null, degree, lineInTime, WithBaselinePowers));
        foreach (string effect in LacksEffectPowers(model) ? effectNames() : [])
            parts.Add(Polynomial($"{effect} over time", degree, lineInTime, (fit, powers) => WithEffectPowers(fit, effect, powers)));
        foreach (var atom in Unpowered(model.Formulas()[0]))
            parts.Add(Polynomial(atom.Value.Text, degree, 1, (fit, powers) => WithCovariatePowers(fit, atom, powers)));

        InputException.RefuseIf(
            parts.Count == 0 && (options.Degree is not null || options.Alpha is not null),
            Code.MissingOption,
            "⟦Degree⟧ and ⟦Alpha⟧ need powers to search: ⟦Baseline=fp⟧, or fp(x) in ⟦Covariates⟧.");
        return parts;
    }

    private static void Validate(SelectionOptions options)
    {
        InputException.RefuseIf(options.Degree is < 1 or > 3, Code.InvalidOption, "⟦Degree⟧ must be 1, 2 or 3.");
        InputException.RefuseIf(
            options.Alpha is not (null or (> 0 and < 1)),
            Code.InvalidOption,
            "⟦Alpha⟧ is a significance level between 0 and 1, such as 0.05.");
        InputException.RefuseIf(
            options.Model.Formulas().Skip(1).SelectMany(Unpowered).Any(),
            Code.NotApplicable,
            "Only ⟦Covariates⟧ can have an fp() whose powers are searched. Give it powers elsewhere.");
    }

    private static bool LacksBaselinePowers(FitOptions model) =>
        model is FlexibleOptions { Baseline: FlexibleBaseline.Fp, Powers: null }
            or PiecewiseOptions { Baseline: PiecewiseBaseline.Fp, Powers: null };

    private static bool LacksEffectPowers(FitOptions model) =>
        model is FlexibleOptions { Baseline: FlexibleBaseline.Fp, TimeDependent: not null, TimeDependentPowers: null }
            or (PiecewiseOptions { Baseline: PiecewiseBaseline.Fp, TimeDependent: not null, TimeDependentPowers: null }
                and PiecewiseOptions { TimeDependentUntil: null });

    private static IEnumerable<FractionalPolynomialAtom> Unpowered(Formula formula) =>
        formula.Atoms.OfType<FractionalPolynomialAtom>().Where(atom => atom.Powers.Length == 0);

    private static FitOptions WithBaselinePowers(FitOptions fit, double[] powers) =>
        fit is FlexibleOptions flexible ? flexible with { Powers = powers } : (PiecewiseOptions)fit with { Powers = powers };

    private static FitOptions WithEffectPowers(FitOptions fit, string effect, double[] powers)
    {
        string Extended(string? others) => $"{others} {EffectNumbers.Of().For(effect, powers)}";

        if (fit is FlexibleOptions flexible)
            return flexible with { TimeDependentPowers = Extended(flexible.TimeDependentPowers) };
        var piecewise = (PiecewiseOptions)fit;
        return piecewise with { TimeDependentPowers = Extended(piecewise.TimeDependentPowers) };
    }

    private static FitOptions WithCovariatePowers(FitOptions fit, FractionalPolynomialAtom searched, double[] powers)
    {
        var covariates = fit.Formulas()[0].Replace(atom => atom.Key == searched.Key ? searched.WithPowers(powers) : atom);
        return fit with { Covariates = covariates.Text };
    }

    /// <summary>Every set of up to so many powers, repeats included: 8, 44 or 164 of them.</summary>
    private static SearchPart Polynomial(string? name, int degree, double line, Func<FitOptions, double[], FitOptions> apply)
    {
        List<double[]> sets = [.. PowerSet.Select(power => new[] { power })];
        for (int size = 1; size < degree; size++)
        {
            foreach (double[] shorter in sets.FindAll(set => set.Length == size))
                sets.AddRange(PowerSet.Where(power => power >= shorter[^1]).Select(power => shorter.Append(power).ToArray()));
        }
        Choice[] choices = [.. sets.Select(powers => new Choice(fit => apply(fit, powers)) { Powers = powers })];
        return new(name, choices, Array.IndexOf(PowerSet, line));
    }
}
