namespace NetSurv.Models;

/// <summary>
/// The knots or powers of time-dependent effects. It converts to the text that the options hold, the same in every culture:
/// <c>TimeDependentKnots = EffectNumbers.Of(0.5, 2).For("age", 1.5)</c>.
/// </summary>
public sealed record EffectNumbers
{
    private readonly string text;

    private EffectNumbers(string text) => this.text = text;

    /// <summary>The text for TimeDependentKnots or TimeDependentPowers.</summary>
    public static implicit operator string(EffectNumbers numbers) => numbers.text;

    /// <summary>The same numbers for every effect that is not given its own. With no numbers, those effects keep their default.</summary>
    public static EffectNumbers Of(params IEnumerable<double> numbers) => new(List(numbers));

    /// <summary>These, with numbers of its own for one effect.</summary>
    /// <param name="effect">A variable (stage), a term (factor(stage)) or one column of a term (stage=2).</param>
    /// <param name="numbers">Its knots or powers.</param>
    public EffectNumbers For(string effect, params IEnumerable<double> numbers) =>
        new($"{text} {Quoted(effect)}:{List(numbers)}".TrimStart());

    /// <summary>The text for TimeDependentKnots or TimeDependentPowers.</summary>
    public override string ToString() => text;

    internal static string Quoted(string effect) => $"`{effect.Replace("`", "")}`";

    private static string List(IEnumerable<double> numbers) => string.Join(',', numbers.Select(Words.Exact));
}
