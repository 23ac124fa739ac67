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
internal sealed partial class RiskSweep
{
    /// <summary>What remains after the total has fallen by this factor would be mostly rounding error, so it is summed afresh.</summary>
    private const double GreatestFall = 1024;

    private readonly RateSheet? sheet, otherCauses;
    private readonly ExpectedDeathSum? otherDeaths;

    /// <summary>The rates of the sheet; or without one a single 0, at which every patient then stays.</summary>
    private readonly double[] rates;
    private readonly RunContext run;
    private readonly Timetable table;
    private readonly double sign, panelWidth;

    // How far the timetable has been worked through. Patients with numbers below nextExit have left.
    private int nextExit, nextEntry, steps;

    // Those at risk: their weights, their rows, the people that these stand for, and without weighting the sum of their expected rates.
    private readonly RiskSet set;
    private int rowsAtRisk;
    private double people, rateSum;

    // The current panel, and the greatest total weight in it.
    private double centre, panelEnd, peak;

    // The total weight with which the next step starts, and the expected deaths of the current step so far.
    private double nextWeight, expectedDeaths;
    private SweepStep lastStep;

    public RiskSweep(SweepInput input, Weighting weighting, RunContext run)
    {
        this.run = run;
        sheet = input.Sheet;
        rates = sheet?.Rates ?? [0];
        otherCauses = input.OtherCauses;
        otherDeaths = otherCauses is null ? null : new();
        sign = (int)weighting;
        set = new(hasRates: sheet is not null && weighting != Weighting.None);
        table = new(input, weighting == Weighting.PoharPerme, run);
        panelWidth = sheet is null ? double.PositiveInfinity : Math.Min(1, 2 * ExponentialSum.Reach / sheet.HighestRate);
        changeCount = table.Changes.Length;
        StartPanel();
        HasStarted = rowsAtRisk > 0;
        nextWeight = peak;
        Step(0);
    }

    public double Time { get; private set; }

    public ref readonly SweepStep LastStep => ref lastStep;

    /// <summary>The time of the next entry or exit; infinity once everyone has left.</summary>
    public double NextEvent => IsOver ? double.PositiveInfinity
        : nextEntry == table.Entries.Length ? table.Exits[nextExit] : double.MinNative(table.Exits[nextExit], table.Entries[nextEntry]);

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
        double next = NextEvent;
        double time = LastTiedWith(next) >= limit ? limit : next;

        expectedDeaths = 0;
        while (time > panelEnd && !IsOver)
        {
            AdvanceTo(panelEnd);
            StartPanel();
        }
        AdvanceTo(time);

        // Those at risk are measured before anyone leaves or enters.
        double x = Time - centre;
        var (weight, squares) = set.At(x);
        double atRisk = people;
        double expected = otherDeaths?.Take(x) ?? expectedDeaths;
        var deaths = Leave(LastTiedWith(time));
        Enter(LastTiedWith(time));
        lastStep = new(atRisk, nextWeight, weight, squares, deaths.Weight, deaths.Squares, deaths.Counted, expected, deaths.AreEveryone);
        if (next <= LastTiedWith(time))
            MeasureNextWeight();
        else
            nextWeight = weight;
    }

    /// <summary>Most rates are small and change by little, so a short series is usually exact to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Exp(double x)
    {
        if (Math.Abs(x) > 0.06)
            return Math.Exp(x);

        // The terms are paired, so that few steps wait for each other.
        double square = x * x;
        double low = double.MultiplyAddEstimate(x, 1 / 6.0, 0.5);
        double middle = double.MultiplyAddEstimate(x, 1 / 120.0, 1 / 24.0);
        double high = double.MultiplyAddEstimate(square, 1 / 40320.0, double.MultiplyAddEstimate(x, 1 / 5040.0, 1 / 720.0));
        double tail = double.MultiplyAddEstimate(square * square, high, double.MultiplyAddEstimate(square, middle, low));
        return 1 + double.MultiplyAddEstimate(square, tail, x);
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
        set.Clear();
        for (int number = nextExit; number < table.Patients.Length; number++)
        {
            ref var patient = ref table.Patients[number];
            if (!patient.HasEntered)
                continue;
            patient.Scaled *= Growth(patient, shift);
            Count(number, 1);
        }
        peak = set.At(Time - centre).Weight;
    }

    private (double Weight, double Squares, double Counted, bool AreEveryone) Leave(double until)
    {
        int rowsBefore = rowsAtRisk, rowsDying = 0;
        double deaths = 0, squares = 0, counted = 0;
        for (; !IsOver && table.Exits[nextExit] <= until; nextExit++)
        {
            ref var patient = ref table.Patients[nextExit];
            if (!patient.HasEntered)
                continue;
            Count(nextExit, -1);
            if (!table.Dies[nextExit])
                continue;
            double weight = patient.Scaled * Growth(patient, Time - centre);
            deaths += weight;
            squares += weight * weight * PerPerson(nextExit);
            counted += table.IsCounted?[nextExit] == true ? weight : 0;
            rowsDying++;
        }
        return (deaths, squares, counted, rowsDying > 0 && rowsDying == rowsBefore);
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
            patient.HasEntered = true;
            Count(number, 1);
            HasStarted = true;
        }
    }

    private void MeasureNextWeight()
    {
        nextWeight = set.At(Time - centre).Weight;
        if (rowsAtRisk > 0 && nextWeight < peak / GreatestFall)
        {
            StartPanel();
            nextWeight = peak;
        }
        peak = rowsAtRisk == 0 ? 0 : double.MaxNative(peak, nextWeight);
    }

    /// <summary>Adds a patient to those at risk (direction 1), or takes them away (direction -1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(int number, int direction)
    {
        ref var patient = ref table.Patients[number];
        double rate = Rate(patient);
        set.Add(direction * patient.Scaled, sign * rate, PerPerson(number));
        rowsAtRisk += direction;
        people += direction * (table.People?[number] ?? 1);
        rateSum += direction * patient.Scaled * rate;
        if (otherDeaths is not null)
            CountOtherCauses(patient, direction, Time);

        // Sums over no one are exactly 0.
        if (rowsAtRisk == 0)
        {
            set.Clear();
            people = 0;
            rateSum = 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CountOtherCauses(in Patient patient, int direction, double time)
    {
        double otherRate = otherCauses!.Rates[patient.Cell];
        otherDeaths!.Add(direction * patient.Scaled * otherRate, sign * Rate(patient), time - centre);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Rate(in Patient patient) => rates[patient.Cell];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PerPerson(int number) => table.People is { } frequencies ? 1 / frequencies[number] : 1;

    /// <summary>The factor by which a patient's weight grows over a span of time at their current rate.</summary>
    private double Growth(in Patient patient, double span) => sign == 0 ? 1 : Exp(sign * Rate(patient) * span);
}
