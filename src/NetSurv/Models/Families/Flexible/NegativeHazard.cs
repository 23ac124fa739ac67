using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Where in follow-up a flexible model's hazard is negative for any patient's covariates: there the predictor falls with time.
/// </summary>
/// <param name="Times">The times that were looked at, in rising order.</param>
/// <param name="IsNegative">Whether it is at each.</param>
internal sealed record NegativeHazard(double[] Times, bool[] IsNegative)
{
    private const int Points = 240;
    private const double Rounding = -1e-9;

    /// <summary>Null if it is nowhere negative.</summary>
    public static NegativeHazard? Find(FlexibleForm form, double[] parameters, Cohort cohort, RunContext run)
    {
        var (first, last) = Lanes.Range(cohort.Exit);
        if (cohort.Entry.AsSpan().ContainsAnyExcept(0))
        {
            foreach (double entry in cohort.Entry)
                first = entry > 0 ? double.MinNative(first, entry) : first;
        }
        var grid = new SlopeGrid(form.Terms, SlopeGrid.Spread(first, last, Points));
        var scan = new PatternScan(form.Terms.Covariates.Bind(cohort.Data), form.Terms.TimeDependentColumns, run);
        bool[] isNegative = scan.AnyBelow(grid.Functions(parameters), Rounding);
        return isNegative.Contains(true) ? new(grid.Times, isNegative) : null;
    }

    /// <summary>The times at which it is negative, and their neighbours: the cumulative hazard falls only between these.</summary>
    public double[] TimesOfFalls() =>
        [.. Times.Where((_, i) => IsNegative[i] || (i > 0 && IsNegative[i - 1]) || (i + 1 < Times.Length && IsNegative[i + 1])).Distinct()];

    public Note ToWarning(FlexibleForm form, bool isExcess)
    {
        string whose = form.Terms.TimeDependentColumns.Length > 0 ? " for some patients' covariates" : "";
        return Note.Warning(
            Code.NegativeHazard,
            $"The fitted {(isExcess ? "excess hazard" : "hazard")} is negative from {string.Join(" and from ", Ranges())} years{whose}, " +
            $"so survival rises there. {(isExcess ? "That is real only if fewer die then than expected; otherwise try" : "Try")} " +
            "fewer degrees of freedom, other knots or ⟦ExcessHazard=non-negative⟧.");
    }

    private IEnumerable<string> Ranges()
    {
        int from = Array.IndexOf(IsNegative, true);
        while (from >= 0)
        {
            int end = Array.IndexOf(IsNegative, false, from);
            yield return $"{Words.Number(Times[from], 3)} to {Words.Number(end < 0 ? Times[^1] : Times[end - 1], 3)}";
            from = end < 0 ? -1 : Array.IndexOf(IsNegative, true, end);
        }
    }
}
