using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Finds rows that are lost because of their outcome. Many registries give a date of death and no other exit, or mark the dead and leave
/// the living blank. Leaving out such rows leaves out the survivors.
/// </summary>
internal static class SelectiveLoss
{
    /// <summary>The probability below which it is no chance that all the lost rows have one outcome.</summary>
    private const double Chance = 0.001;

    private const int FewestRows = 10;
    private const double NotableShare = 0.1;

    /// <param name="lost">The rows without an exit.</param>
    /// <param name="events">Each row's event: 0, 1 or missing.</param>
    public static Note? OfExits(IReadOnlyList<int> lost, double[] events) => Describe(lost, events) is { } advice
        ? Note.Warning(Code.RowsLeftOut, $"There is no time of exit in {Words.Count(lost.Count, "row")}. {advice}")
        : null;

    /// <summary>To be asked before the rows without an event are dropped.</summary>
    public static Note? OfEvents(Expression died, double[] events, RowFilter filter)
    {
        double[] inUse = [.. events.Where((_, row) => !filter.IsDropped(row))];
        int missing = inUse.Count(double.IsNaN);
        bool allHaveDied = !inUse.Contains(0);
        if (missing < FewestRows || missing == inUse.Length || !(allHaveDied || missing > NotableShare * inUse.Length))
            return null;
        string remainder = allHaveDied ? ", and all who remain have died" : "";
        return Note.Warning(
            Code.RowsLeftOut,
            $"{died} is missing in {Words.Count(missing, "row")}, which are left out{remainder}. " +
            $"If a missing value means alive, give ⟦Event='!missing({died.Text}) & {died.AsOperand}'⟧.");
    }

    /// <summary>What to say if these rows are all survivors or all deaths, beyond chance; else null.</summary>
    public static string? Describe(IReadOnlyList<int> lost, double[] events)
    {
        if (lost.Count == 0)
            return null;
        bool areDeaths = lost.All(row => events[row] == 1);
        if (!areDeaths && lost.Any(row => events[row] == 1))
            return null;
        double deathShare = (double)events.AsSpan().Count(1.0) / events.Length;
        if (Math.Pow(areDeaths ? deathShare : 1 - deathShare, lost.Count) >= Chance)
            return null;
        return areDeaths
            ? "All of them are deaths, so leaving them out makes survival too high. Find their dates, if you can."
            : "None of them is a death, so leaving them out makes survival too low. " +
              "The living must exit on the date to which they were followed.";
    }
}
