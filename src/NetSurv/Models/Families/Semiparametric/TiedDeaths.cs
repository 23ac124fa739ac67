namespace NetSurv.Models;

/// <summary>
/// What one death time needs of Efron's (1977) rule. The l-th of n tied deaths, from 0, faces the risk set's total less the share
/// c = l / n of the dying's own, which leaves the part q = 1 - c e of it. Each sum is over l, times the mean weight of a death.
/// Breslow's rule has c = 0.
/// </summary>
/// <param name="Deaths">The weighted deaths.</param>
/// <param name="Inverse">The sum of 1 / q.</param>
/// <param name="InverseOwn">The sum of c / q.</param>
/// <param name="Square">The sum of 1 / q^2.</param>
/// <param name="SquareOwn">The sum of c / q^2.</param>
/// <param name="SquareOwnTwice">The sum of c^2 / q^2.</param>
/// <param name="Logarithm">The sum of ln q.</param>
internal readonly record struct TiedDeaths(
    double Deaths, double Inverse, double InverseOwn, double Square, double SquareOwn, double SquareOwnTwice, double Logarithm)
{
    public bool IsTied => InverseOwn > 0;

    public static TiedDeaths Breslow(double deaths) => new(deaths, deaths, 0, deaths, 0, 0, 0);

    /// <summary>For count deaths of a total weight, who hold the share e of the risk.</summary>
    public static TiedDeaths Efron(double deaths, double count, double e)
    {
        if (count < 2)
            return Breslow(deaths);
        double inverse = 0, inverseOwn = 0, square = 0, squareOwn = 0, squareOwnTwice = 0, logarithm = 0, product = 1, step = 1 / count;
        e = Math.Min(e, 1);
        for (double l = 0; l < count; l++)
        {
            double c = l * step;
            double q = 1 - c * e;
            double oneOverQ = 1 / q;
            double cOverQ = c * oneOverQ;
            inverse += oneOverQ;
            inverseOwn += cOverQ;
            square += oneOverQ * oneOverQ;
            squareOwn += oneOverQ * cOverQ;
            squareOwnTwice += cOverQ * cOverQ;

            // One logarithm serves many factors, until their product nears underflow.
            product *= q;
            if (product < 1e-200)
            {
                logarithm += Math.Log(product);
                product = 1;
            }
        }
        double mean = deaths * step;
        logarithm += Math.Log(product);
        return new(deaths, mean * inverse, mean * inverseOwn, mean * square, mean * squareOwn, mean * squareOwnTwice, mean * logarithm);
    }

    /// <summary>
    /// The sum over the deaths of the risk set's mean, from the sums over the risk set and over the dying, both divided by the total risk.
    /// </summary>
    public double SumOfMeans(double atRisk, double dying) => Inverse * atRisk - InverseOwn * dying;

    /// <summary>The same with each mean divided by its q.</summary>
    public double SumOfScaledMeans(double atRisk, double dying) => Square * atRisk - SquareOwn * dying;

    /// <summary>The same with each mean times its c / q.</summary>
    public double SumOfOwnMeans(double atRisk, double dying) => SquareOwn * atRisk - SquareOwnTwice * dying;
}
