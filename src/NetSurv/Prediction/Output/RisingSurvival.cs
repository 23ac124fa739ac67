namespace NetSurv.Prediction;

/// <summary>
/// Looks for a rise in the survival curves behind a prediction, which means that the fitted hazard is negative. The curves are scanned
/// over all of follow-up, since a rebound also distorts the times before it, and may lie between the times that were asked for.
/// </summary>
internal sealed class RisingSurvival(Request request)
{
    /// <summary>So many rows stand for an average.</summary>
    private const int SampleSize = 256;

    private const int ScanPoints = 100;

    /// <summary>A smaller rise does not show in survival to three decimals.</summary>
    private const double Visible = 0.001;

    /// <summary>Relative survival may truly rise a little, where patients die less than the population. A larger rise is a fault.</summary>
    private const double Large = 0.02;

    private readonly double[] times = ScanTimes(request);

    /// <summary>Competing causes are scanned one by one, since a fall in one's incidence may not show in their sum.</summary>
    private readonly CurveSource[] sources = request.HasCompetingCauses ? [.. request.Models.Select(CurveSource.Of)] : [request.Source];
    private readonly VanishingSurvival? vanishing = VanishingSurvival.Concerns(request) ? new(request) : null;
    private Rise? largest;

    /// <summary>A step model never rises, and a quantity that accumulates no hazard does not rest on the survival curve.</summary>
    public static bool Concerns(Request request) =>
        !request.Traits.IsStep && !request.Rules.Has(Needs.NoModel | Needs.Predictor | Needs.FollowUp);

    /// <summary>Scans the mean curve of some rows.</summary>
    public void ScanMean(PatternRows rows, WeightedRows subjects, RunContext run)
    {
        var sample = subjects.Sample(SampleSize);
        var inOrder = sample with { Rows = [.. Enumerable.Range(0, sample.Rows.Length)] };
        foreach (var scanned in ToScan(rows, sample.Rows))
        {
            vanishing?.Scan(scanned.Source, scanned.Subjects, sample.Rows.Length);

            RowCurves Mean(HazardSource part) =>
                new MeanCurves(part, part.Bind(scanned.Subjects, withGradients: false), inOrder, run.Inner);

            Scan(scanned, [.. scanned.Source.Parts.Select(Mean)], row: null);
        }
    }

    /// <summary>Scans each of some rows.</summary>
    public void ScanEach(PatternRows rows, int[] sample)
    {
        int[] order = [.. Enumerable.Range(0, sample.Length)];
        foreach (var scanned in ToScan(rows, sample))
        {
            vanishing?.Scan(scanned.Source, scanned.Subjects, sample.Length);
            SubjectCurves[] parts = [.. scanned.Source.Parts.Select(part => part.Bind(scanned.Subjects, withGradients: false)())];
            foreach (int row in order)
            {
                foreach (var part in parts)
                    part.MoveTo(order, row);
                Scan(scanned, parts, request.IsPerRow ? row : null);
            }
        }
    }

    /// <summary>Describes the worst fault that was found in the curves; null if there was none.</summary>
    public Note? ToNote() => vanishing?.ToNote() ?? AboutLargestRise();

    private Note? AboutLargestRise()
    {
        if (largest is not { } rise)
            return null;
        bool isExcess = request.Model.IsExcess;
        string text = $"{(isExcess ? "Relative survival" : "Survival")} rises by about {Words.Number(rise.Size, 2)} " +
            $"between {Words.Number(Math.Round(rise.From, 2))} and {Words.Number(Math.Round(rise.To, 2))} years{Whose(rise)}, " +
            $"since the fitted {(isExcess ? "excess " : "")}hazard is negative there.";
        bool isFault = (!isExcess || rise.Size > Large) && !request.Traits.NeedsLifeTable;
        if (!isFault)
            return Note.Of(Code.NegativeHazard, text);
        string remedy = request.Traits.OnCumulativeScale ? "with ⟦ExcessHazard=non-negative⟧, or with fewer ⟦Df⟧" : "with fewer terms";
        return Note.Warning(Code.NegativeHazard, $"{text} Do not rely on this prediction: refit the model {remedy}.");
    }

    private static double[] ScanTimes(Request request)
    {
        var data = request.Model.State.Data;
        double first = Math.Max(request.Options.Given ?? 0, data.FirstEntry);
        double last = Math.Max(first, Math.Max(data.LastExit, request.LastTime ?? 0));
        return [.. Enumerable.Range(0, ScanPoints + 1).Select(i => first + (last - first) * Math.Pow((double)i / ScanPoints, 2))];
    }

    private IEnumerable<Scanned> ToScan(PatternRows rows, int[] sample) =>
        from side in rows.SidesWithPatterns()
        let subjects = side.Side.Take(sample)
        from source in sources.Index()
        select new Scanned(source.Item, source.Index, subjects, side.Pattern);

    private void Scan(Scanned scanned, RowCurves[] parts, int? row)
    {
        var survival = new double[times.Length];
        foreach (var (part, weight) in parts.Zip(scanned.Source.Weights))
        {
            var cumulative = part.CumulativeHazard(times);
            for (int i = 0; i < times.Length; i++)
                survival[i] += weight * Math.Exp(cumulative[0] - cumulative[i]);
        }

        int lowest = 0;
        for (int i = 1; i < times.Length; i++)
        {
            lowest = survival[i] <= survival[lowest] ? i : lowest;
            double size = survival[i] - survival[lowest];
            bool isAfterPrediction = times[lowest] >= request.LastTime;
            if (size > (isAfterPrediction ? Large : Visible) && !(size <= largest?.Size))
                largest = new(size, times[lowest], times[i], scanned, row);
        }
    }

    private string Whose(Rise rise)
    {
        var (_, cause, subjects, pattern) = rise.Where;
        string model = request.HasCompetingCauses ? $" in {CompetingChecks.NameOf(cause, sources.Length)}" : "";
        return model + (pattern.Values.Length > 0 ? $" at {pattern}" : "") + (
            rise.Row is { } row ? $" ({subjects.Table.Locate(row)})" : "");
    }

    /// <summary>One source's curves for some subjects under a pattern. Cause is the source's place among competing ones.</summary>
    private sealed record Scanned(CurveSource Source, int Cause, SubjectRows Subjects, Pattern Pattern);

    private sealed record Rise(double Size, double From, double To, Scanned Where, int? Row);
}
