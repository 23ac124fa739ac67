using System.Numerics;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A cure model's likelihood for one tile of rows. A row adds l = d (ln(t h* + t h) - ln t) - H(t) + H(t0). One for each thread.
/// </summary>
internal sealed class CureKernel(CureModelForm form, Cohort cohort, DesignRows design, double[] expectedRates)
{
    private const int Weight = 0, Exit = 1, Entry = 2, Rate = 3, Died = 4, Scratch = 5;

    private readonly CureTile cure = new(form, design);
    private readonly Tile work = new(Scratch + 1);
    private readonly int size = form.Terms.Count;

    public void Load(ReadOnlySpan<int> rows, double[] parameters)
    {
        cure.Fill(rows, parameters);
        work.Resize(rows.Length).GatherWeights(Weight, cohort.Weights, rows);
        work.Gather(Exit, cohort.Exit, rows);
        work.Gather(Entry, cohort.Entry, rows);
        work.Gather(Rate, expectedRates, rows);
        work[Died].Clear();
        for (int i = 0; i < rows.Length; i++)
            work.At(Died, i) = cohort.Outcomes.IsDeath(rows[i]) ? 1 : 0;
        for (int i = 0; i < work.Width; i++)
            LogLikelihood(i).Store(cure.Results, i);
    }

    /// <summary>Adds to the lower triangle of the information, the score and the value.</summary>
    public void AddTo(double[] sums)
    {
        Span<Lane> weights = work.Lanes(Weight), scratch = work.Lanes(Scratch);
        sums[^1] += Lanes.Dot(weights, cure.Results.Lanes(0));
        for (int j = 0; j < size; j++)
        {
            cure.Derivative(j, scratch);
            sums[size * size + j] += Lanes.Dot(weights, scratch);
        }
        Lanes.Scale(scratch, -1, weights);
        cure.AddSecondDerivatives(scratch, sums);
    }

    public void WriteScores(ReadOnlySpan<int> rows, double[] scores)
    {
        for (int j = 0; j < size; j++)
        {
            cure.Derivative(j, work.Lanes(Scratch));
            for (int i = 0; i < rows.Length; i++)
                scores[rows[i] * size + j] = work.At(Weight, i) * work.At(Scratch, i);
        }
    }

    private Jet LogLikelihood(int i)
    {
        var model = cure.At(i);
        Lane exit = work.Lanes(Exit)[i], entry = work.Lanes(Entry)[i], died = work.Lanes(Died)[i];
        Lane logExit = Vector.Log(exit);
        var (cumulative, timesHazard) = model.At(logExit);

        // A censored row's hazard may be anything, so 1 takes its place under the logarithm.
        Lane total = Vector.ConditionalSelect(Vector.Equals(died, Lane.One), exit * work.Lanes(Rate)[i] + timesHazard.Value, Lane.One);
        var logTotal = (timesHazard with { Value = total }).Log();
        var result = (logTotal with { Value = logTotal.Value - logExit }) * died - cumulative;
        if (entry == Lane.Zero)
            return result;

        var isLate = Vector.GreaterThan(entry, Lane.Zero);
        var atEntry = model.At(Vector.Log(Vector.ConditionalSelect(isLate, entry, exit))).Cumulative;
        return result + atEntry * Vector.ConditionalSelect(isLate, Lane.One, Lane.Zero);
    }
}
