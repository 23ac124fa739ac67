using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Tells whether tied times drive a fit. A likelihood of exact times takes the hazard at each death, and so rewards a spike at a time that
/// many share. The data can only speak of the mean hazard over the day or month around it. The ties' effect is the sum over deaths of
/// ln(hazard at the time / that mean), which is near zero for a hazard that is smooth on the scale of the unit.
/// </summary>
internal static class TiedTimes
{
    /// <summary>Knots on log time crowd together, and ties are most frequent, in the first few units.</summary>
    private const int EarlyUnits = 6;

    // An effect on the log likelihood gets a note if it passes the first two, and a warning if it passes the last as well.
    private const double NotableEffect = 2, NotableForADeath = 0.002, SeriousForADeath = 0.01;

    /// <summary>
    /// A note that suggests <see cref="CohortOptions.Rounded"/>; null if there are no ties that matter.
    /// </summary>
    public static Note? Suggestion(Cohort cohort, ModelForm form, double[] parameters)
    {
        int[] deaths = cohort.Outcomes.DeathRows();
        if (!ManyDieFirst(cohort, deaths) || RoundingGrid.Find(cohort, deaths) is not { } grid)
            return null;
        int[] early = Array.FindAll(deaths, row => cohort.Exit[row] < EarlyUnits * grid.Step);
        if (early.Length == 0)
            return null;
        var sample = cohort.Take(RoundingGrid.Sample(early));
        double effect = Math.Abs(MeanEffect(sample, form, parameters, grid)) * early.Sum(cohort.Weight);
        if (!(effect > Math.Max(NotableEffect, NotableForADeath * cohort.Totals.Deaths)))
            return null;

        return new(
            Code.TiedTimes,
            $"The times of death are tied in whole {grid.Name}s, and this fit takes them as exact. That affects the early hazard and the " +
                $"log likelihood, and so any choice by AIC. {grid.Remedy}",
            IsWarning: effect > SeriousForADeath * cohort.Totals.Deaths);
    }

    /// <summary>
    /// A quick first test: whether several deaths, and at least one in 200, share the first time of death.
    /// </summary>
    private static bool ManyDieFirst(Cohort cohort, int[] deaths)
    {
        double first = double.PositiveInfinity, tied = 0;
        foreach (int row in deaths)
        {
            if (cohort.Exit[row] < first)
            {
                first = cohort.Exit[row];
                tied = 0;
            }
            if (cohort.Exit[row] == first)
                tied += cohort.Weight(row);
        }
        return tied >= Math.Max(2, cohort.Totals.Deaths / 200);
    }

    private static double MeanEffect(Cohort deaths, ModelForm form, double[] parameters, RoundingGrid grid)
    {
        // Each time of death comes with the end and the start of the unit around it. Curves take no time zero, where H is 0.
        double[] distinct = [.. deaths.Exit.Distinct()];
        double StartOf(double time) => time < 0.51 * grid.Step ? 0 : time - grid.Step / 2;
        double[] Around(double time) => [time, StartOf(time) + grid.Step, StartOf(time) > 0 ? StartOf(time) : time];

        double[] times = [.. distinct.SelectMany(Around)];
        var curves = form.Curves(parameters);
        curves.SetTimes(times);

        var design = form.Terms.Covariates.Bind(deaths.Data);
        var covariates = new double[design.OffsetColumn + 1];
        Tile encoded = new(covariates.Length, 1), cumulative = new(1, times.Length), hazard = new(1, times.Length);
        double sum = 0;
        for (int row = 0; row < deaths.Count; row++)
        {
            design.Fill([row], encoded);
            encoded.CopyRow(0, covariates);
            curves.Hazards(new(covariates, deaths.Population?[row]), cumulative, hazard);
            int at = 3 * Array.IndexOf(distinct, deaths.Exit[row]);
            double rise = cumulative.At(0, at + 1) - (StartOf(deaths.Exit[row]) > 0 ? cumulative.At(0, at + 2) : 0);
            double expected = deaths.ExpectedRate(row);

            // A spike may be paid for by a fall beside it, which leaves no mean hazard at all.
            double atDeath = expected + hazard.At(0, at);
            double mean = Math.Max(expected + rise / grid.Step, atDeath / 100);
            sum += deaths.Weight(row) * Math.Log(atDeath / mean);
        }
        return sum / deaths.Totals.Deaths;
    }
}
