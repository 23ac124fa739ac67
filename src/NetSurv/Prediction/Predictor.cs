using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>The one prediction engine, for every model family.</summary>
public static class Predictor
{
    private const long MostBootstrapValues = 200_000_000;

    /// <summary>Predicts for covariate patterns, for each row of a table, or for its average.</summary>
    /// <param name="model">The fitted model.</param>
    /// <param name="options">What to predict, and for whom.</param>
    /// <param name="data">Where covariates come from that the patterns leave out, and what a bootstrap refits.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <exception cref="InputException">The model cannot give this quantity, or a covariate, level or time is wrong.</exception>
    public static PredictionResult Predict(this Model model, PredictionOptions options, Table? data = null, RunContext? run = null)
    {
        run ??= RunContext.Default;
        Normal.CriticalValue(options.Level);
        var request = new Request(model, options, data is not null);
        List<Note> notes = [];
        var targets = new Targets(request, new PredictionData(request, data, notes, run), notes);
        PredictionNotes.AboutRequest(request, notes);
        var limited = options.Bootstrap is null
            ? ByDeltaMethod(request, targets, run)
            : ByBootstrap(request, [.. targets.All()], data!, notes, run);
        var rows = Finish(request, limited, notes);
        var result = new PredictionResult(request, targets.KeyColumns, request.IsPerRow ? rows : [.. rows], notes);
        RemoveRepeats(notes);
        return result;
    }

    private static IEnumerable<Limited> ByDeltaMethod(Request request, Targets targets, RunContext run)
    {
        var (scale, z, withErrors) = (request.Scale, Normal.CriticalValue(request.Options.Level), request.HasDeltaLimits);
        return targets.All().SelectMany(target => target.Labels().Zip(target.Compute(request.Model, withErrors, run), (label, estimate) =>
        {
            var (lower, upper) = scale.Limits(estimate.Value, estimate.Error, z);
            return new Limited(label.Key, label.Point, estimate.Value, estimate.Error, lower, upper);
        }));
    }

    /// <summary>The people predicted for stay as they are; only the fit is resampled.</summary>
    private static List<Limited> ByBootstrap(Request request, List<Target> targets, Table data, List<Note> notes, RunContext run)
    {
        var (model, bootstrap, scale) = (request.Model, request.Options.Bootstrap!, request.Scale);
        var resampler = new Resampler(Fitting.RowsOf(model, Cohort.From(data, model.CohortOptions, run), "The bootstrap", run), bootstrap);
        double[] Values(Model fit, RunContext context) =>
            [.. targets.SelectMany(target => target.Compute(fit, false, context)).Select(estimate => estimate.Value)];

        double[] estimates = Values(model, run);
        Limits.Check(
            (long)estimates.Length * bootstrap.Replicates,
            MostBootstrapValues,
            "Predictions times replicates",
            "Predict for fewer rows or times.");
        var replicates = resampler.Run(
            (sample, inner) => Fitting.Refit(model, sample, inner) is { } refit ? Values(refit, inner) : null, notes, run);
        if (replicates.Any(
            values => values.Zip(estimates, (value, estimate) => double.IsFinite(estimate) && !double.IsFinite(value)).Any(lost => lost)))
        {
            notes.Add(Note.Warning(
                Code.Bootstrap,
                "Some predictions do not exist in every replicate. " +
                    "Their limits rest on the others, and are empty if those are under half."));
        }

        return [.. targets.SelectMany(target => target.Labels()).Select((label, i) =>
        {
            var (error, lower, upper) = bootstrap.Summarise(
                estimates[i], [.. replicates.Select(values => values[i])], request.Options.Level, scale);
            return new Limited(label.Key, label.Point, estimates[i], error, lower, upper);
        })];
    }

    private static IEnumerable<PredictionRow> Finish(Request request, IEnumerable<Limited> rows, List<Note> notes)
    {
        double per = request.Options.Per ?? 1, sum = 0;
        foreach (var row in rows)
        {
            double? Scaled(double value) => double.IsFinite(value) && double.IsFinite(row.Value) ? per * value + 0.0 : null;

            PredictionNotes.AboutRow(request, row.Point, row.Value, notes);
            sum += double.IsFinite(row.Value) ? row.Value : 0;
            yield return new(
                row.Key, request.Options.Quantity == Quantity.Cure ? null : row.Point, Scaled(row.Value), Scaled(row.Error),
                Scaled(row.Lower), Scaled(row.Upper));
        }
        if (request is { UsesOwnTimes: true, Options: { Quantity: Quantity.CauseProbability, Contrast: null }, Patterns.Count: 1 })
            notes.Add(new(Code.Method, $"Rows without a death are empty. The deaths' probabilities sum to {Words.Number(sum, 6)}."));
        RemoveRepeats(notes);
    }

    private static void RemoveRepeats(List<Note> notes)
    {
        HashSet<Note> seen = [];
        notes.RemoveAll(note => !seen.Add(note));
    }

    private readonly record struct Limited(object?[] Key, double Point, double Value, double Error, double Lower, double Upper);
}
