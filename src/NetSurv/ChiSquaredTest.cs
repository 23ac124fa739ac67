using static System.FormattableString;

namespace NetSurv;

/// <summary>A test whose statistic has a chi-squared distribution.</summary>
/// <param name="Statistic">Its value.</param>
/// <param name="Df">Its degrees of freedom.</param>
public sealed record ChiSquaredTest(double Statistic, int Df)
{
    /// <summary>
    /// For a test that is pooled over imputed copies, <see cref="Statistic"/> / <see cref="Df"/> has an F distribution with these
    /// denominator degrees of freedom. Null for other tests.
    /// </summary>
    public double? DenominatorDf { get; init; }

    /// <summary>The probability of a larger statistic.</summary>
    public double P => DenominatorDf is { } denominator
        ? Numerics.Normal.FisherP(Statistic / Df, Df, denominator)
        : Numerics.Normal.ChiSquaredP(Statistic, Df);

    /// <summary>As in "chi2(2) = 7.31, p = 0.026", or for a pooled test "F(2, 412.5) = 3.66, p = 0.027".</summary>
    public override string ToString()
    {
        string statistic = DenominatorDf is { } denominator
            ? Invariant($"F({Df}, {denominator:F1}) = {Statistic / Df:F2}")
            : Invariant($"chi2({Df}) = {Statistic:F2}");
        return $"{statistic}, p {(P < 0.001 ? "< 0.001" : Invariant($"= {P:F3}"))}";
    }

    internal Results.ResultField[] ToFields() => DenominatorDf is null
        ? [new("chi2", Statistic), new("df", Df), new("p", P)]
        : [new("chi2", Statistic), new("f", Statistic / Df), new("df", Df), new("denominatorDf", DenominatorDf), new("p", P)];
}
