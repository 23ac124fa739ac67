using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The slope e' of a predictor in log time, at some times. A flexible model's hazard has its sign. It is linear in the coefficients,
/// and depends on a patient only through the pattern of the time-dependent covariates.
/// </summary>
internal sealed class SlopeGrid
{
    private readonly Term[] terms;

    /// <summary>For each term that involves time, the place of its covariate in a pattern; -1 for the baseline's terms.</summary>
    private readonly int[] places;

    /// <summary>For each of those terms, the derivative of its function of time.</summary>
    private readonly Tile derivatives;
    private readonly int patternLength;

    public SlopeGrid(ModelTerms model, double[] times)
    {
        Times = times;
        TimedTerms = model.Where(term => term.HasTime);
        terms = model.Terms.Gather(TimedTerms);
        int[] columns = model.TimeDependentColumns;
        patternLength = columns.Length;
        places = [.. terms.Select(term => Array.IndexOf(columns, term.Covariate))];

        double[] logTimes = [.. times.Select(time => Math.Log(time))];
        var bases = model.Bases.Select(basis => basis.At(logTimes).Slopes).ToList();
        derivatives = new(terms.Length, times.Length);
        for (int j = 0; j < terms.Length; j++)
            derivatives.Load(j, bases[terms[j].Basis][terms[j].Column][..times.Length]);
    }

    public double[] Times { get; }

    /// <summary>The positions of the terms that involve time.</summary>
    public int[] TimedTerms { get; }

    /// <summary>
    /// Half of the times are even in log time and half in time, so that neither the first days nor the last years are skipped.
    /// </summary>
    public static double[] Spread(double first, double last, int count)
    {
        int half = count / 2;
        var times = new double[2 * half];
        for (int i = 0; i < half; i++)
        {
            double share = i / (half - 1.0);
            times[i] = first * Math.Pow(last / first, share);
            times[half + i] = first + share * (last - first);
        }
        Array.Sort(times);
        return times;
    }

    /// <summary>The slope at each time as a linear function of the pattern, laid out for <see cref="PatternScan"/>.</summary>
    public Tile Functions(double[] parameters)
    {
        var functions = new Tile(1 + patternLength, Times.Length);
        for (int j = 0; j < terms.Length; j++)
            Lanes.AddScaled(functions.Lanes(1 + places[j]), parameters[TimedTerms[j]], derivatives.Lanes(j));
        return functions;
    }

    /// <summary>The derivatives of one pattern's slope at one time, in the coefficients of the terms that involve time.</summary>
    public void Gradient(double[] pattern, int time, Span<double> into)
    {
        for (int j = 0; j < terms.Length; j++)
            into[j] = derivatives.At(j, time) * (places[j] < 0 ? 1 : pattern[places[j]]);
    }
}
