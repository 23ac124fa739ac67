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
/// new year. That series is exact only near its centre, so time is cut into panels of at most a year, and it is summed afresh in each.
/// </summary>
internal sealed class RiskSweep
{
    private const int ReadAhead = 128;

    /// <summary>What remains after the total has fallen by this factor would be mostly rounding error, so it is summed afresh.</summary>
    private const double GreatestFall = 1024;

    private readonly RateSheet? sheet, otherCauses;
    private readonly ExpectedDeathSum? otherDeaths;
    private readonly RunContext run;
    private readonly Timetable table;
    private readonly double sign, panelWidth;
    private readonly bool withSquares;

    // How far the timetable has been worked through. Patients with numbers below nextExit have left.
    private int nextExit, nextEntry, steps;

    // This year's list of birthdays and new years. Those of patients who stay are kept, at its front, for next year's.
    private int year, nextChange, changeCount, keptChanges;

    // Those at risk: their rows, the people that these stand for, and without weighting the sum of their expected rates.
    private int rowsAtRisk;
    private double people, rateSum;

    // The current panel, and the greatest total weight in it.
    private double centre, panelEnd, peak;

    // The last step.
    private double atRisk, squares, countedDeaths, expectedDeaths;
    private bool allDied;

    /// <summary>Has no meaning. It keeps the compiler from dropping the reads in <see cref="Prefetch"/>.</summary>
    private int prefetched;

    public RiskSweep(SweepInput input, Weighting weighting, RunContext run)
    {
        this.run = run;
        sheet = input.Sheet;
        otherCauses = input.OtherCauses;
        otherDeaths = otherCauses is null ? null : new();
        sign = (int)weighting;
        table = new(input, weighting == Weighting.PoharPerme, run);
        panelWidth = sheet is null ? double.PositiveInfinity : Math.Min(1, 2 * ExponentialSum.Reach / sheet.HighestRate);
        withSquares = weighting != Weighting.ExpectedSurvival && input.Groups == 1;
        changeCount = table.Changes.Length;
        Sets = new RiskSet[input.Groups];
        StartPanel();
        HasStarted = rowsAtRisk > 0;
        Step(0);
    }

    /// <summary>One for each group.</summary>
    public RiskSet[] Sets { get; }

    public double Time { get; private set; }

    /// <summary>The last step of a sweep that has one group.</summary>
    public SweepStep LastStep
    {
        get
        {
            ref var set = ref Sets[0];
            return new(atRisk, set.Start, set.End, squares, set.Deaths, set.DeathSquares, countedDeaths, expectedDeaths, allDied);
        }
    }

    /// <summary>Whether anyone has entered.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>Whether everyone has left.</summary>
    public bool IsOver => nextExit == table.Exits.Length;

    /// <summary>Whether no one is at risk now.</summary>
    public bool IsEmpty => rowsAtRisk == 0;

    /// <summary>The latest time that differs from this one by rounding only.</summary>
    public static double LastTiedWith(double time) => time + double.MinNative(Intervals.Slack, 1e-6 * time);

    /// <summary>Goes to the next exit or entry, or to the limit if that is sooner. Times that differ by rounding only are tied.</summary>
    public void Step(double limit)
    {
        steps++;
        if (steps % 4096 == 0)
            run.Cancellation.ThrowIfCancellationRequested();
        double exit = IsOver ? limit : table.Exits[nextExit];
        double entry = nextEntry == table.Entries.Length ? limit : table.Entries[nextEntry];
        double next = double.MinNative(exit, entry);
        double time = LastTiedWith(next) >= limit ? limit : next;

        expectedDeaths = 0;
        while (time > panelEnd && !IsOver)
        {
            AdvanceTo(panelEnd);
            StartPanel();
        }
        AdvanceTo(time);
        MeasureStep();
        Leave(LastTiedWith(time));
        Enter(LastTiedWith(time));
        MeasureChanges();
    }

    /// <summary>Rates change by little at a time, so a short series is nearly always exact to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Exp(double x)
    {
        if (Math.Abs(x) > 0.017)
            return Math.Exp(x);
        return 1 + (x + x * x * (0.5 + x * (1 / 6.0) + x * x * (1 / 24.0 + x * (1 / 120.0) + x * x * (1 / 720.0))));
    }

    /// <summary>Moves to a time within the panel, and passes the birthdays and new years before it.</summary>
    private void AdvanceTo(double to)
    {
        expectedDeaths += rateSum * (to - Time);
        Time = to;
        double[] phases = table.Phases;
        int[] changes = table.Changes;
        while (changeCount > 0 && !IsOver)
        {
            if (nextChange == changeCount)
            {
                StartNextYear();
                continue;
            }
            double phase = phases[nextChange];
            if (year + phase >= to)
                return;
            if (nextChange % ReadAhead == 0)
                Prefetch();
            int change = changes[nextChange++];
            int number = change >> 1;
            if (number < nextExit)
                continue;
            phases[keptChanges] = phase;
            changes[keptChanges] = change;
            keptChanges++;
            ChangeRate(number, newYears: change & 1, year + phase);
        }
    }

    private void StartNextYear()
    {
        year++;
        changeCount = keptChanges;
        nextChange = 0;
        keptChanges = 0;
    }

    /// <summary>Moves a patient to the next year (newYears is 1) or age (it is 0), at a time before the one just advanced to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ChangeRate(int number, int newYears, double time)
    {
        ref var patient = ref table.Patients[number];
        double oldRate = Rate(patient);
        if (otherDeaths is not null && patient.HasEntered)
            CountOtherCauses(patient, -1, time);
        patient.Year += (short)newYears;
        patient.Age += (byte)(1 - newYears);
        if (!patient.HasEntered)
            return;
        double rate = Rate(patient);
        double rise = rate - oldRate;
        if (sign == 0)
        {
            rateSum += patient.Scaled * rise;
            expectedDeaths += patient.Scaled * rise * (Time - time);
            return;
        }

        // The new term has the same value as the old one at the time of the change.
        ref var set = ref Sets[patient.Group];
        double perPerson = PerPerson(number);
        set.Add(-patient.Scaled, sign * oldRate, perPerson, withSquares);
        patient.Scaled *= Exp(sign * rise * (centre - time));
        set.Add(patient.Scaled, sign * rate, perPerson, withSquares);
        if (otherDeaths is not null)
            CountOtherCauses(patient, 1, time);
    }

    /// <summary>Reads the patients of the coming changes in one go, so that the waits for memory overlap.</summary>
    private void Prefetch()
    {
        var patients = table.Patients;
        double[]? frequencies = table.People;
        int sum = prefetched;
        foreach (int change in table.Changes.AsSpan(nextChange, Math.Min(ReadAhead, changeCount - nextChange)))
        {
            // Patient 0 is read in place of any who has left. A mask does that without a branch, which could not be predicted.
            int number = change >> 1;
            int stillHere = (nextExit - 1 - number) >> 31;
            number &= stillHere;
            sum += patients[number].Offset + (frequencies is null ? 0 : (int)BitConverter.DoubleToInt64Bits(frequencies[number]));
        }
        prefetched = sum;
    }

    /// <summary>Starts a panel at the current time, and sums the series afresh about its centre.</summary>
    private void StartPanel()
    {
        run.Cancellation.ThrowIfCancellationRequested();
        double shift = sheet is null ? 0 : Time + panelWidth / 2 - centre;
        otherDeaths?.Clear(Time - centre);
        centre += shift;
        panelEnd = Time + panelWidth;
        rowsAtRisk = 0;
        people = 0;
        rateSum = 0;
        foreach (ref var set in Sets.AsSpan())
            set.Clear();
        for (int number = nextExit; number < table.Patients.Length; number++)
        {
            ref var patient = ref table.Patients[number];
            if (!patient.HasEntered)
                continue;
            patient.Scaled *= Growth(patient, shift);
            Count(number, 1);
        }
        peak = Sets.Sum(set => set.Weights.At(Time - centre));
    }

    /// <summary>Measures those at risk at the end of the step, before anyone leaves or enters.</summary>
    private void MeasureStep()
    {
        foreach (ref var set in Sets.AsSpan())
        {
            set.Start = set.Next;
            set.End = set.Weights.At(Time - centre);
            set.Next = set.End;
            set.Deaths = 0;
            set.DeathSquares = 0;
        }
        atRisk = people;
        countedDeaths = 0;
        expectedDeaths = otherDeaths?.Take(Time - centre) ?? expectedDeaths;
        squares = withSquares ? Sets[0].Squares.At(Time - centre) : 0;
    }

    private void Leave(double until)
    {
        int rowsBefore = rowsAtRisk, rowsDying = 0;
        for (; !IsOver && table.Exits[nextExit] <= until; nextExit++)
        {
            ref var patient = ref table.Patients[nextExit];
            if (!patient.HasEntered)
                continue;
            ref var set = ref Sets[patient.Group];
            Count(nextExit, -1);
            set.HasChanged = true;
            if (!table.Dies[nextExit])
                continue;
            double weight = patient.Scaled * Growth(patient, Time - centre);
            set.Deaths += weight;
            set.DeathSquares += weight * weight * PerPerson(nextExit);
            countedDeaths += table.IsCounted?[nextExit] == true ? weight : 0;
            rowsDying++;
        }
        allDied = rowsDying > 0 && rowsDying == rowsBefore;
    }

    private void Enter(double until)
    {
        for (; nextEntry < table.Entries.Length && table.Entries[nextEntry] <= until; nextEntry++)
        {
            int number = table.Entrants[nextEntry];
            if (number < nextExit)
                continue;
            ref var patient = ref table.Patients[number];
            patient.Scaled *= Growth(patient, centre - Time);
            patient.Group = (sbyte)~patient.Group;
            Count(number, 1);
            Sets[patient.Group].HasChanged = true;
            HasStarted = true;
        }
    }

    /// <summary>Measures the weight with which the next step starts.</summary>
    private void MeasureChanges()
    {
        double total = MeasureChangedSets();
        if (rowsAtRisk > 0 && total < peak / GreatestFall)
        {
            StartPanel();
            foreach (ref var set in Sets.AsSpan())
                set.HasChanged = true;
            total = MeasureChangedSets();
        }
        peak = rowsAtRisk == 0 ? 0 : double.MaxNative(peak, total);
    }

    /// <summary>Returns the total weight of all sets.</summary>
    private double MeasureChangedSets()
    {
        double total = 0;
        foreach (ref var set in Sets.AsSpan())
        {
            if (set.HasChanged)
                set.Next = set.Weights.At(Time - centre);
            set.HasChanged = false;
            total += set.Next;
        }
        return total;
    }

    /// <summary>Adds a patient to those at risk (direction 1), or takes them away (direction -1).</summary>
    private void Count(int number, int direction)
    {
        ref var patient = ref table.Patients[number];
        ref var set = ref Sets[patient.Group];
        double rate = Rate(patient);
        set.Add(direction * patient.Scaled, sign * rate, PerPerson(number), withSquares);
        set.Rows += direction;
        rowsAtRisk += direction;
        people += direction * (table.People?[number] ?? 1);
        rateSum += direction * patient.Scaled * rate;
        if (otherDeaths is not null)
            CountOtherCauses(patient, direction, Time);

        // Sums over no one are exactly 0.
        if (set.Rows == 0)
            set.Clear();
        if (rowsAtRisk == 0)
        {
            people = 0;
            rateSum = 0;
        }
    }

    private void CountOtherCauses(in Patient patient, int direction, double time)
    {
        double otherRate = otherCauses!.Rate(patient.Offset, patient.Age, patient.Year);
        otherDeaths!.Add(direction * patient.Scaled * otherRate, sign * Rate(patient), time - centre);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Rate(in Patient patient) => sheet?.Rate(patient.Offset, patient.Age, patient.Year) ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PerPerson(int number) => table.People is { } frequencies ? 1 / frequencies[number] : 1;

    /// <summary>The factor by which a patient's weight grows over a span of time at their current rate.</summary>
    private double Growth(in Patient patient, double span) => sign == 0 ? 1 : Math.Exp(sign * Rate(patient) * span);
}
