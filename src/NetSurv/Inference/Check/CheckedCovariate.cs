using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.Inference;

/// <summary>A covariate whose effect over time is tested: one column of the design, or a weighted sum of several.</summary>
/// <param name="Name">Its name in the results.</param>
/// <param name="Columns">The design's columns.</param>
/// <param name="Weights">The weight of each.</param>
/// <param name="Coefficient">Its share in the linear predictor, for the overall test.</param>
/// <param name="ChangesWithTime">Whether the model already lets its effect change.</param>
internal sealed record CheckedCovariate(string Name, int[] Columns, double[] Weights, double Coefficient, bool ChangesWithTime)
{
    /// <summary>
    /// Each ordinary column has a test. A smooth has one, of its fitted curve, since its columns mean nothing singly. A smooth over time
    /// has no one curve, so each of its other variables is tested. Random effects are not tested.
    /// </summary>
    public static CheckedCovariate[] Of(Model model)
    {
        var terms = model.Form.Terms;
        int[] varying = terms.TimeDependentColumns;
        int[] ordinary = [.. terms.Where(term => term.HasCovariate)
            .Where(j => j < terms.OrdinaryCount && model.State.Statuses[j] == TermStatus.Estimated)];

        CheckedCovariate OfColumn(int column, string name)
        {
            int[] mainEffects = terms.Where(term => !term.HasTime && term.Covariate == column);

            // In a model with several predictors, the overall test takes a column's coefficient from the first that has it.
            double coefficient = mainEffects.Length == 0 ? 0 : model.State.Coefficients[mainEffects[0]];
            return new(name, [column], [1], coefficient, model.Form.Traits.AllRatiosChange || varying.Contains(column));
        }

        IEnumerable<CheckedCovariate> OfSmooth(Smooth smooth)
        {
            var own = terms.Terms[smooth.Start..(smooth.Start + smooth.Count)];
            if (!smooth.Margins.Any(margin => margin.IsTime))
            {
                double[] coefficients = model.State.Coefficients[smooth.Start..(smooth.Start + smooth.Count)];
                return [new(smooth.Name, [.. own.Select(term => term.Covariate)], coefficients, 1, ChangesWithTime: false)];
            }

            // A margin's first column is a straight line in its variable.
            var lines = smooth.Margins.Where(margin => !margin.IsTime)
                .Select(margin => OfColumn(terms.Covariates.Start(margin.Variable), margin.Name) with { ChangesWithTime = true });
            var numericBy = own.Where(term => term.HasCovariate && terms.Covariates.VariablesOf(term.Covariate) is [LinearVariable]);
            return [.. lines, .. numericBy.Select(term => OfColumn(term.Covariate, terms.Covariates.NameOf(term.Covariate)))];
        }

        var columns = ordinary.Select(j => terms.Terms[j].Covariate).Distinct();
        CheckedCovariate[] plain = [.. columns.Select(column => OfColumn(column, terms.Covariates.NameOf(column)))];
        var smoothed = terms.Penalised.OfType<Smooth>().SelectMany(OfSmooth).DistinctBy(covariate => covariate.Name).ToList();
        var curves = smoothed.Where(covariate => !covariate.ChangesWithTime).SelectMany(covariate => covariate.Columns).ToHashSet();

        // A line whose coefficient is part of a fitted curve must not count twice in the linear predictor.
        CheckedCovariate CountedOnce(CheckedCovariate covariate) =>
            covariate.ChangesWithTime && curves.Contains(covariate.Columns[0]) ? covariate with { Coefficient = 0 } : covariate;

        return [.. plain, .. smoothed.Where(covariate => plain.All(known => known.Name != covariate.Name)).Select(CountedOnce)];
    }
}
