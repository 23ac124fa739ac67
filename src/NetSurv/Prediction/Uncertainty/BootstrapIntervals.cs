using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>Confidence intervals from refits to samples of the model's data. The subjects predicted for stay as they are.</summary>
internal sealed class BootstrapIntervals(Request request, List<Note> notes)
{
    private readonly BootstrapOptions options = request.Options.Bootstrap!;
    private bool losesReplicates;
    private bool leavesScale;

    /// <summary>The estimates of each block.</summary>
    public IntervalEstimate[][] Of(OutputBlock[] blocks, Table data, RunContext run)
    {
        double[] Predict(CurveSource source, RunContext context) =>
            [.. blocks.SelectMany(block => block.Compute(source, withErrors: false, context)).Select(estimate => estimate.Value)];

        // Replicate k depends only on the seed and k, so competing models of the same rows are refitted to the same people.
        Resampler ResamplerOf(Model model)
        {
            var cohort = Fitting.RowsOf(model, Cohort.From(data, model.CohortOptions, run), "The bootstrap", run);
            bool keepsClusters = request.Clusters.UsesOwnClusters() || request.HasCompetingCauses;
            return Resampler.For(model, cohort, options, notes, keepsClusters);
        }

        Resampler[] resamplers = [.. request.Models.Select(ResamplerOf)];
        double[]? Replicate(int number, RunContext inner)
        {
            Model?[] refits =
                [.. request.Models.Zip(resamplers, (model, resampler) => Fitting.Refit(model, resampler.Draw(number), inner))];
            return refits.Contains(null) ? null : Predict(CurveSource.Of(refits!), inner);
        }

        double[] estimates = Predict(request.Source, run);
        var replicates = resamplers[0].RunNumbered(Replicate, notes, run);
        var byBlock = new IntervalEstimate[blocks.Length][];
        int first = 0;
        for (int b = 0; b < blocks.Length; b++)
        {
            byBlock[b] = [.. Enumerable.Range(first, blocks[b].Count)
                .Select(i => Summarise(estimates[i], [.. replicates.Select(replicate => replicate[i])]))];
            first += blocks[b].Count;
        }
        AddNotes();
        return byBlock;
    }

    /// <summary>
    /// The replicates without a value are the extreme ones: a ratio whose hazard has passed zero, or a centile that is never reached.
    /// If they fill more than a tail of the interval, the others would give one that is too narrow.
    /// </summary>
    private IntervalEstimate Summarise(double estimate, double[] replicates)
    {
        double level = request.Options.Level;
        int lost = replicates.Count(value => !double.IsFinite(value));
        if (double.IsFinite(estimate) && lost > replicates.Length * (100 - level) / 200)
        {
            losesReplicates = true;
            return new(estimate, double.NaN, double.NaN, double.NaN);
        }
        leavesScale |= options.TakesPercentilesInstead(estimate, replicates, request.Scale);
        var (error, lower, upper) = options.Summarise(estimate, replicates, level, request.Scale);
        return new(estimate, error, lower, upper);
    }

    private void AddNotes()
    {
        if (losesReplicates)
        {
            string cause = request switch
            {
                { Options.Quantity: Quantity.Centile } => "the curve never falls that far",
                { IsRelative: true } => $"the fitted {request.Name} is zero or negative on one side, so that there is no ratio",
                _ => $"{request.Name} has no finite value",
            };
            string share = Words.Number((100 - request.Options.Level) / 2);
            notes.Add(Note.Warning(
                Code.Bootstrap,
                $"Some predictions have no confidence interval, since in more than {share}% of the replicates {cause}. " +
                    "The data do not bound those predictions."));
        }
        if (leavesScale)
        {
            notes.Add(Note.Of(
                Code.Bootstrap,
                "Some replicates are extreme, or outside the quantity's usual range, such as a negative hazard or survival above 1. " +
                    "There the confidence interval is the percentile one."));
        }
    }
}
