using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>A cumulative hazard, and the hazard if that was asked for.</summary>
internal readonly record struct HazardCurves(Curve Cumulative, Curve Hazard);

/// <summary>The curves of one subject, or of the weighted mean of many. Every quantity is written once, for both.</summary>
internal abstract class RowCurves(HazardSource source)
{
    public HazardSource Source => source;

    /// <summary>
    /// The cumulative hazard and the hazard of their mean survival curve. At time 0 the first is 0 and the second has no value.
    /// The curves may live in a buffer that the next call overwrites.
    /// </summary>
    /// <param name="times">Times of 0 or more, in any order.</param>
    /// <param name="withHazard">Whether the hazard is wanted too.</param>
    /// <param name="stretches">For a step model: gives at time i the mean from stretches[i] to stretches[i + 1].</param>
    public abstract HazardCurves Hazards(double[] times, bool withHazard, double[]? stretches = null);

    /// <summary>The weighted means of some curves that are made for each subject.</summary>
    public abstract Curve[] Means(Func<SubjectCurves, Curve[]> ofSubject);

    public Curve Mean(Func<SubjectCurves, Curve> ofSubject) => Means(subject => [ofSubject(subject)])[0];

    public Curve CumulativeHazard(params double[] times) => Hazards(times, withHazard: false).Cumulative;
}

/// <summary>The curves of one subject at a time. It keeps its buffers from row to row, so each thread has its own.</summary>
internal abstract class SubjectCurves(HazardSource source, SubjectRows rows) : RowCurves(source)
{
    public SubjectRows Rows => rows;

    /// <summary>The row of the present subject.</summary>
    public int Row { get; protected set; }

    /// <summary>The subject's way through the life table of other causes; null if the prediction has no such table.</summary>
    public LifeLine? Line => rows.OtherCauses?[Row];

    /// <summary>The same subjects' curves a tile at a time; null if the source has no faster way than one by one.</summary>
    public virtual TileCurves? Tiles => null;

    /// <summary>Whether the subject has a value for every covariate.</summary>
    public abstract bool IsComplete { get; }

    /// <summary>Turns to the subject in row order[position]. This is fastest when the positions follow each other.</summary>
    public abstract void MoveTo(int[] order, int position);

    public sealed override Curve[] Means(Func<SubjectCurves, Curve[]> ofSubject) => ofSubject(this);
}
