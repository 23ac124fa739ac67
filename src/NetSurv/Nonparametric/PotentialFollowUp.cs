using NetSurv.Cohorts;
using NetSurv.Expressions;

namespace NetSurv.Nonparametric;

/// <summary>How long each patient would have been followed had they not died (Hakulinen 1982).</summary>
internal static class PotentialFollowUp
{
    /// <summary>
    /// The censored are followed to their own exit. The dead are followed to the time that the options give, or to the cohort's own end of
    /// follow-up if that is sooner. Null if the options give none.
    /// </summary>
    public static double[]? Exits(GroupedCohort grouped, SurvivalOptions options)
    {
        if (options.ParsePotentialFollowUp() is not { } expression)
            return null;
        var cohort = grouped.Cohort;
        cohort.RequirePopulation("⟦PotentialFollowUp⟧");
        InputException.RefuseIf(
            Enumerable.Range(0, cohort.Count).Any(cohort.Continues),
            Code.ConflictingOptions,
            "⟦PotentialFollowUp⟧ cannot be used where people move between groups, as with ⟦Split⟧ or ⟦Id⟧: " +
            "the dead have no potential follow-up in each.");
        var rules = new CohortRules(cohort.Options);
        if (DatesAsNumbers.BeyondAnyFollowUp(expression, rules, cohort.Data) is { } tooLate)
            grouped.Notes.Add(tooLate);
        var potential = cohort.Years(expression);
        Operand[] ends = [.. rules.Ends.Select(cohort.Years)];
        double[] exits = [.. cohort.Exit];
        double precision = 1 / cohort.Options.YearLength + cohort.Options.RoundingUnit;
        int early = 0;
        for (int row = 0; row < exits.Length; row++)
        {
            if (!cohort.Outcomes.IsDeath(row))
                continue;
            double end = potential[row];
            if (double.IsNaN(end))
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"{cohort.Data.Locate(row)}: {expression} has no value for a patient who died. Give the closing date of the study.");
            }

            if (end < exits[row] - precision)
                early++;
            foreach (var other in ends)
                end = other[row] < end ? other[row] : end;
            exits[row] = Math.Max(exits[row], end);
        }
        if (early > 0)
        {
            grouped.Notes.Add(
                Note.Warning(
                    Code.CensoringTime,
                    $"{expression} is before the death in {Words.Count(early, "row")}; these are followed to their death."));
        }

        return exits;
    }
}
