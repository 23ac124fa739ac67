using NetSurv.Cohorts;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>How the EM method smooths its baseline.</summary>
public enum EmSmoothing
{
    /// <summary>Over earlier deaths only, as in the paper and in relsurv. With few excess deaths it overstates age's effect.</summary>
    OneSided,

    /// <summary>Over earlier and later deaths, in wider windows. It has far less of that bias.</summary>
    TwoSided,
}

/// <summary>
/// The excess hazard model h(t) = h*(t) + h0(t) exp(x b) with the baseline h0 left free, fitted by the EM method of Pohar Perme, Henderson
/// and Stare (2009). The cause of each death is missing data. A death counts in a Cox model by its probability of being due to the disease,
/// h0 exp(x b) / (h* + h0 exp(x b)), where h0 is that model's baseline, smoothed; the estimates are those that reproduce themselves.
/// </summary>
public sealed record EmOptions : SemiparametricOptions
{
    /// <summary>
    /// The smoothing window, in multiples of the largest gap between death times, as relsurv's <c>bwin</c>.
    /// If null: twice the largest gap or 16 median gaps, whichever is longer; two-sided windows also grow with time.
    /// </summary>
    public double? Bandwidth { get; init; }

    /// <summary>How the baseline is smoothed.</summary>
    public EmSmoothing Smoothing { get; init; }

    /// <summary>An expression for the causes that are known: 1 for the disease, 0 for another, and missing where it is unknown.</summary>
    public string? Cause { get; init; }

    internal override Expression? KnownCause => Expression.ParseOptional(Cause, "⟦Cause⟧");

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        if (KnownCause is { } cause)
            notes.AddRange(AbsentValues.In(cause, cohort.Data.Find));
        InputException.RefuseIf(
            !cohort.Options.HasExpectedMortality,
            Code.MissingOption,
            "The EM method needs expected mortality: give ⟦Population⟧, with ⟦Age⟧ and ⟦Year⟧, or ⟦ExpectedRate⟧. Without it, " +
                "fit a cox model.");
        InputException.RefuseIf(Bandwidth is not (null or (>= 1 and <= 1e6)),
            Code.InvalidOption,
            "⟦Bandwidth⟧ is a multiple of the largest gap between death times, from 1 to a million.");
        var (terms, strata) = BuildTerms(cohort, notes, run);
        return new EmForm(terms, Ties, strata, Bandwidth, Cause) { Smoothing = Smoothing };
    }
}
