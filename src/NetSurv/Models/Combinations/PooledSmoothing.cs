using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Smooths and random effects over imputed copies. The copies share the knots, and each chooses its own weights. Predictions pool the
/// copies' own fits, so the blocks that are made here only summarise them.
/// </summary>
internal static class PooledSmoothing
{
    /// <summary>A form that was learnt from all the copies together, with the counts of its clusters as those of one copy.</summary>
    public static ModelForm ForOneCopy(ModelForm form, int copies)
    {
        double[] Mean(double[] sums) => Array.ConvertAll(sums, sum => sum / copies);
        PenalisedBlock Counted(PenalisedBlock block) =>
            block is RandomEffect effect ? effect with { Observations = Mean(effect.Observations), Deaths = Mean(effect.Deaths) } : block;

        var terms = form.Terms;
        return terms.Penalised.Length == 0 ? form : form with { Terms = terms with { Penalised = [.. terms.Penalised.Select(Counted)] } };
    }

    /// <summary>The first copy's form, with blocks and effects of clusters that stand for all the copies.</summary>
    public static ModelForm Summary(ModelForm[] forms)
    {
        var terms = forms[0].Terms;
        if (terms.Penalised.Length == 0)
            return forms[0];

        PenalisedBlock[] blocks = [.. terms.Penalised.Select((_, b) => Summary([.. forms.Select(form => form.Terms.Penalised[b])]))];
        if (terms.DiagonalEffect is { } diagonal)
            terms = terms.WithClusterEffects(Means(forms.Select(form => form.Terms.ClustersOf(diagonal).Effects)));
        return forms[0] with { Terms = terms with { Penalised = blocks } };
    }

    /// <summary>A smooth's weight may be infinite in some copies, so it is summarised by its median.</summary>
    private static PenalisedBlock Summary(PenalisedBlock[] copies)
    {
        double MedianWeight(int penalty) => copies.Select(copy => copy.Weights![penalty]).Order().ElementAt(copies.Length / 2);

        var summary = copies[0] is RandomEffect
            ? Summary([.. copies.Cast<RandomEffect>()])
            : copies[0] with { Weights = [.. Enumerable.Range(0, copies[0].Penalties.Length).Select(MedianWeight)] };
        return summary with { Edf = copies.Average(copy => copy.Edf) };
    }

    private static RandomEffect Summary(RandomEffect[] copies)
    {
        double sd = copies.Average(copy => 1 / Math.Sqrt(copy.Weights![0]));
        return copies[0] with
        {
            Weights = [1 / (sd * sd)],
            Profile = SdProfile.Mixture([.. copies.Select(copy => copy.Profile)]),
            Slopes = [.. copies[0].Slopes.Select((_, j) => Means(copies.Select(copy => copy.Slopes[j])))],
            Noise = Means(copies.Select(copy => copy.Noise)),
        };
    }

    private static double[] Means(IEnumerable<double[]> copies)
    {
        double[][] all = [.. copies];
        var means = new double[all[0].Length];
        foreach (double[] copy in all)
            Lanes.AddScaled(means, 1.0 / all.Length, copy);
        return means;
    }
}
