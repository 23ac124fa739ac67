using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>The deaths that a model's parameters rest on: the excess ones in a model of the excess hazard, and otherwise all.</summary>
/// <param name="Observed">All the deaths.</param>
/// <param name="Expected">Those that the life table explains; null if the model does not set them aside, or they are not known.</param>
internal readonly record struct InformativeDeaths(double Observed, double? Expected)
{
    public double Count => Observed - (Expected ?? 0);

    /// <summary>Sampling weights are scaled to a mean of 1, since their units add no information.</summary>
    public static InformativeDeaths Of(Cohort cohort, ModelForm form)
    {
        double unit = cohort.Options.SamplingWeights is null ? 1 : cohort.Weights!.Average();
        return new(cohort.Totals.Deaths / unit, form.Traits.NeedsLifeTable ? null : cohort.Totals.ExpectedDeaths / unit);
    }

    public override string ToString() => Expected is { } expected
        ? $"about {Words.Count(Math.Ceiling(Count), "excess death")} ({Words.Count(Observed)} observed, {Words.Count(expected)} expected)"
        : Words.Count(Observed, "death");
}
