using NetSurv.Cohorts;
using NetSurv.Expressions;

namespace NetSurv.Nonparametric;

/// <summary>The follow-up of a cohort in which other events compete with its own.</summary>
internal static class CompetingEvents
{
    /// <summary>
    /// The cohort made anew, so that either kind of event ends follow-up. Competing events then obey the same rules as the others: they
    /// are kept at time zero, and they do not count after follow-up has been ended.
    /// </summary>
    public static Cohort WithEitherEvent(Cohort cohort, Expression competing, RunContext run)
    {
        var rules = new CohortRules(cohort.Options);
        double[] own = rules.Event!.Condition(cohort.Data);
        double[] others = competing.Condition(cohort.Data);
        for (int row = 0; row < own.Length; row++)
        {
            if (own[row] == 1 && others[row] == 1)
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"{cohort.Data.Locate(row)}: both {rules.Event} and {competing} hold. Follow-up ends in one event, the first.");
            }
        }
        var options = cohort.Options with { Event = $"({rules.Event.Text}) | ({competing.Text})" };
        var either = Cohort.From(cohort.History.Source!, options, run);

        // Joined, the two conditions match some rows even if one of them matches none.
        Note[] absent = [.. AbsentValues.In(rules.Event, either.Data.Find), .. AbsentValues.In(competing, either.Data.Find)];
        return absent.Where(note => note.IsWarning).Aggregate(either, (noted, warning) => noted.WithNote(warning));
    }

    /// <summary>Marks the rows that end in the event of interest, in a cohort in which either kind ends follow-up.</summary>
    public static bool[] OfInterest(Cohort either, Expression competing)
    {
        double[] others = competing.Numbers(either.Data);
        return [.. others.Select((isOther, row) => either.Outcomes.IsDeath(row) && isOther != 1)];
    }

    public static Note Counts(Cohort either, bool[] ofInterest)
    {
        double all = either.Account.Deaths;
        double own = ofInterest.Select((isOwn, row) => isOwn ? either.Weight(row) : 0).Sum();
        return Note.Of(
            Code.Method,
            $"The deaths in the cohort summary are {Words.Count(own, "event")} of interest and " +
            $"{Words.Count(all - own, "competing event")}.");
    }
}
