namespace NetSurv.Nonparametric;

/// <summary>
/// Records the steps of one curve, and then gives each patient's influence on it, for the <see cref="Jackknife"/>. Take a step of length
/// dt in which the share q of the weight W dies, and the curve S grows by the factor G. A patient with weight u, whose own rate of that
/// growth is g, changes ln S by
/// <code>dI = u ((q - death) / (W (1 - q)) + (g dt - ln G) / W)</code>
/// A probability F to which the step adds S c, where c is the weighted mean of the patients' own events e, changes by F(t) I(t) + J(t):
/// <code>dJ = u S (e - c) / W - F dI</code>
/// Both are linear in u, u g and u e. So their coefficients are summed over the steps once, and a patient's part over any stretch of time
/// is the difference of two sums. Stretches are at most a month long, and within one u is taken as linear in time.
/// </summary>
internal sealed class CurveInfluence(SweepInput input, CurveEstimator estimator)
{
    private const double LongestStretch = 1.0 / 12;

    /// <summary>The end of each step. Step 0 is a placeholder before time zero, at which all sums are 0.</summary>
    private readonly List<double> times = [0];
    private readonly List<Totals> totals = [default];

    /// <summary>The steps at which a stretch ends.</summary>
    private readonly List<int> stretchEnds = [];
    private readonly List<Reading> readings = [];

    private double survivalBefore = 1, accruedBefore;
    private int stretches = 1;

    /// <summary>The latest time to which the next step may go. Without expected rates, weights never change.</summary>
    public double Limit => input.Sheet is null ? double.PositiveInfinity : stretches * LongestStretch;

    /// <summary>Records a step that the estimator has taken in; or, if the step is null, one in which no one was at risk.</summary>
    public void Record(double time, SweepStep? step)
    {
        var sums = totals[^1] with { OnDeath = 0, OnAccruedDeath = 0, OnCountedDeath = 0 };
        if (step is { } known && survivalBefore > 0)
            sums = After(sums, known, time, time - times[^1]);
        times.Add(time);
        totals.Add(sums);
        survivalBefore = estimator.Survival.Value;
        accruedBefore = estimator.Accrued;
        if (time < Limit)
            return;
        stretchEnds.Add(times.Count - 1);
        stretches++;
    }

    /// <summary>Marks the last step as one at which the curve is read off.</summary>
    public void RecordReading()
    {
        var (onLogSurvival, onAccrued) = estimator.Slopes;
        stretchEnds.Add(times.Count - 1);
        readings.Add(new(times.Count - 1, onLogSurvival + onAccrued * estimator.Accrued, onAccrued));
    }

    /// <summary>Multiplies the influences on one reading, for an estimate that is a function of this curve.</summary>
    public void Scale(int reading, double factor)
    {
        var (step, onI, onJ) = readings[reading];
        readings[reading] = new(step, factor * onI, factor * onJ);
    }

    /// <summary>Adds a multiple of one row's influence on each reading.</summary>
    public void Add(int row, double multiple, Span<double> influences)
    {
        int step = StepAt(input.Cohort.Entry[row]);
        int last = StepAt(input.ExitOf(row));
        if (last == step)
            return;
        bool dies = last < times.Count && input.Dies(row);
        double weight = multiple * input.WeightOf(row) * Math.Exp(LogWeightAt(row, times[step]));
        double i = 0, j = 0;
        int stretch = FirstStretchAfter(step);
        for (int r = 0; r < readings.Count; r++)
        {
            int until = Math.Min(readings[r].Step, last);
            while (step < until)
            {
                int next = Math.Min(stretchEnds[stretch++], last);
                weight = AddStretch(row, step, next, weight, ref i, ref j);
                step = next;
                if (step < last || !dies)
                    continue;
                var death = totals[last];
                i += weight * death.OnDeath;
                j += weight * (death.OnAccruedDeath + (input.IsCounted?[row] == true ? death.OnCountedDeath : 0));
                break;
            }
            influences[r] += readings[r].OnI * i + readings[r].OnJ * j;
        }
    }

    private Totals After(Totals sums, SweepStep step, double time, double length)
    {
        // Once everyone has died the curve is 0, whatever the weights are.
        double dying = step.ShareDying;
        double onDeath = dying == 1 ? 0 : -1 / (step.Weight - step.Deaths);
        double logGrowth = dying == 1 ? 0 : Math.Log(estimator.Survival.Value / survivalBefore / (1 - dying));
        double accrued = estimator.Accrued;

        // Growth and expected events are spread over the step, and deaths come at its end.
        double meanWeight = (step.StartWeight + step.Weight) / 2;
        double middle = time - length / 2;
        double perRate = length / meanWeight;
        double halfStepsGain = (accrued - accruedBefore) / 2;
        var deaths = new Coefficients(-dying * onDeath, -dying * onDeath * time, 0, 0);
        var growth = new Coefficients(-logGrowth / meanWeight, -logGrowth / meanWeight * middle, dying == 1 ? 0 : perRate, 0);
        double ownMean = -(accrued - accruedBefore) / meanWeight;
        var events = new Coefficients(ownMean, ownMean * middle, 0, survivalBefore * (1 + logGrowth / 2) * perRate);
        return new(
            sums.I.Plus(deaths, 1).Plus(growth, 1),
            sums.J.Plus(events, 1).Plus(deaths, -accrued).Plus(growth, halfStepsGain - accrued),
            onDeath,
            -accrued * onDeath,
            survivalBefore / step.Weight);
    }

    /// <summary>Adds a row's part between two steps, and returns its weight at the later one.</summary>
    private double AddStretch(int row, int from, int to, double weight, ref double i, ref double j)
    {
        double start = times[from], end = times[to];
        var rates = end > start ? RatesOf(row, start, end) : default;
        double halfGrowth = rates.OfWeight == 0 ? 1 : Math.Exp(rates.OfWeight * (end - start) / 2);
        double atMiddle = weight * halfGrowth;
        Totals before = totals[from], after = totals[to];
        i += atMiddle * after.I.Plus(before.I, -1).For(rates, (start + end) / 2);
        j += atMiddle * after.J.Plus(before.J, -1).For(rates, (start + end) / 2);
        return atMiddle * halfGrowth;
    }

    private Rates RatesOf(int row, double start, double end)
    {
        if (input.Sheet is null)
            return default;
        double expected = input.Sheet.Link[row].CumulativeHazard(start, end) / (end - start);
        double other = input.OtherCauses is null ? expected : input.OtherCauses.Link[row].CumulativeHazard(start, end) / (end - start);
        double ofWeight = (int)estimator.Weighting * expected;
        return new(ofWeight, estimator.GrowthRate(ofWeight, expected), other);
    }

    private double LogWeightAt(int row, double entry) =>
        estimator.Weighting == Weighting.PoharPerme ? input.Sheet!.Link[row].CumulativeHazard(0, entry) : 0;

    /// <summary>The step at whose end something happens at this time; the number of steps if that is after the last.</summary>
    private int StepAt(double time)
    {
        int low = 0, high = times.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (RiskSweep.LastTiedWith(times[middle]) >= time)
                high = middle;
            else
                low = middle + 1;
        }
        return low;
    }

    private int FirstStretchAfter(int step)
    {
        int found = stretchEnds.BinarySearch(step + 1);
        return found >= 0 ? found : ~found;
    }

    /// <summary>A patient's mean rates over a stretch: of their weight's growth, of the curve's, and of expected events.</summary>
    private readonly record struct Rates(double OfWeight, double OfCurve, double OfEvents);

    /// <summary>What multiplies u, in all and weighted by time; u g; and u times the rate of expected events.</summary>
    private readonly record struct Coefficients(double OfWeight, double OfWeightByTime, double OfGrowth, double OfEvents)
    {
        public Coefficients Plus(Coefficients other, double multiple) => new(
            OfWeight + multiple * other.OfWeight,
            OfWeightByTime + multiple * other.OfWeightByTime,
            OfGrowth + multiple * other.OfGrowth,
            OfEvents + multiple * other.OfEvents);

        /// <summary>The change that a patient makes, whose weight is 1 at the middle of the stretch.</summary>
        public double For(Rates rates, double middle) =>
            OfWeight + rates.OfWeight * (OfWeightByTime - middle * OfWeight) + rates.OfCurve * OfGrowth + rates.OfEvents * OfEvents;
    }

    /// <summary>The coefficients of I and J summed up to a step, and what a death at its end adds to each, for a weight of 1.</summary>
    private readonly record struct Totals(Coefficients I, Coefficients J, double OnDeath, double OnAccruedDeath, double OnCountedDeath);

    /// <summary>The influence on the estimate at a step is OnI I + OnJ J.</summary>
    private readonly record struct Reading(int Step, double OnI, double OnJ);
}
