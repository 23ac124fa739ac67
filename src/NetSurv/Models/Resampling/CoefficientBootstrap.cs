using System.Text.Json;
using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The bootstrap of a model's coefficients.</summary>
public static class CoefficientBootstrap
{
    /// <summary>
    /// Refits the model to samples of the cohort that it was fitted to, keeping its knots and bases, and returns it with
    /// bootstrap errors and limits beside the usual ones.
    /// </summary>
    public static Model Bootstrap(this Model model, Cohort cohort, BootstrapOptions options, double level = 95, RunContext? run = null)
    {
        run ??= RunContext.Default;
        if (model.Pooling is not null)
            throw PooledImputations.BootstrapRefusal();
        model.RequireSingleFit("has no coefficients of its own to bootstrap. Bootstrap its predictions.");
        Limits.Check(
            (long)options.Replicates * model.State.Coefficients.Length,
            BootstrapOptions.MostValues,
            "The number of coefficients multiplied by the number of replicates",
            "Use fewer replicates.");
        List<Note> notes = [.. model.Notes];
        var replicates = Resampler.For(model, Fitting.RowsOf(model, cohort, "The bootstrap", run), options, notes)
            .Run((sample, inner) => Fitting.Refit(model, sample, inner)?.ReportedCoefficients, notes, run);
        double[] estimates = model.ReportedCoefficients;
        double[][] values = [.. estimates.Select((_, j) => replicates.Select(replicate => replicate[j]).ToArray())];
        var parts = estimates.Select((estimate, j) => options.Summarise(estimate, values[j], level, IntervalScale.Plain)).ToList();
        bool IsFarFromNormal(Coefficient row, int j) =>
            row.Status == TermStatus.Estimated && options.TakesPercentilesInstead(estimates[j], values[j], IntervalScale.Plain);
        string[] farFromNormal = [.. model.Coefficients().Where(IsFarFromNormal).Select(row => row.Term)];
        if (farFromNormal.Length > 0)
            notes.Add(BootstrapOptions.AboutPercentiles(Words.List(farFromNormal)));

        var summary = new BootstrapSummary(
            options.Replicates, options.Replicates - replicates.Count, options.Seed,
            JsonNamingPolicy.KebabCaseLower.ConvertName(options.Interval.ToString()), level,
            [.. parts.Select(part => part.Error)], [.. parts.Select(part => part.Lower)], [.. parts.Select(part => part.Upper)]);
        return new(model.State with { Bootstrap = summary, Notes = [.. notes] });
    }
}
