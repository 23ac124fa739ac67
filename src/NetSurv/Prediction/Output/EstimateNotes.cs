namespace NetSurv.Prediction;

/// <summary>Looks at the estimates as they are computed, for what a reader must be told of them.</summary>
internal sealed class EstimateNotes(Request request)
{
    private readonly List<double> centilesNotReached = [];
    private double latestTime;
    private double sum;
    private bool isEmptyAtZero;
    private bool isEmptyLater;
    private bool isNegative;

    public void See(double point, double estimate)
    {
        var quantity = request.Options.Quantity;
        if (quantity == Quantity.Centile)
            SeeCentile(point, estimate);
        else if (request.UsesOwnTimes)
            latestTime = Math.Max(latestTime, point);

        isNegative |= estimate < 0;
        if (double.IsFinite(estimate))
            sum += estimate;
        else if (point == 0 && quantity != Quantity.Cure)
            isEmptyAtZero = true;
        else
            isEmptyLater |= quantity is not (Quantity.Centile or Quantity.CauseProbability) && !request.IsPerRow;
    }

    public IEnumerable<Note> Notes()
    {
        if (RequestNotes.AboutTime(request, latestTime) is { } extrapolation)
            yield return extrapolation;
        foreach (double percent in centilesNotReached)
            yield return Note.Of(Code.NoEstimate, $"Centile {Words.Number(percent)} is empty where the curve never falls that far.");
        if (isEmptyAtZero)
            yield return Note.Of(Code.NoEstimate, $"At time 0, {request.Name} has no value.");
        if (isEmptyLater)
            yield return Note.Of(Code.NoEstimate, $"An empty estimate means that {request.Name} has no finite value there.");
        if (isNegative && request.Rules.Has(Needs.Hazard) && request.Options.Contrast != Contrast.Difference)
        {
            yield return Note.Of(
                Code.NegativeHazard,
                "The fitted hazard is negative at some times. It is reported as it is, with a plain confidence interval.");
        }
        if (request is { IsOfOwnDeaths: true, Options.Contrast: null, Patterns.Count: 1 })
            yield return Note.Of(Code.Method, $"Rows without a death are empty. The deaths' probabilities sum to {Words.Number(sum, 6)}.");
    }

    private void SeeCentile(double percent, double time)
    {
        if (double.IsNaN(time) && !centilesNotReached.Contains(percent))
            centilesNotReached.Add(percent);
        else if (time > latestTime && request.Options.Contrast is null)
            latestTime = time;
    }
}
