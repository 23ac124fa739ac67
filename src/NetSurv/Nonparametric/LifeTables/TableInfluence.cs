namespace NetSurv.Nonparametric;

/// <summary>
/// The influence of some patients on the estimates of one life table, for the <see cref="Jackknife"/>. Each of an interval's five factors
/// (p, p*, and those of Ederer I, Hakulinen and Pohar Perme) is a function of its sums, so the patients' influence on the factor's
/// logarithm is its gradient times their own part of the sums. Every estimate is a product, or a sum of products, of these factors.
/// </summary>
internal sealed class TableInfluence
{
    /// <summary>The number of estimates with a standard error in each row of a life table.</summary>
    public const int EstimatesInRow = (int)Estimate.Count;

    /// <summary>Gradients are central differences, over this share of each sum. They are right to about ten digits.</summary>
    private const double Nudge = 1e-6;

    private const int SumCount = (int)Sum.Count;

    private readonly LifeTableRow[] rows;
    private readonly int firstInterval;

    /// <summary>For each row, the gradient in each sum; null for an interval that has no one.</summary>
    private readonly LogFactors[]?[] gradients;

    /// <param name="rows">The table, with its estimates.</param>
    /// <param name="sums">The sums that it was made from.</param>
    /// <param name="firstInterval">The interval of its first row.</param>
    /// <param name="form">How it was made.</param>
    public TableInfluence(LifeTableRow[] rows, double[] sums, int firstInterval, LifeTableForm form)
    {
        this.rows = rows;
        this.firstInterval = firstInterval;
        gradients = new LogFactors[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i].IntervalObserved is not null)
                gradients[i] = Gradient(sums.AsSpan((firstInterval + i) * SumCount, SumCount).ToArray(), rows[i].End - rows[i].Start, form);
        }
    }

    private enum Estimate
    {
        IntervalObserved,
        IntervalRelative,
        Observed,
        Ederer2,
        Ederer1,
        Hakulinen,
        PoharPerme,
        CrudeDisease,
        CrudeOther,
        Count,
    }

    /// <summary>The row with other standard errors, and the confidence intervals that follow from them.</summary>
    /// <param name="row">The row.</param>
    /// <param name="errorOf">The standard error of each estimate, by its position in the row's influences.</param>
    /// <param name="isMean">Whether the row is a mean of strata, whose relative survival is not one survival over another.</param>
    /// <param name="z">The normal quantile of the confidence level.</param>
    public static LifeTableRow WithErrors(LifeTableRow row, Func<int, double> errorOf, bool isMean, double z)
    {
        Proportion? Survival(Proportion? value, Estimate which, double? expected = 1)
        {
            if (value is not { Estimate: var estimate })
                return null;
            double scale = isMean ? 1 : expected ?? 1;
            var observed = Proportion.Survival(estimate * scale, errorOf((int)which) * scale, z);
            return observed.Over(scale) with { Estimate = estimate };
        }

        Proportion? Failure(Proportion? value, Estimate which) =>
            value is { } known ? Proportion.Failure(known.Estimate, errorOf((int)which), z) : null;

        return row with
        {
            IntervalObserved = Survival(row.IntervalObserved, Estimate.IntervalObserved),
            IntervalRelative = Survival(row.IntervalRelative, Estimate.IntervalRelative, row.IntervalExpected),
            Observed = Survival(row.Observed, Estimate.Observed),
            Ederer2 = Survival(row.Ederer2, Estimate.Ederer2, row.ExpectedEderer2),
            Ederer1 = Survival(row.Ederer1, Estimate.Ederer1, row.ExpectedEderer1),
            Hakulinen = Survival(row.Hakulinen, Estimate.Hakulinen, row.ExpectedHakulinen),
            PoharPerme = Survival(row.PoharPerme, Estimate.PoharPerme),
            CrudeDisease = Failure(row.CrudeDisease, Estimate.CrudeDisease),
            CrudeOther = Failure(row.CrudeOther, Estimate.CrudeOther),
        };
    }

    /// <summary>Adds a multiple of the influence of the patients who have these sums.</summary>
    public void Add(double[] ownSums, double multiple, Span<double> influences)
    {
        LogFactors cumulative = default;
        double before = 1, onDisease = 0, onOther = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            var step = OnFactors(i, ownSums);
            double onRelative = step.Observed - step.Ederer2;
            if (row is { IntervalExpected: { } expected, IntervalRelative.Estimate: var relative })
            {
                onDisease += CrudeInterval.Disease(before, expected, relative).Change(cumulative.Observed, step.Ederer2, onRelative);
                onOther += CrudeInterval.Other(before, expected, relative).Change(cumulative.Observed, step.Ederer2, onRelative);
            }
            cumulative = cumulative.Plus(step, 1);
            before = row.Observed?.Estimate ?? before;

            double Times(Proportion? value) => multiple * (value?.Estimate ?? 0);
            var into = influences.Slice(i * EstimatesInRow, EstimatesInRow);
            into[(int)Estimate.IntervalObserved] += Times(row.IntervalObserved) * step.Observed;
            into[(int)Estimate.IntervalRelative] += Times(row.IntervalRelative) * onRelative;
            into[(int)Estimate.Observed] += Times(row.Observed) * cumulative.Observed;
            into[(int)Estimate.Ederer2] += Times(row.Ederer2) * (cumulative.Observed - cumulative.Ederer2);
            into[(int)Estimate.Ederer1] += Times(row.Ederer1) * (cumulative.Observed - cumulative.Ederer1);
            into[(int)Estimate.Hakulinen] += Times(row.Hakulinen) * (cumulative.Observed - cumulative.Hakulinen);
            into[(int)Estimate.PoharPerme] += Times(row.PoharPerme) * cumulative.Net;
            into[(int)Estimate.CrudeDisease] += multiple * onDisease;
            into[(int)Estimate.CrudeOther] += multiple * onOther;
        }
    }

    private static LogFactors[] Gradient(double[] sums, double length, LifeTableForm form)
    {
        var gradient = new LogFactors[SumCount];
        for (int s = 0; s < SumCount; s++)
        {
            // No patient has a part in a sum that is 0.
            double value = sums[s];
            if (value == 0)
                continue;
            sums[s] = value * (1 + Nudge);
            var above = LogFactors.Of(new(sums, 0), length, form);
            sums[s] = value * (1 - Nudge);
            var below = LogFactors.Of(new(sums, 0), length, form);
            sums[s] = value;
            gradient[s] = default(LogFactors).Plus(above.Plus(below, -1), 1 / (2 * Nudge * value)).Finite();
        }
        return gradient;
    }

    private LogFactors OnFactors(int row, double[] ownSums)
    {
        LogFactors influence = default;
        if (gradients[row] is not { } gradient)
            return influence;
        var own = ownSums.AsSpan((firstInterval + row) * SumCount, SumCount);
        for (int s = 0; s < SumCount; s++)
        {
            if (own[s] != 0)
                influence = influence.Plus(gradient[s], own[s]);
        }
        return influence;
    }

    /// <summary>The logarithms of an interval's five factors, or changes in them.</summary>
    private readonly record struct LogFactors(double Observed, double Ederer2, double Ederer1, double Hakulinen, double Net)
    {
        public static LogFactors Of(IntervalSums sums, double length, LifeTableForm form)
        {
            double observed = form.Observed(sums, sums, length).Value;
            return new(
                Math.Log(observed),
                Math.Log(Ederer2Interval.Expected(sums)),
                Math.Log(Ederer1Interval.Expected(sums)),
                Math.Log(HakulinenInterval.Expected(sums)),
                Math.Log(PoharPermeInterval.Net(sums, sums, form.FromHazard, allDie: observed == 0).Value));
        }

        public LogFactors Plus(in LogFactors other, double multiple) => new(
            Observed + multiple * other.Observed,
            Ederer2 + multiple * other.Ederer2,
            Ederer1 + multiple * other.Ederer1,
            Hakulinen + multiple * other.Hakulinen,
            Net + multiple * other.Net);

        /// <summary>A factor that is 0, or that the table does not have, cannot be influenced.</summary>
        public LogFactors Finite()
        {
            static double OrZero(double value) => double.IsFinite(value) ? value : 0;
            return new(OrZero(Observed), OrZero(Ederer2), OrZero(Ederer1), OrZero(Hakulinen), OrZero(Net));
        }
    }
}
