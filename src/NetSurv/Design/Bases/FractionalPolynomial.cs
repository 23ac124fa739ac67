using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// Powers of a positive variable (Royston and Altman 1994). Power 0 is the logarithm, and each repeat of a power
/// multiplies by the logarithm once more.
/// </summary>
/// <param name="Powers">In rising order.</param>
/// <param name="OfLogarithm">Whether x is the variable's logarithm and not the variable.</param>
internal sealed record FractionalPolynomial(double[] Powers, bool OfLogarithm) : Basis
{
    internal override int Count => Powers.Length;

    public static FractionalPolynomial Of(IEnumerable<double> powers, bool ofLogarithm, string option)
    {
        double[] sorted = [.. powers.Order()];
        InputException.RefuseIf(
            sorted.Length is 0 or > 6 || !sorted.All(power => Math.Abs(power) <= 10),
            Code.InvalidOption,
            $"{option} takes 1 to 6 powers between -10 and 10. Model selection (select) can search for them.");
        return new(sorted, ofLogarithm);
    }

    public override string Suffix(int column) => $"fp{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        for (int i = 0; i < x.Length; i++)
        {
            // The slope is taken in the logarithm of the variable, until the last step.
            var log = OfLogarithm ? x[i] : Vector.Log(x[i]);
            var value = Lane.One;
            var slope = Lane.Zero;
            for (int j = 0; j < Count; j++)
            {
                bool repeated = j > 0 && Powers[j] == Powers[j - 1];
                if (!repeated)
                {
                    value = Vector.Exp(Powers[j] * log);
                    slope = Powers[j] * value;
                }
                if (repeated || Powers[j] == 0)
                {
                    slope = slope * log + value;
                    value *= log;
                }
                values.Lanes(first + j)[i] = value;
                slopes?.Lanes(first + j)[i] = OfLogarithm ? slope : slope / x[i];
            }
        }
    }

    public override bool Spans(Basis other) => other.Raw is FractionalPolynomial smaller
        ? smaller.Powers.All(power => smaller.Powers.Count(power) <= Powers.Count(power))
        : IsLine(other) && Powers.Contains(OfLogarithm ? 0 : 1);
}
