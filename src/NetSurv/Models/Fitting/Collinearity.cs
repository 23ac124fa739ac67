using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>What the design's cross-products tell the maximiser: which terms to omit, and how long a step may be.</summary>
internal static class Collinearity
{
    private const double Tolerance = 1e-11;

    /// <summary>The most that one step may change the linear predictor, as a root mean square or for one level.</summary>
    private const double LongestStep = 5;

    /// <summary>
    /// Holds each term that earlier ones explain, in the order constant, baseline, covariates, time-dependent effects.
    /// Parameters beyond the terms are never held.
    /// </summary>
    public static Maximiser Prepare(
        Maximiser maximiser, ModelTerms terms, Symmetric crossProducts, int parameters, IEnumerable<int> uninformed)
    {
        int[] order =
            [.. Enumerable.Range(0, terms.Count).Except(uninformed).OrderBy(j => (terms.Terms[j].HasCovariate, terms.Terms[j].HasTime))];
        bool[] skipped = new Cholesky(crossProducts.Select(order), Tolerance).Skipped;
        bool[] held = [.. Enumerable.Range(0, parameters).Select(j => j < terms.Count)];
        for (int i = 0; i < order.Length; i++)
            held[order[i]] = skipped[i];

        int constant = terms.Constant;
        bool IsIndicator(int j) =>
            j >= terms.Count || (constant >= 0 && j != constant && crossProducts[j, j] == crossProducts[j, constant]);
        int[] indicators = [.. Enumerable.Range(0, parameters).Where(IsIndicator)];
        return maximiser with
        {
            Held = held,
            Sizes = [.. Enumerable.Range(0, parameters).Select(j => IsIndicator(j) ? 1 : crossProducts[j, j])],
            StepLimit = step => LongestStep / indicators.Select(j => Math.Abs(step[j]))
                .Append(constant < 0 ? 0 : Math.Sqrt(Math.Abs(crossProducts.Quadratic(step)) / crossProducts[constant, constant])).Max(),
        };
    }
}
