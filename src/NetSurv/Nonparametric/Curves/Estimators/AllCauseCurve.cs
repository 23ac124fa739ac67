namespace NetSurv.Nonparametric;

/// <summary>
/// All-cause survival as it would be if the patients had the other-cause mortality of a reference life table (Sasieni and Brentnall 2017).
/// With S* expected survival in their own table and S** in the reference, it is Pohar Perme's formula with
/// <code>u = S**(t) / S*(t)</code>
/// Without a reference u is 1, which gives the Kaplan-Meier estimate, with the sum of d / Y^2 as the variance of its logarithm.
/// </summary>
internal sealed class AllCauseCurve(bool hasReference) : PoharPermeCurve
{
    public override Weighting Weighting => hasReference ? Weighting.PoharPerme : Weighting.None;
}
