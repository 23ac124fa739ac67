using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// What curves and life tables share when they are pooled over imputed copies. Each estimate is pooled on its interval's scale.
/// </summary>
internal sealed class PooledEstimates(double level)
{
    private readonly double z = Normal.CriticalValue(level);

    /// <summary>Refuses results whose rows do not correspond, and gives the notes of them all.</summary>
    public static Note[] CheckedNotes(IReadOnlyList<GroupedResult> results, ImputedCohorts copies)
    {
        foreach (var (copy, result) in results.Index())
        {
            RequireGroups(results[0], result, copies.NameOf(0), copies.NameOf(copy));
            RequireGroups(result, results[0], copies.NameOf(copy), copies.NameOf(0));
        }

        // The copies' own confidence intervals are not shown, so neither are the notes on them.
        static IReadOnlyList<Note> NotesOf(GroupedResult result) =>
            [.. result.Notes.Where(note => note.Code != Code.UninformativeInterval)];

        return [.. copies.Merge([.. results.Select(NotesOf)], [.. results.Select(result => result.Account)])];
    }

    /// <summary>For each row of the result, that row of every copy. The option is the one that sets the times.</summary>
    public static IEnumerable<TRow[]> Align<TRow>(IReadOnlyList<IReadOnlyList<TRow>> copies, Func<TRow, double> time, string option)
    {
        InputException.RefuseIf(
            copies.Any(rows => !rows.Select(time).SequenceEqual(copies[0].Select(time))),
            Code.CannotPool,
            $"Follow-up ends at different times in the imputed copies, so they have different default times. Give {option}.");
        return copies[0].Select((_, i) => copies.Select(rows => rows[i]).ToArray());
    }

    /// <summary>The mean of a count or an expectation; null if a copy lacks it.</summary>
    public static double? Mean(IEnumerable<double?> values)
    {
        double?[] all = [.. values];
        return all.Contains(null) ? null : all[0] + all.Average(value => value - all[0]);
    }

    /// <summary>
    /// Pooled as ln(-ln S). That scale magnifies without limit near 1, so where a copy's estimate comes within a standard error of 1, or
    /// is above it, ln S is pooled instead.
    /// </summary>
    public Proportion? Survival(IEnumerable<Proportion?> copies, bool mayExceedOne)
    {
        Proportion?[] all = [.. copies];
        bool nearsOne = all.Any(copy => copy?.Estimate + copy?.StandardError >= 1);
        var pooled = OnScale(all, nearsOne ? IntervalScale.Log : IntervalScale.LogLog);
        return pooled is { Upper: > 1 } wide && !mayExceedOne ? wide with { Upper = 1 } : pooled;
    }

    /// <summary>
    /// A probability of death is pooled as its complement. The crude probability of death from the disease may be negative.
    /// </summary>
    public Proportion? Failure(IEnumerable<Proportion?> copies, bool mayBeNegative)
    {
        static Proportion? Flipped(Proportion? value) =>
            value is { } known ? new(1 - known.Estimate, known.StandardError, 1 - known.Upper, 1 - known.Lower) : null;

        return Flipped(Survival(copies.Select(Flipped), mayBeNegative));
    }

    /// <summary>A life table's relative survival has the interval of the observed survival, divided by the expected.</summary>
    public Proportion? Relative(IEnumerable<Proportion?> copies, double? expected) => expected is { } match and > 0
        ? Survival(copies.Select(copy => copy?.Over(1 / match)), mayExceedOne: true)?.Over(match)
        : Survival(copies, mayExceedOne: true);

    /// <summary>Null if a copy has no estimate. There is no interval if no copy has one.</summary>
    public Proportion? OnScale(IEnumerable<Proportion?> copies, IntervalScale scale)
    {
        Proportion?[] all = [.. copies];
        if (all.Contains(null))
            return null;
        var pooled = Rubin.Pool([.. all.Select(copy => new Estimate(copy!.Value.Estimate, copy.Value.StandardError))], scale);
        if (all.All(copy => copy!.Value.Lower is null))
            return new(pooled.Value, pooled.Error, null, null);
        var (lower, upper) = pooled.Interval(scale, z);
        return new(pooled.Value, pooled.Error, lower, upper);
    }

    private static void RequireGroups(GroupedResult wanted, GroupedResult result, string has, string lacks)
    {
        if (wanted.Groups.Select(group => group.Label).Except(result.Groups.Select(group => group.Label)).FirstOrDefault() is { } label)
        {
            throw new InputException(
                Code.NeverObserved,
                $"The group {label} is in {has} but not in {lacks}, so it cannot be pooled. That happens to a level that is never " +
                    "observed, but only imputed. Merge it with another group in ⟦By⟧, and give cut() its breaks in place of quantiles().");
        }
    }
}
