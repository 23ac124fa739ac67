using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Nonparametric;
using static System.FormattableString;

namespace NetSurv.Inference;

/// <summary>
/// Sets a model's mean survival against the estimate that needs no model: Pohar Perme's or, without expected mortality, Kaplan and
/// Meier's. An information criterion ranks models, but cannot tell that all of them miss the data.
/// </summary>
internal static class CurveAgreement
{
    private const int Looks = 10;
    private const double LargeGap = 0.02;

    /// <summary>
    /// In standard errors of the estimate. The model follows the same data, so a gap of chance is smaller than those suggest.
    /// </summary>
    private const double BeyondChance = 2.5;

    /// <summary>With fewer at risk, those standard errors cannot be trusted.</summary>
    private const double LeastAtRisk = 20;

    /// <summary>
    /// A warning about the widest gap that is both large and beyond chance; null if there is none, or nothing to compare.
    /// </summary>
    public static Note? Check(Model model, MeanSurvival mean, RunContext run)
    {
        var cohort = mean.Sample;
        if (!mean.Exists || mean.HasLateEntrants || (model.IsExcess && cohort.Population is null))
            return null;
        var steps = Steps(cohort, mean.FirstEntry);
        if (steps.Count == 0)
            return null;

        double[] starts = [.. steps.Select(step => step.From)];
        var estimates = SurvivalCurve.Estimate(cohort, new() { Times = starts }, run with { Progress = null }).Rows;
        double[] atStarts = mean.Of(model, starts);
        double[] atEnds = mean.Of(model, [.. steps.Select(step => step.To)]);
        (CurveRow Row, double Fitted, double Gap)? widest = null;
        foreach (var (i, row) in estimates.Index())
        {
            if (row is not { Estimate: { } estimate, StandardError: { } error } || (row.EffectiveSize ?? row.AtRisk) < LeastAtRisk)
                continue;

            // With tied times the steps are high, and a curve that passes anywhere through one agrees with it.
            double gap = Math.Abs(estimate - Math.Clamp(estimate, Math.Min(atStarts[i], atEnds[i]), Math.Max(atStarts[i], atEnds[i])));
            if (gap > Math.Max(LargeGap, BeyondChance * error) && !(gap <= widest?.Gap))
                widest = (row, atStarts[i], gap);
        }
        return widest is { } found ? Warning(model, found.Row, found.Fitted) : null;
    }

    /// <summary>The stretches between successive death times in which evenly spread times of follow-up fall.</summary>
    private static List<(double From, double To)> Steps(Cohort cohort, double firstEntry)
    {
        double[] deaths = [.. cohort.Outcomes.DeathRows().Select(row => cohort.Exit[row]).Distinct().Order()];
        List<(double From, double To)> steps = [];
        for (int look = 1; look < 2 * Looks && deaths.Length > 1; look += 2)
        {
            int found = Array.BinarySearch(deaths, double.Lerp(firstEntry, deaths[^1], look / (2.0 * Looks)));
            int before = found >= 0 ? found : ~found - 1;
            if (before >= 0 && !steps.Contains((deaths[before], deaths[before + 1])))
                steps.Add((deaths[before], deaths[before + 1]));
        }
        return steps;
    }

    private static Note Warning(Model model, CurveRow row, double fitted)
    {
        string estimate = model.IsExcess ? "Pohar Perme" : "Kaplan-Meier";
        return Note.Warning(
            Code.PoorFit,
            Invariant($"The chosen model does not fit the data: its mean survival at {Words.Number(row.Time, 3)} years is {fitted:F3}, ") +
            Invariant($"but the {estimate} estimate is {row.Estimate:F3} (95% confidence interval {row.Lower:F3} to {row.Upper:F3}). ") +
            "Try more flexible baselines or time-dependent effects, and declare rounded times with ⟦Rounded⟧. " +
            "Censoring that depends on the covariates can also make the two differ.");
    }
}
