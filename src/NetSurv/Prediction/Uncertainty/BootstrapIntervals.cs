using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>Confidence intervals from refits to samples of the model's data. The subjects predicted for stay as they are.</summary>
internal static class BootstrapIntervals
{
    private const long MostValues = 200_000_000;

    /// <summary>The estimates of each block.</summary>
    public static IntervalEstimate[][] Of(OutputBlock[] blocks, Request request, Table data, List<Note> notes, RunContext run)
    {
        var model = request.Model;
        var options = request.Options.Bootstrap!;
        var cohort = Fitting.RowsOf(model, Cohort.From(data, model.CohortOptions, run), "The bootstrap", run);
        var resampler = new Resampler(cohort, options);
        double[] Predict(CurveSource source, RunContext context) =>
            [.. blocks.SelectMany(block => block.Compute(source, withErrors: false, context)).Select(estimate => estimate.Value)];

        long count = blocks.Sum(block => (long)block.Count);
        Limits.Check(count * options.Replicates, MostValues, "Predictions times replicates", "Predict for fewer rows or times.");
        double[] estimates = Predict(request.Source, run);
        var replicates = resampler.Run(
            (sample, inner) => Fitting.Refit(model, sample, inner) is { } refit ? Predict(CurveSource.Of(refit), inner) : null, notes, run);
        if (replicates.Any(values => LosesAny(estimates, values)))
        {
            notes.Add(Note.Warning(
                Code.Bootstrap,
                "Some predictions do not exist in every replicate. " +
                    "Their confidence intervals rest on the others, and are empty if those are under half."));
        }

        IntervalEstimate Summarise(int i)
        {
            double[] values = [.. replicates.Select(replicate => replicate[i])];
            var (error, lower, upper) = options.Summarise(estimates[i], values, request.Options.Level, request.Scale);
            return new(estimates[i], error, lower, upper);
        }

        var byBlock = new IntervalEstimate[blocks.Length][];
        int first = 0;
        for (int b = 0; b < blocks.Length; b++)
        {
            byBlock[b] = [.. Enumerable.Range(first, blocks[b].Count).Select(Summarise)];
            first += blocks[b].Count;
        }
        return byBlock;
    }

    private static bool LosesAny(double[] estimates, double[] replicate) =>
        estimates.Where((estimate, i) => double.IsFinite(estimate) && !double.IsFinite(replicate[i])).Any();
}
