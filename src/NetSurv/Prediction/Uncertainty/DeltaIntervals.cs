using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A prediction with its standard error and confidence interval. Each is NaN where it does not exist.</summary>
internal readonly record struct IntervalEstimate(double Value, double Error, double Lower, double Upper);

/// <summary>Confidence intervals from analytic gradients and the covariance of the parameters.</summary>
internal static class DeltaIntervals
{
    /// <summary>Whether the delta method captures all of this prediction's uncertainty. If not, it is not used.</summary>
    public static bool Apply(Request request)
    {
        var rules = request.Rules;
        if (rules.Has(Needs.FollowUp))
            return false;
        if (request.IsHazardRatio || rules.Has(Needs.Predictor | Needs.NoModel))
            return true;

        bool looksAtOneTime = !rules.Has(Needs.Integral) && request.Options.Given is null or 0;
        var reach = request.Traits.DeltaMethod;
        return reach == DeltaMethod.Everything || (reach == DeltaMethod.OneTime && looksAtOneTime);
    }

    public static IntervalEstimate[] Of(OutputBlock block, Request request, RunContext run)
    {
        double z = Normal.CriticalValue(request.Options.Level);
        return Array.ConvertAll(block.Compute(request.Source, request.HasDeltaErrors, run), estimate =>
        {
            var (lower, upper) = estimate.Interval(request.Scale, z);
            return new IntervalEstimate(estimate.Value, estimate.Error, lower, upper);
        });
    }
}
