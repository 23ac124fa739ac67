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
    public int Offset;
    public short Year;
    public byte Age;

    /// <summary>The group; its complement until entry.</summary>
    public sbyte Group;
}

/// <summary>All that will happen in a sweep, in order of time. Patients are numbered in order of exit.</summary>
internal sealed class Timetable
{
    public Timetable(SweepInput input, bool weightsFromTimeZero, RunContext run)
    {
        var (cohort, rows, sheet) = (input.Cohort, input.Rows, input.Sheet);
        var link = sheet is null ? null : cohort.Population;
        double latest = 1.001 * input.Horizon + 1e-9;
        (Exits, int[] order) = TimeOrder.Sort(
            rows.Length, latest, i => double.MinNative(input.Exit?.Invoke(rows[i]) ?? cohort.Exit[rows[i]], latest), i => i, run);
        int[] numbers = HugePages.Allocate<int>(rows.Length);
        for (int number = 0; number < order.Length; number++)
            numbers[order[number]] = number;

        (Patients, Dies) = (HugePages.Allocate<Patient>(rows.Length), new bool[rows.Length]);
        People = cohort.Weights is null ? null : new double[rows.Length];
        List<int> late = [];
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i], group = input.GroupOf?.Invoke(row) ?? 0;
            double entry = cohort.Entry[row], weight = cohort.Weight(row) * (input.Factor?.Invoke(row) ?? 1);
            Patients[numbers[i]] = new()
            {
                Scaled = weightsFromTimeZero && entry > 0 ? weight * Math.Exp(link![row].CumulativeHazard(0, entry)) : weight,
                Offset = link is null ? 0 : sheet!.Offset(link.Strata[row]),
                Year = (short)(link is null ? 0 : LifeLine.Whole(link.Years[row])),
                Age = (byte)(link is null ? 0 : LifeLine.Whole(link.Ages[row])),
                Group = (sbyte)(entry > 0 ? ~group : group),
            };
            Dies[numbers[i]] = cohort.Died[row];
            People?[numbers[i]] = cohort.Weight(row);
            if (entry > 0)
                late.Add(i);
        }
        (Entries, Entrants) =
            TimeOrder.Sort(late.Count, latest, i => double.MinNative(cohort.Entry[rows[late[i]]], latest), i => numbers[late[i]], run);
        if (link is null)
            return;

        static double Phase(double start) => double.MinNative(1, LifeLine.Whole(start) + 1 - start);
        int count = rows.Length;
        (Phases, Changes) = TimeOrder.Sort(
            count * (link.Table.HasYears ? 2 : 1),
            1,
            i => Phase(i < count ? link.Ages[rows[i]] : link.Years[rows[i - count]]),
            i => i < count ? 2 * numbers[i] : 2 * numbers[i - count] + 1,
            run);
    }

    public Patient[] Patients { get; }

    public double[] Exits { get; }

    public bool[] Dies { get; }

    /// <summary>The number of people that each stands for; null if that is always 1.</summary>
    public double[]? People { get; }

    /// <summary>The delayed entries, and whose they are.</summary>
    public double[] Entries { get; }

    public int[] Entrants { get; }

    /// <summary>The times in (0, 1] of everyone's first birthday and first new year. They come in the same order every year.</summary>
    public double[] Phases { get; } = [];

    /// <summary>Twice the patient's number, plus 1 for a new year.</summary>
    public int[] Changes { get; } = [];
}
