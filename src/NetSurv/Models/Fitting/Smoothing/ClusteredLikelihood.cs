using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A family's likelihood with the effects of a diagonal random effect as further parameters. The cohort is cut into parts of whole
/// clusters, so no two threads add to one cluster, and the result does not depend on the threads.
/// </summary>
internal sealed class ClusteredLikelihood
{
    private const int RowsInPart = 4096;

    private readonly int constant;
    private readonly RunContext run;
    private readonly Likelihood[] parts;

    /// <summary>The effects that every part's design adds to its offset.</summary>
    private readonly double[] effects;

    public ClusteredLikelihood(ModelForm form, Cohort cohort, RunContext run)
    {
        this.run = run;
        constant = form.Terms.Constant;
        var variable = form.Terms.ClustersOf(form.Terms.DiagonalEffect!);
        effects = new double[variable.Levels.Length];
        var fitter = (LikelihoodFitter)(form with { Terms = form.Terms.WithClusterEffects(effects) }).Fitter();

        var rows = RowsOfParts(variable.Group(cohort.Data), RowBlocks.Size(cohort.Count, RowsInPart));
        parts = new Likelihood[rows.Count];
        run.For(rows.Count, part => parts[part] = fitter.Likelihood(cohort.Take(rows[part]), run.Inner));
    }

    /// <summary>The clusters' effects follow the family's own parameters.</summary>
    public Evaluation Evaluate(double[] parameters)
    {
        double[] own = parameters[..^effects.Length];
        parameters.AsSpan(own.Length).CopyTo(effects);
        var scores = new double[effects.Length];
        double[][] cross = [.. own.Select(_ => new double[effects.Length])];

        var evaluations = new Evaluation[parts.Length];
        run.For(parts.Length, part => evaluations[part] = parts[part].Evaluate(own, new ClusterSums(scores, cross, constant)));
        var total = evaluations.Aggregate((sum, part) => sum + part);

        // Within a cluster its effect acts just as the constant does.
        return total with { Score = [.. total.Score, .. scores], Border = new(cross[constant], cross) };
    }

    private static List<int[]> RowsOfParts(Groups clusters, int leastRows)
    {
        List<int[]> parts = [];
        int start = 0;
        int end = 0;
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            end += clusters[cluster].Length;
            if (end - start >= leastRows || (cluster == clusters.Count - 1 && end > start))
            {
                parts.Add(clusters.Order[start..end]);
                start = end;
            }
        }
        return parts;
    }
}
