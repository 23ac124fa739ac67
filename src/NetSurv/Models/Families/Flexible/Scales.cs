using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The transform of survival S that a flexible parametric model makes linear.</summary>
public enum Scale
{
    /// <summary>ln(-ln S): proportional hazards.</summary>
    Hazard,

    /// <summary>ln((1 - S) / S): proportional odds.</summary>
    Odds,

    /// <summary>The normal deviate of 1 - S: probit.</summary>
    Normal,

    /// <summary>ln((S^-theta - 1) / theta): the family of Aranda-Ordaz.</summary>
    Theta,
}

/// <summary>
/// Reads a tile's column 0, the linear predictor, and fills columns 1 to 4 with H = -ln S and its first three derivatives in it.
/// </summary>
internal delegate void ScaleKernel(Tile work, double theta);

/// <summary>All that differs between the scales.</summary>
/// <param name="Description">For the results' title.</param>
/// <param name="RatioName">What an exponentiated coefficient is.</param>
/// <param name="Link">Where limits of survival are symmetric.</param>
/// <param name="StartingShare">The share of the exponential model's predictor to start from.</param>
/// <param name="Apply">The formula, for a whole tile.</param>
internal sealed record ScaleRules(string Description, string? RatioName, SurvivalLink Link, double StartingShare, ScaleKernel Apply)
{
    public const int Linear = 0, Cumulative = 1, First = 2, Second = 3, Third = 4, Columns = 5;

    private interface IFormula
    {
        static abstract (Lane H, Lane First, Lane Second, Lane Third) At(Lane e, Lane theta);
    }

    public static ScaleRules Of(Scale scale) => scale switch
    {
        Scale.Hazard => new("log cumulative hazard scale", "hazard ratio", SurvivalLink.LogLog, 1, Loop<Hazard>),
        Scale.Odds => new("log cumulative odds scale", "odds ratio", SurvivalLink.Logit, 1, Loop<ArandaOrdaz>),
        Scale.Normal => new("normal deviate scale", null, SurvivalLink.Probit, 0.25, Loop<Probit>),
        _ => new("Aranda-Ordaz (theta) scale", null, SurvivalLink.LogLog, 1, Loop<ArandaOrdaz>),
    };

    private static void Loop<TFormula>(Tile work, double theta)
        where TFormula : struct, IFormula
    {
        Span<Lane> e = work.Lanes(Linear), h = work.Lanes(Cumulative), first = work.Lanes(First), second = work.Lanes(Second),
            third = work.Lanes(Third);
        for (int i = 0; i < e.Length; i++)
            (h[i], first[i], second[i], third[i]) = TFormula.At(e[i], new(theta));
    }

    /// <summary>H = exp e.</summary>
    private readonly struct Hazard : IFormula
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Lane, Lane, Lane, Lane) At(Lane e, Lane theta)
        {
            Lane h = Vector.Exp(e);
            return (h, h, h, h);
        }
    }

    /// <summary>H = ln(1 + theta exp e) / theta. With theta = 1 these are the odds.</summary>
    private readonly struct ArandaOrdaz : IFormula
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Lane, Lane, Lane, Lane) At(Lane e, Lane theta)
        {
            Lane exp = Vector.Exp(e), odds = theta * exp, rest = Lane.One / (Lane.One + odds), first = exp * rest;
            return (Lanes.LogOnePlus(odds) / theta, first, first * rest, first * rest * (rest + rest - Lane.One));
        }
    }

    /// <summary>H = -ln Phi(-e). Its derivative is the inverse Mills ratio m = phi(e) / Phi(-e), and m' = m (m - e).</summary>
    private readonly struct Probit : IFormula
    {
        public static (Lane, Lane, Lane, Lane) At(Lane e, Lane theta)
        {
            Span<double> tails = stackalloc double[Lane.Count];
            for (int k = 0; k < tails.Length; k++)
                tails[k] = Normal.Below(-Math.Abs(e[k]));
            Lane tail = new(tails), logDensity = -0.5 * e * e - new Lane(0.5 * Math.Log(2 * Math.PI)), inverse = Lane.One / (e * e);

            // Beyond 30 the tail nears underflow, and the Mills series 1 - 1/e^2 + 3/e^4 - 15/e^6 is good to 1e-10.
            Lane far = -logDensity + Vector.Log(Vector.Abs(e) / (Lane.One - inverse * (Lane.One - 3 * inverse * (Lane.One - 5 * inverse))));
            Lane near = Vector.ConditionalSelect(Vector.LessThan(e, Lane.Zero), -Lanes.LogOnePlus(-tail), -Vector.Log(tail));
            Lane h = Vector.ConditionalSelect(Vector.GreaterThan(e, new Lane(30)), far, near);
            Lane mills = Vector.Exp(logDensity + h), second = mills * (mills - e);
            return (h, mills, second, second * (mills + mills - e) - mills);
        }
    }
}
