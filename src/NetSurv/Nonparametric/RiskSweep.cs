using NetSurv.Cohorts;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>How a sweep weights each patient: by S*(t)^(-sign), where sign is the member's value.</summary>
internal enum Weighting
{
    /// <summary>Expected survival since entry.</summary>
    ExpectedSurvival = -1,
    None = 0,

    /// <summary>1 over expected survival since time zero.</summary>
    PoharPerme = 1,
}

/// <summary>The patients of a sweep.</summary>
/// <param name="Cohort">Where they come from.</param>
/// <param name="Rows">Their rows in it.</param>
/// <param name="Sheet">Their expected rates; none if null.</param>
/// <param name="Horizon">The sweep will go no further than this.</param>
internal sealed record SweepInput(Cohort Cohort, int[] Rows, RateSheet? Sheet, double Horizon)
{
    /// <summary>A row's exit, where that is not the cohort's.</summary>
    public Func<int, double>? Exit { get; init; }

    /// <summary>A factor on a row's weight which, unlike a frequency, is squared in variances.</summary>
    public Func<int, double>? Factor { get; init; }

    public Func<int, int>? GroupOf { get; init; }

    public int Groups { get; init; } = 1;
}

/// <summary>
/// Moves through follow-up from one entry or exit to the next, and knows the exact total weight at risk all the way. A step costs the same
/// however many are at risk: the total is an <see cref="ExponentialSum"/>, in which a patient's term is replaced at each birthday and
/// new year. Those come in the same order every year, so they are sorted once. The series is centred anew, and summed afresh, at least
/// once a year.
/// </summary>
internal sealed class RiskSweep
{
    private const int ReadAhead = 64;

    private readonly RateSheet? sheet;
    private readonly RunContext run;
    private readonly double sign, panelWidth;
    private readonly Patient[] patients;
    private readonly double[] exits, entries, phases = [];
    private readonly int[] entrants, changers = [];
    private int nextExit, nextEntry, nextChange, keptChanges, changeCount, year, rowsAtRisk, steps;
    private double centre, panelEnd, people, rateSum, peak;

    public RiskSweep(SweepInput input, Weighting weighting, RunContext run)
    {
        (sheet, this.run, sign) = (input.Sheet, run, (int)weighting);
        panelWidth = sheet is null ? double.PositiveInfinity : Math.Min(1, 2 * ExponentialSum.Reach / sheet.HighestRate);
        (centre, panelEnd) = (sheet is null ? 0 : panelWidth / 2, panelWidth);
        Sets = new RiskSet[input.Groups];
        int[] rows = [.. input.Rows];
        exits = Array.ConvertAll(rows, row => Math.Min(input.Exit?.Invoke(row) ?? input.Cohort.Exit[row], 2 * input.Horizon + 1));
        TimeOrder.Sort(exits, rows, run);
        patients = GC.AllocateUninitializedArray<Patient>(rows.Length);
        entries = GC.AllocateUninitializedArray<double>(rows.Length);
        (rows.Length < 1 << 18 ? run.Inner : run).ForBlocks(rows.Length, (start, end) => Load(input, rows, start, end));
        entrants = [.. Enumerable.Range(0, rows.Length)];
        TimeOrder.Sort(entries, entrants, run);
        if (sheet is not null)
        {
            (phases, changers) = Changes(input.Cohort.Population!.Table.HasYears);
            changeCount = phases.Length;
        }
        Step(0);
    }

    public RiskSet[] Sets { get; }

    public double Time { get; private set; }

    /// <summary>The number of people at risk through the last step.</summary>
    public double AtRisk { get; private set; }

    /// <summary>The expected deaths of the last step. Only a sweep without weighting has them.</summary>
    public double ExpectedDeaths { get; private set; }

    /// <summary>Whether there were patients at risk, and the last step ended with the death of them all.</summary>
    public bool AllDied { get; private set; }

    /// <summary>The sum of u^2 at the end of the last step, in the first group.</summary>
    public double Squares { get; private set; }

    public bool HasStarted => nextEntry > 0;

    public bool IsOver => nextExit == exits.Length;

    public bool IsEmpty => rowsAtRisk == 0;

    /// <summary>Goes to the next exit or entry, or to the limit if that is sooner. Times that differ by rounding only are tied.</summary>
    public void Step(double limit)
    {
        if (++steps % 4096 == 0)
            run.Cancellation.ThrowIfCancellationRequested();
        double next = double.MinNative(IsOver ? limit : exits[nextExit], nextEntry == entries.Length ? limit : entries[nextEntry]);
        double time = Tied(next) >= limit ? limit : next;
        ExpectedDeaths = 0;
        while (time > panelEnd && !IsOver)
        {
            ChangeRates(panelEnd);
            Recentre();
        }
        ChangeRates(time);
        foreach (ref var set in Sets.AsSpan())
            (set.Start, set.End, set.Deaths, set.DeathSquares) = (set.Next, set.Weights.At(time - centre), 0, 0);
        (AtRisk, Squares) = (people, Sets[0].Squares.At(time - centre));
        Leave(Tied(time));
        Enter(Tied(time));

        // What remains after nearly all of a sum is taken away would be mostly rounding error.
        double total = Measure();
        if (rowsAtRisk > 0 && total < peak / 1024)
        {
            Recentre();
            total = Measure();
        }
        peak = rowsAtRisk == 0 ? 0 : double.MaxNative(peak, total);
    }

    private static double Tied(double time) => time + double.MinNative(Intervals.Slack, 1e-6 * time);

    /// <summary>Until entry, Scaled holds the patient's weight at entry.</summary>
    private void Load(SweepInput input, int[] rows, int start, int end)
    {
        var cohort = input.Cohort;
        var link = sheet is null ? null : cohort.Population;
        for (int i = start; i < end; i++)
        {
            int row = rows[i];
            double weight = cohort.Weight(row), entry = entries[i] = cohort.Entry[row];
            patients[i] = new()
            {
                Scaled = weight * (input.Factor?.Invoke(row) ?? 1) * (sign > 0 && entry > 0 ? Math.Exp(link![row].CumulativeHazard(0, entry)) : 1),
                People = weight,
                Age = link?.Ages[row] ?? 0,
                Year = link?.Years[row] ?? 0,
                Offset = link is null ? 0 : sheet!.Offset(link.Strata[row]),
                Group = (short)(input.GroupOf?.Invoke(row) ?? 0),
                Dies = cohort.Died[row],
            };
        }
    }

    /// <summary>The times in (0, 1] of everyone's first birthday and new year, in order, and whose they are.</summary>
    private (double[], int[]) Changes(bool hasYears)
    {
        double[] times = GC.AllocateUninitializedArray<double>(patients.Length * (hasYears ? 2 : 1));
        int[] owners = GC.AllocateUninitializedArray<int>(times.Length);
        for (int i = 0; i < times.Length; i++)
        {
            double start = i < patients.Length ? patients[owners[i] = i].Age : patients[owners[i] = i - patients.Length].Year;
            times[i] = double.MinNative(1, LifeLine.Whole(start) + 1 - start);
        }
        TimeOrder.Sort(times, owners, run);
        return (times, owners);
    }

    /// <summary>Passes the birthdays and new years before a time. Those of patients who have left drop out of next year's list.</summary>
    private void ChangeRates(double to)
    {
        ExpectedDeaths += rateSum * (to - Time);
        Time = to;
        while (changeCount > 0 && !IsOver)
        {
            if (nextChange == changeCount)
            {
                (changeCount, nextChange, keptChanges, year) = (keptChanges, 0, 0, year + 1);
                continue;
            }
            double phase = phases[nextChange], time = year + phase;
            if (time >= to)
                return;
            if (nextChange % ReadAhead == 0)
                Fetch();
            int index = changers[nextChange++];
            if (index < nextExit)
                continue;
            (phases[keptChanges], changers[keptChanges]) = (phase, index);
            keptChanges++;
            ref var patient = ref patients[index];
            double rate = sheet!.Rate(patient.Offset, patient.Age + time, patient.Year + time), rise = rate - patient.Rate;
            if (!patient.IsAtRisk || rise == 0)
                continue;
            if (sign == 0)
            {
                patient.Rate = rate;
                rateSum += patient.Scaled * rise;
                ExpectedDeaths += patient.Scaled * rise * (to - time);
                continue;
            }
            ref var set = ref Sets[patient.Group];
            set.Add(patient, -1, sign);
            (patient.Scaled, patient.Rate) = (patient.Scaled * Math.Exp(sign * rise * (centre - time)), rate);
            set.Add(patient, 1, sign);
        }
    }

    /// <summary>Reads the coming patients in one go, so that the waits for memory overlap.</summary>
    private void Fetch()
    {
        foreach (int index in changers.AsSpan(nextChange, Math.Min(ReadAhead, changeCount - nextChange)))
        {
            ref var patient = ref patients[Math.Max(index, nextExit)];
            _ = Volatile.Read(ref patient.Scaled);
            _ = Volatile.Read(ref patient.Offset);
        }
    }

    private void Recentre()
    {
        run.Cancellation.ThrowIfCancellationRequested();
        double shift = sheet is null ? 0 : Time + panelWidth / 2 - centre;
        (centre, panelEnd, people, rateSum, peak, rowsAtRisk) = (centre + shift, Time + panelWidth, 0, 0, 0, 0);
        foreach (ref var set in Sets.AsSpan())
            (set.Rows, set.Weights, set.Squares) = (0, default, default);
        foreach (ref var patient in patients.AsSpan(nextExit))
        {
            if (!patient.IsAtRisk)
                continue;
            patient.Scaled *= Growth(patient, shift);
            Count(patient, 1);
        }
        peak = Sets.Sum(set => set.Weights.At(Time - centre));
    }

    private void Leave(double until)
    {
        int dying = 0, before = rowsAtRisk;
        for (; !IsOver && exits[nextExit] <= until; nextExit++)
        {
            ref var patient = ref patients[nextExit];
            if (!patient.IsAtRisk)
                continue;
            Count(patient, -1);
            if (!patient.Dies)
                continue;
            double weight = patient.Scaled * Growth(patient, Time - centre);
            Sets[patient.Group].Deaths += weight;
            Sets[patient.Group].DeathSquares += weight * weight / patient.People;
            dying++;
        }
        AllDied = dying > 0 && dying == before;
    }

    private void Enter(double until)
    {
        for (; nextEntry < entries.Length && entries[nextEntry] <= until; nextEntry++)
        {
            if (entrants[nextEntry] < nextExit)
                continue;
            ref var patient = ref patients[entrants[nextEntry]];
            patient.Rate = sheet?.Rate(patient.Offset, patient.Age + Time, patient.Year + Time) ?? 0;
            patient.Scaled *= Growth(patient, centre - Time);
            patient.IsAtRisk = true;
            Count(patient, 1);
        }
    }

    private double Growth(in Patient patient, double span) => sign == 0 ? 1 : Math.Exp(sign * patient.Rate * span);

    private void Count(in Patient patient, int direction)
    {
        ref var set = ref Sets[patient.Group];
        set.Add(patient, direction, sign);
        people += direction * patient.People;
        rateSum += direction * patient.Scaled * patient.Rate;
        if ((set.Rows += direction) == 0)
            (set.Weights, set.Squares) = (default, default);
        if ((rowsAtRisk += direction) == 0)
            (people, rateSum) = (0, 0);
    }

    private double Measure()
    {
        double total = 0;
        foreach (ref var set in Sets.AsSpan())
            total += set.Next = set.Weights.At(Time - centre);
        return total;
    }
}
