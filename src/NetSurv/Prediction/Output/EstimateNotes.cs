namespace NetSurv.Prediction;

/// <summary>Looks at the estimates as they are computed, for what a reader must be told of them.</summary>
internal sealed class EstimateNotes(Request request)
{
    /// <summary>A confidence interval whose ends differ by this factor says nothing, unless all of it is negligible.</summary>
    private const double Boundless = 1e6;
    private const double Negligible = 0.01;

    private readonly Quantity quantity = request.Options.Quantity;
    private readonly Contrast? contrast = request.Options.Contrast;
    private readonly RisingSurvival? rises = RisingSurvival.Concerns(request) ? new(request) : null;
    private readonly List<double> centilesNotReached = [];
    private double latestTime;
    private double sum;
    private bool isEmptyAtZero;
    private bool isEmptyLater;
    private bool isNegative;
    private bool isBoundless;
    private bool passesOne;
    private bool passesTime;

    /// <summary>Relative survival and its complements may truly pass 1, but these may not.</summary>
    private bool IsProbability => contrast is null && quantity switch
    {
        Quantity.Survival or Quantity.Failure => !request.Model.IsExcess,
        Quantity.AllCauseSurvival or Quantity.CrudeDisease or Quantity.CrudeOther or Quantity.Incidence or Quantity.LifeLostShare => true,
        _ => false,
    };

    /// <summary>These are a part of the years up to their time. The area under relative survival may truly be more.</summary>
    private bool IsWithinTime => contrast is null
        && (quantity is Quantity.LifeExpectancy or Quantity.TimeLost || (quantity == Quantity.Rmst && !request.Model.IsExcess));

    public void See(OutputBlock block, IntervalEstimate[] estimates, RunContext run)
    {
        if (rises is not null)
            block.Scan(rises, run);
        for (int i = 0; i < estimates.Length; i++)
        {
            double point = block.PointOfSubject(i);
            if (!double.IsNaN(point))
                See(point, estimates[i]);
        }
    }

    public IEnumerable<Note> Notes() => [.. AboutEmptyEstimates(), .. AboutValues()];

    private void See(double point, in IntervalEstimate estimate)
    {
        double value = estimate.Value;
        if (quantity == Quantity.Centile)
            SeeCentile(point, value);
        else if (request.UsesOwnTimes && point > latestTime)
            latestTime = point;

        isNegative |= value < 0;
        passesOne |= estimate.Upper > 1;
        passesTime |= estimate.Upper > point - (request.Options.Given ?? 0) && estimate.Upper > value;
        isBoundless |= estimate.Lower >= 0 && estimate.Upper > Math.Max(Negligible, Math.Max(Boundless * estimate.Lower, 1e3 * value));
        if (double.IsFinite(value))
            sum += value;
        else if (point == 0 && quantity != Quantity.Cure)
            isEmptyAtZero = true;
        else
            isEmptyLater |= quantity != Quantity.Centile && !request.IsOfOwnDeaths;
    }

    private IEnumerable<Note> AboutEmptyEstimates()
    {
        if (request.PointColumn is not null && centilesNotReached.Count > 0)
            yield return Note.Of(Code.NoEstimate, "A centile is empty where the curve never falls that far.");
        foreach (double percent in request.PointColumn is null ? centilesNotReached : [])
            yield return Note.Of(Code.NoEstimate, $"Centile {Words.Number(percent)} is empty where the curve never falls that far.");
        if (isEmptyAtZero)
            yield return Note.Of(Code.NoEstimate, $"At time 0, {request.Name} has no value.");
        if (isEmptyLater)
        {
            string meaning = request.IsRelative
                ? $"the fitted {request.Name} is zero or negative on one side, so that there is no ratio. A difference is still defined"
                : $"{request.Name} has no finite value there";
            yield return Note.Of(Code.NoEstimate, $"An empty estimate means that {meaning}.");
        }
    }

    private IEnumerable<Note> AboutValues()
    {
        if (ExtrapolationNotes.AboutTime(request, latestTime) is { } extrapolation)
            yield return extrapolation;
        if (rises?.ToNote() is { } rise)
            yield return rise;
        if (isNegative && request.Rules.Has(Needs.Hazard) && contrast is null)
        {
            yield return Note.Of(
                Code.NegativeHazard,
                "The fitted hazard is negative at some times. It is reported as it is, " +
                    "with a confidence interval on the untransformed scale.");
        }
        if (isBoundless && !request.Rules.MayBeNegative && contrast is null or Contrast.Ratio)
        {
            yield return Note.Warning(
                Code.TooLittleData,
                "Some confidence intervals span more than six orders of magnitude, so the data do not determine those estimates. " +
                    "That happens where a fitted hazard is close to zero.");
        }
        if (passesOne && IsProbability)
        {
            yield return Note.Of(
                Code.Method,
                "Some confidence intervals go above 1, although this probability cannot. They are symmetric on the log scale, " +
                    "and not cut off.");
        }
        if (passesOne && contrast == Contrast.Fraction)
        {
            yield return Note.Of(
                Code.Method,
                "Some confidence intervals go above 1, although an attributable fraction cannot. They are symmetric, and not cut off. " +
                    "For one that stays below 1, take 1 less each limit of ⟦Contrast=ratio⟧.");
        }
        if (passesTime && IsWithinTime)
        {
            yield return Note.Of(
                Code.Method,
                "Some confidence intervals go above the years that have passed, although this quantity cannot. They are not cut off.");
        }
        if (request is { IsOfOwnDeaths: true, Options.Contrast: null, Patterns.Count: 1 })
            yield return Note.Of(Code.Method, $"Rows without a death are empty. The deaths' probabilities sum to {Words.Number(sum, 6)}.");
    }

    private void SeeCentile(double percent, double time)
    {
        bool isNew = request.PointColumn is null ? !centilesNotReached.Contains(percent) : centilesNotReached.Count == 0;
        if (double.IsNaN(time) && isNew)
            centilesNotReached.Add(percent);
        else if (time > latestTime && contrast is null)
            latestTime = time;
    }
}
