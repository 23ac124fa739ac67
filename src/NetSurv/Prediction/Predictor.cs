using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>The one prediction engine, for every model family.</summary>
public static class Predictor
{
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
        if (data is not null && PooledPrediction.CopyColumn(request, data) is { } column)
            return PooledPrediction.Of(request, data, column, run);

        List<Note> notes = [];
        if (request.HasCompetingCauses)
            notes.AddRange(EventOverlap.Check(request.Models, data));
        var layout = new OutputLayout(request, new PredictionData(request, data, notes, run), notes);
        notes.AddRange(RequestNotes.Of(request));

        var rows = Rows(request, Compute(request, layout, data, notes, run), notes, run);
        var result = new PredictionResult(request, layout.KeyColumns, request.IsPerRow ? rows : [.. rows], notes);
        RemoveRepeats(notes);
        return result;
    }

    /// <summary>By the delta method, each block is computed as it is read. The bootstrap computes them all at once.</summary>
    private static IEnumerable<(OutputBlock Block, IntervalEstimate[] Estimates)> Compute(
        Request request, OutputLayout layout, Table? data, List<Note> notes, RunContext run)
    {
        if (request.Options.Bootstrap is null)
            return layout.Blocks().Select(block => (block, DeltaIntervals.Of(block, request, run)));
        OutputBlock[] blocks = [.. layout.Blocks()];
        return blocks.Zip(new BootstrapIntervals(request, notes).Of(blocks, data!, run));
    }

    private static IEnumerable<PredictionRow> Rows(
        Request request, IEnumerable<(OutputBlock Block, IntervalEstimate[] Estimates)> blocks, List<Note> notes, RunContext run)
    {
        var findings = new EstimateNotes(request);
        foreach (var (block, estimates) in blocks)
        {
            findings.See(block, estimates, run);
            foreach (var ((key, point), estimate) in block.Labels().Zip(estimates))
                yield return Row(request.Options, key, point, estimate);
        }
        notes.AddRange(findings.Notes());
        RemoveRepeats(notes);
    }

    private static PredictionRow Row(PredictionOptions options, object?[] key, double point, IntervalEstimate estimate)
    {
        // Adding zero turns -0 into 0.
        double? Scaled(double value) => double.IsFinite(value) && double.IsFinite(estimate.Value) ? (options.Per ?? 1) * value + 0.0 : null;

        double? time = options.Quantity == Quantity.Cure || double.IsNaN(point) ? null : point;
        return new(key, time, Scaled(estimate.Value), Scaled(estimate.Error), Scaled(estimate.Lower), Scaled(estimate.Upper));
    }

    private static void RemoveRepeats(List<Note> notes)
    {
        HashSet<Note> seen = [];
        notes.RemoveAll(note => !seen.Add(note));
    }
}
