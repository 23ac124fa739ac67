namespace NetSurv;

/// <summary>A test whose statistic has a chi-squared distribution.</summary>
/// <param name="Statistic">Its value.</param>
/// <param name="Df">Its degrees of freedom.</param>
public sealed record ChiSquaredTest(double Statistic, int Df)
{
    /// <summary>The probability of a larger statistic.</summary>
    public double P => Numerics.Normal.ChiSquaredP(Statistic, Df);

    /// <summary>As in "chi2(2) = 7.31, p = 0.026".</summary>
    public override string ToString() =>
        FormattableString.Invariant($"chi2({Df}) = {Statistic:F2}, p {(P < 0.001 ? "< 0.001" : FormattableString.Invariant($"= {P:F3}"))}");

    internal Results.ResultField[] ToFields() => [new("chi2", Statistic), new("df", Df), new("p", P)];
}
