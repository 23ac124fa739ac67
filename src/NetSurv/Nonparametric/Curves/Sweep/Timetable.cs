using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>
/// A patient in a sweep, in 16 bytes, because patients are visited in no order. Between birthdays and new years their weight is
/// Scaled exp(sign rate (t - centre)). Until entry, Scaled is the weight at entry.
/// </summary>
internal struct Patient
{
    public double Scaled;

    /// <summary>Where the patient's current rate is in the <see cref="RateSheet"/>.</summary>
    public int Cell;

    public short Year;
    public byte Age;

    public bool HasEntered;
}

/// <summary>All that will happen in a sweep, in order of time. Patients are numbered in order of exit.</summary>
internal sealed class Timetable
{
    public Timetable(SweepInput input, bool weightsFromTimeZero, RunContext run)
    {
        // A group's rows lie far apart. Each column is gathered in a short loop of its own, which lets many reads of memory overlap.
        int[] rows = input.Rows;
        double[]? entries = input.HasLateEntry ? input.Cohort.Entry.Gather(rows) : null;
        double[] exits = input.MatchesUntil is null ? input.Cohort.Exit.Gather(rows) : Array.ConvertAll(rows, input.ExitOf);
        var link = input.Sheet?.Link.Take(rows);

        // The order of what happens beyond the horizon does not matter, so it is all put at one time just after it.
        double latest = 1.001 * input.Horizon + 1e-9;
        (Exits, int[] order) = TimeOrder.Sort(rows.Length, latest, i => double.MinNative(exits[i], latest), i => i, run);
        int[] numbers = HugePages.Allocate<int>(rows.Length);
        for (int number = 0; number < order.Length; number++)
            numbers[order[number]] = number;

        Patients = HugePages.Allocate<Patient>(rows.Length);
        List<int> late = [];
        for (int i = 0; i < rows.Length; i++)
        {
            var patient = link is null ? default : PlacedIn(input.Sheet!, link, i);
            patient.Scaled = input.WeightOf(rows[i]);
            patient.HasEntered = entries is null || entries[i] == 0;
            if (!patient.HasEntered)
            {
                late.Add(i);
                patient.Scaled *= weightsFromTimeZero ? Math.Exp(link![i].CumulativeHazard(0, entries![i])) : 1;
            }
            Patients[numbers[i]] = patient;
        }

        Dies = Array.ConvertAll(rows, input.Dies).Gather(order);
        IsCounted = input.IsCounted?.Gather(rows).Gather(order);
        People = input.Frequencies?.Gather(rows).Gather(order);
        (Entries, Entrants) = TimeOrder.Sort(
            late.Count, latest, k => double.MinNative(entries![late[k]], latest), k => numbers[late[k]], run);
        if (link is not null)
            (Phases, Changes) = SortChanges(link, exits, numbers, run);
    }

    public Patient[] Patients { get; }

    public double[] Exits { get; }

    public bool[] Dies { get; }

    /// <summary>Whether a death is of the cause of interest; null unless causes compete.</summary>
    public bool[]? IsCounted { get; }

    /// <summary>The number of people that each stands for; null if that is always 1.</summary>
    public double[]? People { get; }

    /// <summary>The times of the delayed entries.</summary>
    public double[] Entries { get; }

    /// <summary>The number of the patient who enters at each of those times.</summary>
    public int[] Entrants { get; }

    /// <summary>The times in (0, 1] of the patients' first birthdays and new years. They come in the same order every year.</summary>
    public double[] Phases { get; } = [];

    /// <summary>What happens at each of those times: twice the patient's number, plus 1 for a new year.</summary>
    public int[] Changes { get; } = [];

    private static Patient PlacedIn(RateSheet sheet, PopulationLink link, int i)
    {
        int age = LifeLine.Whole(link.Ages[i]), year = LifeLine.Whole(link.Years[i]);
        return new() { Cell = sheet.Cell(sheet.Offset(link.Strata[i]), age, year), Year = (short)year, Age = (byte)age };
    }

    /// <summary>Lists the first birthday, and the first new year if the life table has years, of all who stay that long.</summary>
    private static (double[] Phases, int[] Changes) SortChanges(PopulationLink link, double[] exits, int[] numbers, RunContext run)
    {
        double[][] scales = link.Table.HasYears ? [link.Ages, link.Years] : [link.Ages];
        double[] phases = HugePages.Allocate<double>(scales.Length * exits.Length);
        int[] changes = HugePages.Allocate<int>(phases.Length);
        int count = 0;
        foreach (var (isNewYear, starts) in scales.Index())
        {
            for (int i = 0; i < starts.Length; i++)
            {
                // Each is written, and kept by moving the count on, since a branch on it could not be predicted.
                phases[count] = double.MinNative(1, LifeLine.Whole(starts[i]) + 1 - starts[i]);
                changes[count] = 2 * numbers[i] + isNewYear;
                count += phases[count] <= exits[i] ? 1 : 0;
            }
        }
        return TimeOrder.Sort(count, latest: 1, k => phases[k], k => changes[k], run);
    }
}
