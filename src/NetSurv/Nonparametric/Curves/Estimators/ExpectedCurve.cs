namespace NetSurv.Nonparametric;

/// <summary>
/// Expected survival by Ederer I (Ederer, Axtell and Cutler 1961), which follows each patient's match in the population for ever, or by
/// Hakulinen (1982), which follows it to the end of potential follow-up. With L the sum of the matches' survival since entry:
/// <code>S* = the product of (L at the end of a step) / (L at its start)</code>
/// Relative survival by either method is the Kaplan-Meier estimate over S*, which is taken as known.
/// </summary>
internal static class ExpectedCurve
{
    /// <summary>S* at each time; null before the first entry and after the last match has left.</summary>
    public static double?[] At(SweepInput input, double[]? potentialExits, double[] times, RunContext run)
    {
        var matches = input with { Exit = row => potentialExits?[row] ?? double.PositiveInfinity };
        var sweep = new RiskSweep(matches, Weighting.ExpectedSurvival, run);
        var values = new double?[times.Length];
        double survival = 1;
        for (int i = 0; i < times.Length; i++)
        {
            bool isFollowed = true;
            while (sweep.Time < times[i])
            {
                isFollowed = !sweep.IsOver;
                sweep.Step(times[i]);
                var step = sweep.LastStep;
                if (step.StartWeight > 0)
                    survival *= step.Weight / step.StartWeight;
            }
            values[i] = isFollowed && sweep.HasStarted ? survival : null;
        }
        return values;
    }

    /// <summary>Observed over expected survival. An observed survival of 0 stays 0.</summary>
    public static Proportion? Relative(Proportion? observed, double? expected, double z)
    {
        if (observed is not { Estimate: > 0 } survival)
            return observed;
        return expected is { } match ? Proportion.Survival(survival.Estimate / match, survival.StandardError / match, z) : null;
    }
}
