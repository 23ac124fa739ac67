using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// The few numbers by which candidates are compared: the cohort's average survival at 1 and 5 years, and the covariates' ratios.
/// A ratio that the model does not determine is NaN.
/// </summary>
/// <param name="mean">The people who are averaged over.</param>
/// <param name="timeDependent">The covariates that are time-dependent in some candidates. They get ratios at 1 and 5 years in all.</param>
internal sealed class Headlines(MeanSurvival mean, string[] timeDependent)
{
    /// <summary>Past this standard error of the log ratio between a covariate's extremes, the estimate could be anything.</summary>
    private const double LargestError = 5;

    /// <summary>A hazard h is as good as zero where t h is less than this share of the cumulative hazard.</summary>
    private const double LeastSlope = 0.005;

    private static readonly double[] Years = [1, 5];

    public static string SurvivalName(Model model, double years) =>
        $"{Words.Exact(years)}-year {(model.IsExcess ? "relative " : "")}survival" +
        (model.State.Data.FirstEntry > 0 ? $", given {Words.Number(model.State.Data.FirstEntry)}" : "");

    public static bool IsSurvival(Model model, string name) => Years.Any(years => SurvivalName(model, years) == name);

    public OrderedDictionary<string, double> Of(Model model)
    {
        double[] times = [.. Years.Where(time => time > model.State.Data.FirstEntry && time <= model.State.Data.LastExit)];
        OrderedDictionary<string, double> values = [];
        if (times.Length > 0 && mean.Exists)
        {
            foreach (var (time, survival) in times.Zip(mean.Of(model, times)))
                values[SurvivalName(model, time)] = survival;
        }

        var terms = model.Form.Terms;
        double[] ranges = terms.Covariates.Bind(mean.Sample.Data).Ranges();
        foreach (int j in terms.Where(term => IsRatio(terms, term)).Where(j => model.State.Statuses[j] != TermStatus.Omitted))
        {
            var term = terms.Terms[j];
            if (!terms.TimeDependentColumns.Contains(term.Covariate) && !timeDependent.Contains(term.Name))
            {
                string name = $"{model.Description.RatioName ?? "exp(coefficient)"} of {terms.LabelOf(term)}";
                bool isKnown = HasEstimates(model, term) && Math.Sqrt(model.Covariance[j, j]) * ranges[term.Covariate] < LargestError;
                values[name] = isKnown ? Math.Exp(model.State.Coefficients[j]) : double.NaN;
            }
            else if (terms.Covariates.Products.Length == 0 && times.Length > 0)
            {
                string name = $"{ModelDescription.HazardRatio(model.IsExcess)} of {terms.LabelOf(term)}";
                foreach (var (time, ratio) in times.Zip(RatiosOverTime(model, term, ranges[term.Covariate], times)))
                    values[$"{name} at {Words.Count(time, "year")}"] = ratio;
            }
        }
        return values;
    }

    /// <summary>A covariate's main effect, unless it is one column of a spline.</summary>
    private static bool IsRatio(ModelTerms terms, Term term) => term is { HasCovariate: true, HasTime: false }
        && terms.Covariates.Parts(term.Covariate).All(part => terms.Covariates.Variables[part.Variable] is not BasisVariable);

    private static bool HasEstimates(Model model, Term effect) =>
        model.Form.Terms.Where(term => term.Covariate == effect.Covariate).All(j => model.State.Statuses[j] != TermStatus.Unbounded);

    /// <summary>A level against the reference, or one unit more than the mean, with the other covariates at their means.</summary>
    private IEnumerable<double> RatiosOverTime(Model model, Term term, double range, double[] times)
    {
        var design = model.Form.Terms.Covariates;
        double[] covariates = MeanCovariates(design.Bind(mean.People.Data));
        int variable = design.Parts(term.Covariate)[0].Variable;
        if (design.Variables[variable] is FactorVariable factor)
            Array.Clear(covariates, design.Start(variable), factor.Levels.Length);

        var curves = model.Form.Curves(model.State.Coefficients);
        curves.SetTimes(times);
        var reference = HazardOf(curves, covariates, model.Covariance.Size);
        covariates[term.Covariate]++;
        var exposed = HazardOf(curves, covariates, model.Covariance.Size);
        bool varies = model.Form.Terms.TimeDependentColumns.Contains(term.Covariate);
        for (int i = 0; i < times.Length; i++)
        {
            double ratio = exposed.Hazard.At(0, i) / reference.Hazard.At(0, i);
            double[] gradient = [.. exposed.LogGradient(i).Zip(reference.LogGradient(i), (above, below) => above - below)];
            bool isPrecise = HasEstimates(model, term) && Math.Sqrt(Math.Abs(model.Covariance.Quadratic(gradient))) * range < LargestError;
            bool exists = !varies || (exposed.IsPositive(i, times[i]) && reference.IsPositive(i, times[i]));
            yield return isPrecise && exists && ratio > 0 ? ratio : double.NaN;
        }
    }

    private static FittedHazard HazardOf(CurveEvaluator curves, double[] covariates, int parameters)
    {
        var fitted = new FittedHazard(new(1 + parameters, 0), new(1 + parameters, 0));
        curves.Hazards(new(covariates), fitted.Cumulative, fitted.Hazard);
        return fitted;
    }

    /// <summary>Each of the design's columns, and then the offset.</summary>
    private double[] MeanCovariates(DesignRows design)
    {
        var means = new double[design.OffsetColumn + 1];
        var tile = new Tile(means.Length + 1);
        foreach (var rows in new RowTiles(0, design.Count))
        {
            design.Fill(rows, tile);
            tile.GatherWeights(means.Length, mean.Shares, rows);
            for (int column = 0; column < means.Length; column++)
                means[column] += Lanes.Dot(tile.Lanes(column), tile.Lanes(means.Length));
        }
        return means;
    }

    /// <summary>One person's curves at some times, with their gradients.</summary>
    private sealed record FittedHazard(Tile Cumulative, Tile Hazard)
    {
        public bool IsPositive(int i, double time) => time * Hazard.At(0, i) > LeastSlope * Math.Abs(Cumulative.At(0, i));

        public IEnumerable<double> LogGradient(int i) =>
            Enumerable.Range(1, Hazard.Columns - 1).Select(j => Hazard.At(j, i) / Hazard.At(0, i));
    }
}
