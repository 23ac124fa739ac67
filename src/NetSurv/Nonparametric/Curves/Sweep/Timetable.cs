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

    /// <summary>Where the patient's stratum is in the <see cref="RateSheet"/>.</summary>
    public int Offset;

    public short Year;
    public byte Age;

    /// <summary>The group; its bitwise complement, which is negative, until entry.</summary>
    public sbyte Group;

    public readonly bool HasEntered => Group >= 0;
}

/// <summary>All that will happen in a sweep, in order of time. Patients are numbered in order of exit.</summary>
internal sealed class Timetable
{
    public Timetable(SweepInput input, bool weightsFromTimeZero, RunContext run)
    {
        var cohort = input.Cohort;
        int[] rows = input.Rows;
        var link = input.Sheet?.Link;

        // The order of what happens beyond the horizon does not matter, so it is all put at one time just after it.
        double latest = 1.001 * input.Horizon + 1e-9;
        double ExitOf(int i) => double.MinNative(input.ExitOf(rows[i]), latest);
        double EntryOf(int i) => double.MinNative(cohort.Entry[rows[i]], latest);

        (Exits, int[] order) = TimeOrder.Sort(rows.Length, latest, ExitOf, i => i, run);
        int[] numbers = HugePages.Allocate<int>(rows.Length);
        for (int number = 0; number < order.Length; number++)
            numbers[order[number]] = number;

        Patients = HugePages.Allocate<Patient>(rows.Length);
        Dies = new bool[rows.Length];
        People = input.Frequencies is null ? null : new double[rows.Length];
        IsCounted = input.IsCounted is null ? null : new bool[rows.Length];
        List<int> late = [];
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i], number = numbers[i];
            Patients[number] = AtTimeZero(input, link, row, weightsFromTimeZero);
            Dies[number] = input.Dies(row);
            IsCounted?[number] = input.IsCounted![row];
            People?[number] = cohort.Weight(row);
            if (cohort.Entry[row] > 0)
                late.Add(i);
        }
        (Entries, Entrants) = TimeOrder.Sort(late.Count, latest, k => EntryOf(late[k]), k => numbers[late[k]], run);
        if (link is not null)
            (Phases, Changes) = SortChanges(link, rows, numbers, run);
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

    /// <summary>The times in (0, 1] of everyone's first birthday and first new year. They come in the same order every year.</summary>
    public double[] Phases { get; } = [];

    /// <summary>What happens at each of those times: twice the patient's number, plus 1 for a new year.</summary>
    public int[] Changes { get; } = [];

    private static Patient AtTimeZero(SweepInput input, PopulationLink? link, int row, bool weightsFromTimeZero)
    {
        double entry = input.Cohort.Entry[row];
        int group = input.GroupOf?.Invoke(row) ?? 0;
        var patient = new Patient
        {
            Scaled = input.WeightOf(row),
            Group = (sbyte)(entry > 0 ? ~group : group),
        };
        if (link is null)
            return patient;
        patient.Offset = input.Sheet!.Offset(link.Strata[row]);
        patient.Year = (short)LifeLine.Whole(link.Years[row]);
        patient.Age = (byte)LifeLine.Whole(link.Ages[row]);
        if (weightsFromTimeZero && entry > 0)
            patient.Scaled *= Math.Exp(link[row].CumulativeHazard(0, entry));
        return patient;
    }

    /// <summary>Sorts a list that has everyone's birthday, and then everyone's new year if the life table has years.</summary>
    private static (double[] Phases, int[] Changes) SortChanges(PopulationLink link, int[] rows, int[] numbers, RunContext run)
    {
        static double TimeToNextWhole(double start) => double.MinNative(1, LifeLine.Whole(start) + 1 - start);

        int count = rows.Length;
        return TimeOrder.Sort(
            link.Table.HasYears ? 2 * count : count,
            latest: 1,
            i => TimeToNextWhole(i < count ? link.Ages[rows[i]] : link.Years[rows[i - count]]),
            i => i < count ? 2 * numbers[i] : 2 * numbers[i - count] + 1,
            run);
    }
}
