using NetSurv.Expressions;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>How one group's curve is set against another's.</summary>
public enum CurveContrast
{
    /// <summary>The group's estimate less the reference group's.</summary>
    Difference,

    /// <summary>The group's estimate over the reference group's.</summary>
    Ratio,
}

/// <summary>How to estimate a continuous curve.</summary>
public sealed record CurveOptions : SurvivalOptions
{
    /// <summary>If null: the incidence if events compete; else Pohar Perme, or Kaplan-Meier for a cohort without a life table.</summary>
    public CurveMethod? Method { get; init; }

    /// <summary>Where to read the curve off, rising; about a hundred round times over follow-up if null.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>For <see cref="CurveMethod.Incidence"/>: 1 where follow-up ends in an event that competes with the cohort's own.</summary>
    public string? Competing { get; init; }

    /// <summary>
    /// For all-cause survival and the crude probabilities: a life table whose other-cause mortality takes the place of the patients' own.
    /// </summary>
    public PopulationTable? Reference { get; init; }

    /// <summary>
    /// A group to compare the others with, as <c>NAME=VALUE</c> for one or more columns of <see cref="GroupedOptions.By"/>, with commas
    /// between. The rows of the result are then the other groups' contrasts.
    /// </summary>
    public string? Versus { get; init; }

    /// <summary>The contrast with <see cref="Versus"/>; the difference if null.</summary>
    public CurveContrast? Contrast { get; init; }

    /// <summary>A figure that does not show the test between groups can spare its sweep.</summary>
    internal bool TestsGroups { get; init; } = true;

    /// <summary>More times at which the same sweep reads the curve off, for a figure. They stay out of the rows.</summary>
    internal IReadOnlyList<double>? FigureTimes { get; init; }

    internal Expression? ParseCompeting() => Expression.ParseOptional(Competing, "⟦Competing⟧");

    /// <summary>Refuses options that the method lacks or cannot use.</summary>
    internal void CheckFor(CurveMethod method)
    {
        InputException.RefuseIf(
            method == CurveMethod.Hakulinen && PotentialFollowUp is null,
            Code.MissingOption,
            "⟦Method=hakulinen⟧ needs ⟦PotentialFollowUp⟧: the date or time to which those who died would have been followed.");
        InputException.RefuseIf(
            method is not (CurveMethod.Hakulinen or CurveMethod.Expected) && PotentialFollowUp is not null,
            Code.OptionWithoutEffect,
            "⟦PotentialFollowUp⟧ has an effect only with ⟦Method=hakulinen⟧ or expected.");
        InputException.RefuseIf(
            method == CurveMethod.Incidence && Competing is null,
            Code.MissingOption,
            "⟦Method=incidence⟧ needs ⟦Competing⟧, to say which rows end in a competing event, as in ⟦Competing='status == 2'⟧.");
        InputException.RefuseIf(
            method != CurveMethod.Incidence && Competing is not null,
            Code.OptionWithoutEffect,
            "⟦Competing⟧ has an effect only with ⟦Method=incidence⟧.");
        InputException.RefuseIf(
            method is not (CurveMethod.AllCause or CurveMethod.CrudeDisease or CurveMethod.CrudeOther) && Reference is not null,
            Code.OptionWithoutEffect,
            "⟦Reference⟧ has an effect only with ⟦Method=all-cause⟧, crude-disease or crude-other. Net survival does not depend on it.");
        InputException.RefuseIf(
            Contrast is not null && Versus is null, Code.MissingOption, "⟦Contrast⟧ needs ⟦Versus⟧, to say which group to compare with.");
        InputException.RefuseIf(
            Versus is not null && By.Count == 0, Code.MissingOption, "⟦Versus⟧ needs ⟦By⟧, to say what the groups are.");
    }

    private protected override IEnumerable<Expression> Expressions()
    {
        var keys = Reference?.Keys.Select(key => Expression.OfColumn(key, "⟦Reference⟧")) ?? [];
        return base.Expressions().Concat(ParseCompeting() is { } competing ? keys.Append(competing) : keys);
    }
}
