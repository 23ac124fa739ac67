namespace NetSurv.Models;

/// <summary>The cumulative hazards of a tile of subjects at one time, and their derivatives in the linear predictor.</summary>
internal readonly ref struct TileCumulative(Span<Lane> values, Span<Lane> byPredictor)
{
    public Span<Lane> Values { get; } = values;

    public Span<Lane> ByPredictor { get; } = byPredictor;
}

/// <summary>
/// A faster way to the cumulative hazards of many subjects, for a family in which H(t) is a function of the linear predictor at t alone.
/// The family's <see cref="CurveEvaluator"/> is its slow twin. One for each thread.
/// </summary>
internal abstract class TileEvaluator(TermsOverSubjects terms)
{
    public TermsOverSubjects Terms => terms;

    /// <summary>Sets the times for the calls that follow. They are positive, and may come in any order.</summary>
    public abstract void SetTimes(double[] times);

    /// <summary>For the subjects in <see cref="Terms"/>, at one of the times. The next call overwrites the result.</summary>
    public abstract TileCumulative At(int time);
}
