using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>
/// The degrees of freedom of time-dependent effects. It converts to the text that <see cref="SplineOptions.TimeDependentDf"/> holds, the
/// same in every culture: <c>TimeDependentDf = DegreesOfFreedom.Of(1).For("age", 3)</c>.
/// </summary>
public sealed record DegreesOfFreedom
{
    private readonly string text;

    private DegreesOfFreedom(string text) => this.text = text;

    /// <summary>The text for <see cref="SplineOptions.TimeDependentDf"/>.</summary>
    public static implicit operator string(DegreesOfFreedom df) => df.text;

    /// <summary>The same number for every effect that is not given its own.</summary>
    /// <exception cref="InputException">No spline can have that number.</exception>
    public static DegreesOfFreedom Of(int df) => new(Checked(df));

    /// <summary>These, with a number of its own for one effect.</summary>
    /// <param name="effect">A variable (stage), a term (factor(stage)) or one column of a term (stage=2).</param>
    /// <param name="df">Its degrees of freedom.</param>
    /// <exception cref="InputException">No spline can have that number.</exception>
    public DegreesOfFreedom For(string effect, int df) => new($"{text},{EffectNumbers.Quoted(effect)}:{Checked(df)}");

    /// <summary>The text for <see cref="SplineOptions.TimeDependentDf"/>.</summary>
    public override string ToString() => text;

    private static string Checked(int df) => Words.Exact(Knots.CheckDf(df, "⟦TimeDependentDf⟧"));
}
