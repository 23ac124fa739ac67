using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The two Weibull cure models, for a vector of people. With z = lambda t^gamma and U = exp(-z), the mixture has
/// S = pi + (1 - pi) U, and the non-mixture has S = pi^(1 - U). Derivatives are in the three predictors: A is the link of pi,
/// B is ln lambda, and C is ln gamma.
/// </summary>
internal readonly struct WeibullCure
{
    /// <summary>Stands for the logarithm of an infinite time, at which only the cured are left.</summary>
    public const double LogOfForever = 1e6;

    /// <summary>From here on U is exactly zero, and holding z there keeps its products finite.</summary>
    private const double LargestLogZ = 7;

    private readonly bool isMixture;
    private readonly Lane cured;

    /// <summary>1 - pi in the mixture, and -ln pi in the non-mixture.</summary>
    private readonly Jet uncured;
    private readonly Jet logLambda;
    private readonly Jet gamma;

    public WeibullCure(CureForm form, CureLink link, Lane linkOfPi, Lane logLambda, Lane logGamma)
    {
        isMixture = form == CureForm.Mixture;
        var a = default(Jet) with { Value = linkOfPi, A = Lane.One };
        (cured, uncured) = Fractions(a, link, isMixture);
        this.logLambda = default(Jet) with { Value = logLambda, B = Lane.One };
        gamma = (default(Jet) with { Value = logGamma, C = Lane.One }).Exp();
    }

    /// <summary>H = -ln S, and t h, at x = ln t.</summary>
    public (Jet Cumulative, Jet TimesHazard) At(Lane x)
    {
        var logZ = logLambda + gamma * x;
        var z = (logZ with { Value = Vector.Min(logZ.Value, new(LargestLogZ)) }).Exp();
        Lane u = Vector.Exp(-z.Value);
        var failed = z.Through(Lanes.OneMinusExp(z.Value, u), u, -u);

        // The derivative of 1 - U in ln t is gamma z U.
        var density = gamma * z.Through(z.Value * u, u - z.Value * u, z.Value * u - u - u);
        if (!isMixture)
            return (uncured * failed, uncured * density);

        // S = 1 - dead. Each way of taking its logarithm keeps the digits that the other loses.
        var dead = uncured * failed;
        Lane survival = cured + uncured.Value * u;
        Lane logSurvival = Vector.ConditionalSelect(
            Vector.GreaterThan(survival, new(0.5)), Lanes.LogOnePlus(-dead.Value), Vector.Log(survival));
        Lane inverse = Lane.One / survival;
        var cumulative = dead.Through(-logSurvival, inverse, inverse * inverse);
        return (cumulative, uncured * density * cumulative.Through(inverse, inverse, inverse));
    }

    private static (Lane Cured, Jet Uncured) Fractions(Jet a, CureLink link, bool isMixture)
    {
        switch (link)
        {
            case CureLink.Logit:
                Lane oddsAgainst = Vector.Exp(-a.Value);
                Lane pi = Lane.One / (Lane.One + oddsAgainst);
                Lane rest = oddsAgainst * pi;
                return isMixture
                    ? (pi, a.Through(rest, -pi * rest, pi * rest * (pi - rest)))
                    : (pi, a.Through(Lanes.LogOnePlus(oddsAgainst), -rest, pi * rest));
            case CureLink.Loglog:
                var total = a.Exp();
                Lane survivors = Vector.Exp(-total.Value);
                return (survivors, isMixture ? total.Through(Lanes.OneMinusExp(total.Value, survivors), survivors, -survivors) : total);
            default:
                return (a.Value, isMixture ? a.Through(Lane.One - a.Value, -Lane.One, Lane.Zero) : a.Log() * -Lane.One);
        }
    }
}
