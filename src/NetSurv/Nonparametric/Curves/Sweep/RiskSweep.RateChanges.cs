using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>The birthdays and new years between one entry or exit and the next, at which patients' expected rates change.</summary>
internal sealed partial class RiskSweep
{
    private const int ReadAhead = 24;

    /// <summary>Between two exits, at least so many birthdays and new years are taken as a batch. Each needs two terms.</summary>
    private const int LeastBatch = 8, LargestBatch = RiskSet.MostWaiting / 2;

    private readonly Tile growths = new(1, LargestBatch);

    // This year's list of birthdays and new years. Those of patients who stay are kept, at its front, for next year's.
    private int year, nextChange, changeCount, keptChanges;

    /// <summary>Moves to a time within the panel, and passes the birthdays and new years before it.</summary>
    private void AdvanceTo(double to)
    {
        expectedDeaths += rateSum * (to - Time);
        Time = to;
        while (changeCount > 0 && !IsOver)
        {
            int first = keptChanges;
            KeepChangesBefore(to);
            ChangeRates(first, keptChanges);
            if (nextChange < changeCount)
                return;
            StartNextYear();
        }
    }

    /// <summary>Works through this year's list up to a time, and keeps the changes of those who have not left.</summary>
    private void KeepChangesBefore(double time)
    {
        double[] phases = table.Phases;
        int[] changes = table.Changes;
        int next = nextChange, kept = keptChanges, count = changeCount, firstStaying = 2 * nextExit;
        for (; next < count && year + phases[next] < time; next++)
        {
            // Each is copied, and kept by moving the count on, since a branch on it could not be predicted.
            int change = changes[next];
            phases[kept] = phases[next];
            changes[kept] = change;
            kept += change >= firstStaying ? 1 : 0;
        }
        nextChange = next;
        keptChanges = kept;
    }

    private void ChangeRates(int first, int end)
    {
        // Patients come in no order, so memory is asked in good time for as many who are further down the list.
        int[] changes = table.Changes;
        int firstComing = Math.Min(changeCount, nextChange + Math.Max(0, ReadAhead - (end - first)));
        foreach (int change in changes.AsSpan(firstComing, Math.Min(Math.Min(end - first, LargestBatch), changeCount - firstComing)))
            Prefetch(ref table.Patients[change >> 1]);

        int next = first;
        while (sign != 0 && otherDeaths is null && end - next >= LeastBatch)
        {
            int size = Math.Min(LargestBatch, end - next);
            ChangeWeights(changes.AsSpan(next, size), table.Phases.AsSpan(next, size));
            next += size;
        }
        for (; next < end; next++)
            ChangeRate(changes[next] >> 1, newYears: changes[next] & 1, year + table.Phases[next]);
    }

    /// <summary>Does what <see cref="ChangeRate"/> does for many at once, in three loops, so that the middle one is in vectors.</summary>
    private void ChangeWeights(ReadOnlySpan<int> changes, ReadOnlySpan<double> phases)
    {
        var terms = set.Reserve(2 * changes.Length);
        var patients = table.Patients;
        var factors = growths.Resize(changes.Length)[0];
        double untilCentre = centre - year;
        for (int k = 0; k < changes.Length; k++)
        {
            ref var patient = ref patients[changes[k] >> 1];
            double oldRate = sign * Rate(patient);
            MoveOn(ref patient, newYears: changes[k] & 1);
            double rate = sign * Rate(patient);
            terms.Rates[2 * k] = oldRate;
            terms.Rates[2 * k + 1] = rate;
            factors[k] = (rate - oldRate) * (untilCentre - phases[k]);
        }
        factors[changes.Length..].Clear();
        foreach (ref var factor in growths.Lanes(0))
            factor = Vector.Exp(factor);

        for (int k = 0; k < changes.Length; k++)
        {
            ref var patient = ref patients[changes[k] >> 1];
            double before = 0, after = 0;
            if (patient.HasEntered)
            {
                before = patient.Scaled;
                after = before * factors[k];
                patient.Scaled = after;
            }
            terms.Weights[2 * k] = -before;
            terms.Weights[2 * k + 1] = after;
            double perPerson = PerPerson(changes[k] >> 1);
            terms.PerPerson[2 * k] = perPerson;
            terms.PerPerson[2 * k + 1] = perPerson;
        }
    }

    /// <summary>Moves a patient to the cell of the next year (newYears is 1) or age (it is 0).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveOn(ref Patient patient, int newYears)
    {
        patient.Cell += newYears * sheet!.StepFromYear(patient.Year) + (1 - newYears) * sheet.StepFromAge(patient.Age);
        patient.Year += (short)newYears;
        patient.Age += (byte)(1 - newYears);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(ref Patient patient)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(ref patient));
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
        MoveOn(ref patient, newYears);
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
        double perPerson = PerPerson(number);
        set.Add(-patient.Scaled, sign * oldRate, perPerson);
        patient.Scaled *= Exp(sign * rise * (centre - time));
        set.Add(patient.Scaled, sign * rate, perPerson);
        if (otherDeaths is not null)
            CountOtherCauses(patient, 1, time);
    }
}
