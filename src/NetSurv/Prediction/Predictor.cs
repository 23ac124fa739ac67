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

        var rows = new PredictionRows(request, layout, data, notes, run);
        PredictionRows.RemoveRepeats(notes);
        return new(request, layout.KeyColumns, request.IsPerRow ? rows : rows.ToArray(), notes);
    }
}
