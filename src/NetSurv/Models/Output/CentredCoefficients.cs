using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The coefficients as they are reported, with each tensor summing to zero over the rows. See <see cref="Centring"/>.</summary>
internal static class CentredCoefficients
{
    /// <summary>T b, where T moves each tensor's mean to the terms that take it.</summary>
    public static double[] Of(ModelTerms terms, double[] coefficients)
    {
        double[] centred = [.. coefficients];
        foreach (var smooth in terms.Penalised.OfType<Smooth>())
        {
            if (smooth.Centring is not { } centring)
                continue;
            double mean = Lanes.Dot(centring.Means, coefficients.AsSpan(smooth.Start, smooth.Count));
            centred[centring.Gaining] += mean;
            foreach (int term in centring.Losing)
                centred[term] -= mean;
        }
        return centred;
    }

    /// <summary>T V T'.</summary>
    public static Symmetric CovarianceOf(ModelTerms terms, Symmetric covariance)
    {
        if (!terms.Penalised.Any(block => block is Smooth { Centring: not null }))
            return covariance;
        double[][] halfway = [.. covariance.Values.Chunk(covariance.Size).Select(row => Of(terms, row))];
        var rows = halfway.Select((_, j) => Of(terms, [.. halfway.Select(row => row[j])]));
        return Symmetric.FromLower(covariance.Size, [.. rows.SelectMany(row => row)]);
    }
}
