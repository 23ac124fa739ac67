using System.Runtime.CompilerServices;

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

/// <summary>
/// Moves through follow-up from one entry or exit to the next, and knows the exact total weight at risk all the way. A step costs the same
/// however many are at risk: the total is an <see cref="ExponentialSum"/>, in which a patient's term is replaced at each birthday and
/// new year. The series is centred anew, and summed afresh, at least once a year.
/// </summary>
internal sealed class RiskSweep
{
    private const int ReadAhead = 128;

    private readonly RateSheet? sheet;
    private readonly RunContext run;
    private readonly Timetable table;
    private readonly double sign, panelWidth;
    private readonly bool withSquares;
    private int nextExit, nextEntry, nextChange, keptChanges, changeCount, year, rowsAtRisk, steps, fetched;
    private double centre, panelEnd, people, rateSum, peak;

    public RiskSweep(SweepInput input, Weighting weighting, RunContext run)
    {
        (sheet, this.run, sign) = (input.Sheet, run, (int)weighting);
        table = new(input, weighting == Weighting.PoharPerme, run);
        panelWidth = sheet is null ? double.PositiveInfinity : Math.Min(1, 2 * ExponentialSum.Reach / sheet.HighestRate);
        (Sets, changeCount, withSquares) = (new RiskSet[input.Groups], table.Changes.Length, sign >= 0 && input.Groups == 1);
        Recentre();
        HasStarted = rowsAtRisk > 0;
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

    /// <summary>The sum of u^2 at the end of the last step, in a sweep of one group.</summary>
    public double Squares { get; private set; }

    public bool HasStarted { get; private set; }

    public bool IsOver => nextExit == table.Exits.Length;

    public bool IsEmpty => rowsAtRisk == 0;

    /// <summary>Goes to the next exit or entry, or to the limit if that is sooner. Times that differ by rounding only are tied.</summary>
    public void Step(double limit)
    {
        if (++steps % 4096 == 0)
            run.Cancellation.ThrowIfCancellationRequested();
        double next =
            double.MinNative(IsOver ? limit : table.Exits[nextExit], nextEntry == table.Entries.Length ? limit : table.Entries[nextEntry]);
        double time = Tied(next) >= limit ? limit : next;
        ExpectedDeaths = 0;
        while (time > panelEnd && !IsOver)
        {
            ChangeRates(panelEnd);
            Recentre();
        }
        ChangeRates(time);
        foreach (ref var set in Sets.AsSpan())
        {
            (set.Start, set.Deaths, set.DeathSquares) = (set.Next, 0, 0);
            set.End = set.Next = set.Weights.At(time - centre);
        }
        (AtRisk, Squares) = (people, withSquares ? Sets[0].Squares.At(time - centre) : 0);
        Leave(Tied(time));
        Enter(Tied(time));

        // What remains after nearly all of a sum is taken away would be mostly rounding error.
        double total = Total();
        if (rowsAtRisk > 0 && total < peak / 1024)
        {
            Recentre();
            foreach (ref var set in Sets.AsSpan())
                set.Next = double.NaN;
            total = Total();
        }
        peak = rowsAtRisk == 0 ? 0 : double.MaxNative(peak, total);
    }

    private static double Tied(double time) => time + double.MinNative(Intervals.Slack, 1e-6 * time);

    /// <summary>Rates change by little at a time, so a short series is nearly always exact to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Exp(double x) => Math.Abs(x) > 0.017 ? Math.Exp(x)
        : 1 + (x + x * x * (0.5 + x * (1 / 6.0) + x * x * (1 / 24.0 + x * (1 / 120.0) + x * x * (1 / 720.0))));

    /// <summary>Passes the birthdays and new years before a time. Those of patients who have left drop out of next year's list.</summary>
    private void ChangeRates(double to)
    {
        ExpectedDeaths += rateSum * (to - Time);
        Time = to;
        var (phases, changes, patients) = (table.Phases, table.Changes, table.Patients);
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
            int change = changes[nextChange++], number = change >> 1;
            if (number < nextExit)
                continue;
            (phases[keptChanges], changes[keptChanges]) = (phase, change);
            keptChanges++;
            ref var patient = ref patients[number];
            double old = Rate(patient);
            patient.Year += (short)(change & 1);
            patient.Age += (byte)(~change & 1);
            double rate = Rate(patient), rise = rate - old;
            if (patient.Group < 0)
                continue;
            if (sign == 0)
            {
                rateSum += patient.Scaled * rise;
                ExpectedDeaths += patient.Scaled * rise * (to - time);
                continue;
            }
            ref var set = ref Sets[patient.Group];
            double perPerson = PerPerson(number), before = patient.Scaled;
            double after = patient.Scaled = before * Exp(sign * rise * (centre - time));
            set.Add(-before, sign * old, perPerson, withSquares);
            set.Add(after, sign * rate, perPerson, withSquares);
        }
    }

    /// <summary>
    /// Reads the coming patients in one go, so that the waits for memory overlap. The sum only keeps the reads from being dropped.
    /// </summary>
    private void Fetch()
    {
        var (patients, frequencies, sum) = (table.Patients, table.People, fetched);
        foreach (int change in table.Changes.AsSpan(nextChange, Math.Min(ReadAhead, changeCount - nextChange)))
        {
            int number = (change >> 1) & ((nextExit - 1 - (change >> 1)) >> 31);
            sum += patients[number].Offset + (frequencies is null ? 0 : (int)BitConverter.DoubleToInt64Bits(frequencies[number]));
        }
        fetched = sum;
    }

    private void Recentre()
    {
        run.Cancellation.ThrowIfCancellationRequested();
        double shift = sheet is null ? 0 : Time + panelWidth / 2 - centre;
        (centre, panelEnd, people, rateSum, rowsAtRisk) = (centre + shift, Time + panelWidth, 0, 0, 0);
        foreach (ref var set in Sets.AsSpan())
            (set.Rows, set.Weights, set.Squares) = (0, default, default);
        for (int number = nextExit; number < table.Patients.Length; number++)
        {
            ref var patient = ref table.Patients[number];
            if (patient.Group < 0)
                continue;
            patient.Scaled *= Growth(patient, shift);
            Count(number, 1);
        }
        peak = Sets.Sum(set => set.Weights.At(Time - centre));
    }

    private void Leave(double until)
    {
        int dying = 0, before = rowsAtRisk;
        for (; !IsOver && table.Exits[nextExit] <= until; nextExit++)
        {
            ref var patient = ref table.Patients[nextExit];
            if (patient.Group < 0)
                continue;
            Count(nextExit, -1);
            Sets[patient.Group].Next = double.NaN;
            if (!table.Dies[nextExit])
                continue;
            double weight = patient.Scaled * Growth(patient, Time - centre);
            Sets[patient.Group].Deaths += weight;
            Sets[patient.Group].DeathSquares += weight * weight * PerPerson(nextExit);
            dying++;
        }
        AllDied = dying > 0 && dying == before;
    }

    private void Enter(double until)
    {
        for (; nextEntry < table.Entries.Length && table.Entries[nextEntry] <= until; nextEntry++)
        {
            int number = table.Entrants[nextEntry];
            if (number < nextExit)
                continue;
            ref var patient = ref table.Patients[number];
            (patient.Scaled, patient.Group) = (patient.Scaled * Growth(patient, centre - Time), (sbyte)~patient.Group);
            Count(number, 1);
            (Sets[patient.Group].Next, HasStarted) = (double.NaN, true);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Rate(in Patient patient) => sheet?.Rate(patient.Offset, patient.Age, patient.Year) ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PerPerson(int number) => table.People is { } frequencies ? 1 / frequencies[number] : 1;

    private double Growth(in Patient patient, double span) => sign == 0 ? 1 : Math.Exp(sign * Rate(patient) * span);

    private void Count(int number, int direction)
    {
        ref var patient = ref table.Patients[number];
        ref var set = ref Sets[patient.Group];
        double rate = Rate(patient), frequency = table.People?[number] ?? 1;
        set.Add(direction * patient.Scaled, sign * rate, PerPerson(number), withSquares);
        people += direction * frequency;
        rateSum += direction * patient.Scaled * rate;
        if ((set.Rows += direction) == 0)
            (set.Weights, set.Squares) = (default, default);
        if ((rowsAtRisk += direction) == 0)
            (people, rateSum) = (0, 0);
    }

    /// <summary>The weight at risk after the exits and entries. Groups that had any are marked with NaN, and are measured again.</summary>
    private double Total()
    {
        double total = 0;
        foreach (ref var set in Sets.AsSpan())
            total += double.IsNaN(set.Next) ? set.Next = set.Weights.At(Time - centre) : set.Next;
        return total;
    }
}
