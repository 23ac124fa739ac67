using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>What the design's cross-products tell the maximiser: which terms to omit, and how long a step may be.</summary>
internal static class Collinearity
{
    private const double Tolerance = 1e-11;

    /// <summary>
    /// The maximiser with collinear and uninformed terms held, and its steps limited. Parameters beyond the terms are never held.
    /// </summary>
    public static Maximiser Prepare(
        Maximiser maximiser, ModelTerms terms, Symmetric crossProducts, int parameters, IEnumerable<int> uninformed)
    {
        int constant = terms.Constant;

        // A column of zeros and ones has the same sum of squares as sum. A parameter beyond the terms is on that scale too.
        bool IsIndicator(int j) =>
            j >= terms.Count || (constant >= 0 && j != constant && crossProducts[j, j] == crossProducts[j, constant]);
        int[] indicators = [.. Enumerable.Range(0, parameters).Where(IsIndicator)];

        double ChangeInPredictor(double[] step)
        {
            double meanSquare = constant < 0 ? 0 : Math.Abs(crossProducts.Quadratic(step)) / crossProducts[constant, constant];
            return indicators.Select(j => Math.Abs(step[j])).Append(Math.Sqrt(meanSquare)).Max();
        }

        return maximiser with
        {
            Held = Held(terms, crossProducts, parameters, uninformed),
            Sizes = [.. Enumerable.Range(0, parameters).Select(j => IsIndicator(j) ? 1 : crossProducts[j, j])],
            LengthOf = ChangeInPredictor,
        };
    }

    /// <summary>
    /// Holds each term that earlier ones explain, in the order constant, baseline, covariates, time-dependent effects, smooths.
    /// A term that has a penalty is determined by it, and is never held.
    /// </summary>
    private static bool[] Held(ModelTerms terms, Symmetric crossProducts, int parameters, IEnumerable<int> uninformed)
    {
        var held = new bool[parameters];
        foreach (int j in uninformed)
            held[j] = true;

        var candidates = Enumerable.Range(0, terms.Count).Where(j => !held[j] && !terms.Penalised.Any(block => block.Penalises(j)));
        int[] order = [.. candidates.OrderBy(j => (j >= terms.OrdinaryCount, terms.Terms[j].HasCovariate, terms.Terms[j].HasTime))];
        bool[] explained = new Cholesky(crossProducts.Select(order), Tolerance).Skipped;
        for (int i = 0; i < order.Length; i++)
            held[order[i]] = explained[i];
        return held;
    }
}
