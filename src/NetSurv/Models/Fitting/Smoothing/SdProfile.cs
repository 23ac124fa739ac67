using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The marginal likelihood of a random effect's standard deviation, with the other weights at their estimates. Its confidence interval
/// holds the values that a likelihood-ratio test does not reject, so it can reach zero, which a Wald interval on the log scale cannot.
/// </summary>
internal static class SdProfile
{
    /// <summary>Points are placed where the signed root should be about these, which serves the usual confidence levels.</summary>
    private static readonly double[] Targets = [1.96, 3];

    /// <summary>A standard deviation is taken as zero where its weight is this far above the estimate, on the log scale.</summary>
    private const double Far = 40;

    /// <summary>A mixture is read at these signed roots, which include those of the usual confidence levels.</summary>
    private static readonly double[] MixtureRoots = [-2.576, -1.96, -1.645, -1, 0, 1, 1.645, 1.96, 2.576];

    private const int MixtureQuantiles = 2000;

    public static ProfilePoint[] Of(SmoothingProblem problem, WeightedFit fit, int weight)
    {
        var working = problem.WorkingCriterionAt(fit);
        double top = working.ValueAt(fit.LogWeights);
        double[] Shifted(double shift) => [.. fit.LogWeights.Select((logWeight, k) => k == weight ? logWeight + shift : logWeight)];

        // The side is that of the standard deviation, and the distance is in the log weight. Z is NaN where the fit is not regular.
        ProfilePoint PointAt(int side, double distance)
        {
            double[] logWeights = Shifted(-side * distance);
            var there = problem.Fit(logWeights, working.Parameters(problem.At(logWeights)), tolerance: 1e-4, fit.Point, iterations: 30);
            bool isZero = side < 0 && distance > Far - 1;
            return new(isZero ? 0 : Math.Exp(-logWeights[weight] / 2), side * Math.Sqrt(2 * (fit.Criterion - there.Criterion)));
        }

        List<ProfilePoint> points = [new(Math.Exp(-fit.LogWeights[weight] / 2), 0)];
        foreach (int side in (ReadOnlySpan<int>)[-1, 1])
        {
            var last = points[0];
            foreach (double target in Targets)
            {
                double distance = Bisect(trial => top - working.ValueAt(Shifted(-side * trial)) < target * target / 2);
                var point = PointAt(side, distance);

                // With tiny clusters the working criterion can mislead, and a nearer point may then serve.
                if (double.IsNaN(point.Z) && side > 0)
                    point = PointAt(side, Math.Max(distance / 2, distance - 1));
                if (side * point.Z > side * last.Z && side * point.Sd > side * last.Sd)
                {
                    points.Add(point);
                    last = point;
                }
                if (point.Sd == 0)
                    break;
            }
        }
        return [.. points.OrderBy(point => point.Sd)];
    }

    /// <summary>The standard deviation at a signed root, along the line through the nearest two points; NaN if it is not known.</summary>
    public static double SdAt(ProfilePoint[] profile, double z)
    {
        if (profile.Length == 0 || (z > 0 && profile[^1].Z < z / 2))
            return double.NaN;
        if (z < 0 && profile[0].Z >= 0)
            return 0;
        int after = Math.Clamp(profile.Count(point => point.Z < z), 1, profile.Length - 1);
        var (low, high) = (profile[after - 1], profile[after]);
        return Math.Max(0, low.Sd + (high.Sd - low.Sd) * (z - low.Z) / (high.Z - low.Z));
    }

    /// <summary>
    /// The profile of several imputed copies. Each copy's says that the standard deviation is below sd with confidence Phi(z), and
    /// this is the mean of those confidences.
    /// </summary>
    public static ProfilePoint[] Mixture(ProfilePoint[][] copies)
    {
        double[] roots = [.. Enumerable.Range(0, MixtureQuantiles).Select(i => Normal.Quantile((i + 0.5) / MixtureQuantiles))];
        var quantiles = copies.SelectMany(profile => roots.Select(z => SdAt(profile, z)));
        double[] sorted = [.. quantiles.Select(sd => double.IsNaN(sd) ? double.PositiveInfinity : sd).Order()];
        var points = MixtureRoots.Select(z => new ProfilePoint(sorted[(int)(Normal.Below(z) * sorted.Length)], z));

        // Of the points at a standard deviation of zero, the last is where the profile leaves it.
        ProfilePoint[] known = [.. points.Where(point => double.IsFinite(point.Sd)).GroupBy(point => point.Sd).Select(same => same.Last())];
        return known.Length < 2 ? [] : known;
    }

    /// <summary>The greatest distance, to within a hundredth of itself, that is still near.</summary>
    private static double Bisect(Func<double, bool> isNear)
    {
        double near = 1e-3;
        double far = Far;
        while (far > 1.01 * near)
        {
            double middle = Math.Sqrt(near * far);
            if (isNear(middle))
                near = middle;
            else
                far = middle;
        }
        return near;
    }
}
