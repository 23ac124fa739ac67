using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>One column that a model's covariates are made from, with the values that are worth comparing.</summary>
/// <param name="Column">The cohort's column.</param>
/// <param name="Reference">What the others are compared with: the reference level, or the median.</param>
/// <param name="Others">The other levels, or the 10th and 90th centiles.</param>
/// <param name="Variables">The positions of the design's variables that rest on it.</param>
internal sealed record CovariateEffect(Column Column, ValueLabel Reference, ValueLabel[] Others, int[] Variables)
{
    /// <summary>From the 1st to the 99th centile of a continuous column; null for levels.</summary>
    public (double From, double To)? Range { get; init; }
}

/// <summary>Hazard ratios between values of one column, with all the others at their references.</summary>
internal sealed class CovariateEffects
{
    private readonly Model model;
    private readonly Cohort cohort;
    private readonly CovariateEffect[] columns;

    /// <summary>The cohort must be the rows that the model was fitted to.</summary>
    public CovariateEffects(Model model, Cohort cohort)
    {
        this.model = model;
        this.cohort = cohort;
        columns =
            [.. Design.Expressions.SelectMany(input => input.ColumnNames).Select(name => cohort.Data[name]).Distinct().Select(Describe)];
    }

    /// <summary>Those that have a ratio: not offsets, strata, clusters or constants.</summary>
    public IEnumerable<CovariateEffect> All =>
        columns.Where(effect =>
            effect is { Others: not [], Variables: not [] } && !effect.Variables.Intersect(model.Form.Traits.Strata).Any());

    private CovariateDesign Design => model.Form.Terms.Covariates;

    public bool ChangesWithTime(CovariateEffect effect) =>
        model.Form.Traits.AllRatiosChange || effect.Variables.Intersect(model.Form.Terms.TimeDependentVariables).Any();

    /// <summary>For each value, its ratio to the reference at each time. A ratio that rests on a term without an estimate is NaN.</summary>
    public (double Estimate, double Lower, double Upper)[][] Ratios(CovariateEffect effect, double[] values, double[] times, double level)
    {
        double[] rows = [effect.Reference.Code, .. values];
        var table = new Table([.. columns.Select(other =>
            other.Column.WithValues(other.Column.Name == effect.Column.Name ? rows : [.. rows.Select(_ => other.Reference.Code)]))]);
        var source = new ModelSource(model);
        var subjects = new SubjectRows(table, cohort.Population?.Take(new int[rows.Length])) { Use = HazardUse.Ratio };
        var createCurves = source.Bind(subjects, withGradients: true);
        var reference = (ModelCurves)createCurves();
        var subject = (ModelCurves)createCurves();
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        int[] withoutEstimate = [.. model.Form.Terms.Terms
            .Where((term, j) => term.HasCovariate && model.State.Statuses[j] != TermStatus.Estimated)
            .Select(term => term.Covariate)];
        double z = Normal.CriticalValue(level);

        reference.MoveTo(order, 0);
        var divisor = reference.Hazards(times, withHazard: true).Hazard;
        var results = new (double, double, double)[values.Length][];
        for (int value = 0; value < values.Length; value++)
        {
            subject.MoveTo(order, 1 + value);
            var ratio = subject.Hazards(times, withHazard: true).Hazard / divisor;
            bool isKnown = withoutEstimate.All(column => subject.Subject.Covariates[column] == reference.Subject.Covariates[column]);
            results[value] = [.. times.Select((_, i) =>
            {
                double estimate = isKnown && divisor[i] > 0 ? ratio[i] : double.NaN;
                double error = estimate > 0 ? ratio.StandardError(i, source.Covariance) : double.NaN;
                var (lower, upper) = IntervalScale.Log.Limits(estimate, error, z);
                return (estimate, lower, upper);
            })];
        }
        return results;
    }

    private CovariateEffect Describe(Column column)
    {
        ValueLabel Labelled(double value) => new(value, column.Display(value));

        int[] own = [.. Enumerable.Range(0, Design.Variables.Length)
            .Where(v => Design.Variables[v].Parse().ColumnNames.Contains(column.Name, StringComparer.OrdinalIgnoreCase))];

        // Ratios are those within a typical cluster, which is a row without a value.
        if (own.Length > 0 && own.All(variable => Design.Variables[variable] is ClusterVariable))
            return new(column, new(double.NaN, "typical"), [], own);
        if (own is [var only] && Design.Variables[only] is FactorVariable factor && factor.Parse().ColumnNames.Count() == 1)
        {
            // Where the factor groups the column, any value of a group stands for it.
            var raw = factor.Parse().Evaluate(cohort.Data);
            ValueLabel[] levels = [.. factor.StoredValues(raw, cohort.Data)
                .Select((stored, level) => new ValueLabel(column.Values[Array.IndexOf(raw.Values, stored)], factor.Labels[level]))];
            return new(column, levels[factor.Reference], [.. levels.Where((_, level) => level != factor.Reference)], own);
        }
        double[] distinct = column.Distinct(column.Kind == ColumnKind.Text ? Limits.FactorLevels : 2);
        if (column.Kind == ColumnKind.Text || distinct.Length <= 2)
            return new(column, Labelled(distinct[0]), [.. distinct.Skip(1).Select(Labelled)], own);

        var at = cohort.Known.Get($"centiles of {column.Name}", () => TypicalValues(column, cohort.Weights));

        // Where nearly all values are one, two centiles coincide, and the least and the greatest value stand in for them.
        (double Low, double High) Between(double lower, double upper) =>
            at[lower] < at[upper] ? (at[lower], at[upper]) : (column.Scan.Present.Min, column.Scan.Present.Max);

        double median = at[50];
        var (low, high) = Between(10, 90);
        ValueLabel[] others = [.. new[] { low, high }.Where(value => value != median).Select(Labelled)];
        return new(column, Labelled(median), others, own) { Range = Between(1, 99) };
    }

    /// <summary>The values at the 1st, 10th, 50th, 90th and 99th centiles.</summary>
    private static Dictionary<double, double> TypicalValues(Column column, double[]? weights)
    {
        double[] percents = [1, 10, 50, 90, 99];
        double[] centiles = new Centiles(column.Values, weights).At(percents);
        return percents.Zip(centiles, (percent, centile) => (percent, Near(column, centile))).ToDictionary();
    }

    /// <summary>A centile may lie between two codes, so the next value that occurs is taken; a long one is rounded.</summary>
    private static double Near(Column column, double centile)
    {
        double next = double.PositiveInfinity;
        foreach (double value in column.Values)
        {
            // With & there is one branch, and it is seldom taken.
            if (value >= centile & value < next)
                next = value;
        }
        return double.IsInteger(next) ? next : double.Parse(Words.Number(next, 4), System.Globalization.CultureInfo.InvariantCulture);
    }
}
