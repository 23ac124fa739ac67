using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>Refuses at once a prediction whose patterns, rows and times multiply to more than memory or patience allows.</summary>
internal static class RequestLimits
{
    /// <summary>Predictions for patterns and averages are all held in memory.</summary>
    private const long MostHeld = 10_000_000;

    /// <summary>Those for each row of a table are written as they are computed.</summary>
    private const long MostStreamed = 500_000_000;

    /// <summary>One curve holds a derivative for each time and parameter.</summary>
    private const long MostDerivatives = 5_000_000;

    /// <summary>Values of single subjects' curves. So many take the better part of an hour.</summary>
    private const long MostWork = 100_000_000_000;

    /// <summary>Reading and encoding a row costs about as much as this many of its times.</summary>
    private const int RowOverhead = 20;

    public static void Check(Request request, int rows, int groups)
    {
        double points = request.UsesOwnTimes ? 1 : request.Points.Length;
        double patterns = request.Patterns.Count;
        double results = patterns * points * (request.IsPerRow ? rows : groups);
        if (request.IsPerRow)
        {
            Check(results, MostStreamed, "The number of predictions (patterns x rows x ⟦Times⟧)", "Use fewer of each, or ⟦Average⟧.");
        }
        else
        {
            Check(results, MostHeld, $"The number of predictions (patterns x {(groups > 1 ? "groups x " : "")}⟦Times⟧)", "Use larger " +
                "steps.");
        }

        // A subject has a derivative only in its own level of a random effect, but an average has one in every level.
        double parameters = request.Source.Parts.Max(part => part.Fits.Sum(fit => fit.State.Coefficients.Length));
        double columns = request.Options.Average ? parameters : Math.Min(parameters, Limits.Parameters);
        if (request.HasDeltaErrors)
        {
            Check(points * columns, MostDerivatives, "The number of ⟦Times⟧ multiplied by the number of parameters", "Ask for fewer " +
                "times at once.");
        }

        double replicates = request.Options.Bootstrap?.Replicates ?? 1;
        if (request.Options.Bootstrap is not null)
        {
            Check(results * replicates, BootstrapOptions.MostValues, "The number of predictions multiplied by the number of " +
                "replicates", "Predict for fewer rows or times.");
        }
        Check(
            patterns * rows * (points + RowOverhead) * replicates,
            MostWork,
            $"The work for so many patterns, rows and times{(replicates > 1 ? " in every replicate" : "")}",
            "Use fewer of them, or a sample of the rows (⟦Where⟧).");
    }

    private static void Check(double size, long limit, string what, string advice) =>
        Limits.Check((long)Math.Min(size, 1e18), limit, what, advice);
}
