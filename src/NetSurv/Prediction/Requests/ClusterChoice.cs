using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Prediction;

/// <summary>
/// Which cluster of a random effect a prediction is for: the one that the pattern or the row names, and else a typical one.
/// </summary>
internal sealed class ClusterChoice
{
    private readonly Request request;

    public ClusterChoice(Request request)
    {
        this.request = request;
        var variables = request.Source.Fits.SelectMany(fit => fit.Form.Terms.Covariates.Variables).ToList();
        string[] clusters = [.. variables.OfType<ClusterVariable>().Select(variable => variable.Expression).Distinct()];
        HasClusters = clusters.Length > 0;

        // A column that is also an ordinary covariate must always be given.
        Optional = [.. clusters.Except(variables.Where(variable => variable is not ClusterVariable).Select(other => other.Expression))];
        HasRequiredClusters = Optional.Length < clusters.Length;
    }

    public bool HasClusters { get; }

    private string[] Optional { get; }

    private bool HasRequiredClusters { get; }

    /// <summary>Whether an input may be left out, for a typical cluster.</summary>
    public bool IsOptional(Expression input) => Optional.Contains(input.Text);

    /// <summary>Whether an input is not read even where the rows have it.</summary>
    public bool IsIgnored(Expression input) => request.Options.TypicalCluster && IsOptional(input);

    /// <summary>Whether some subject may be in one of the model's own clusters.</summary>
    public bool UsesOwnClusters() =>
        HasClusters && !request.Options.TypicalCluster && (request.UsesRows || HasRequiredClusters || IsNamed());

    public void Check()
    {
        if (!request.Options.TypicalCluster)
            return;
        InputException.RefuseIf(!HasClusters, Code.OptionWithoutEffect, "⟦TypicalCluster⟧ needs a model with a random effect, re().");
        InputException.RefuseIf(
            HasRequiredClusters,
            Code.NotApplicable,
            "⟦TypicalCluster⟧ cannot be used, because the column of the clusters is also a covariate. Fit re() to a copy made with ⟦Let⟧.");
        InputException.RefuseIf(IsNamed(), Code.ConflictingOptions, "Name a cluster or give ⟦TypicalCluster⟧, not both.");
    }

    /// <summary>Says which cluster the subjects of a table are in, where the pattern does not show it.</summary>
    public IEnumerable<Note> Notes(Table table, Pattern pattern)
    {
        foreach (var cluster in request.Covariates.Where(IsOptional))
        {
            if (IsIgnored(cluster) || !PredictionData.Has(table, cluster))
            {
                yield return Note.Of(
                    Code.Method,
                    $"This is for a typical cluster of {cluster.Name}, whose effect is zero. " +
                    "That is the median over clusters, not the mean.");
            }
            else if (request.UsesRows && !Sets(pattern, cluster))
            {
                yield return Note.Of(
                    Code.Method, $"Each row has the effect of its own cluster of {cluster.Name}. ⟦TypicalCluster⟧ leaves that out.");
            }
        }
    }

    private bool IsNamed() => request.Patterns.Append(request.Versus ?? Pattern.Empty)
        .Any(pattern => request.Covariates.Where(IsOptional).Any(cluster => Sets(pattern, cluster)));

    private bool Sets(Pattern pattern, Expression cluster) =>
        request.CohortRules.RawColumns([cluster]).Concat(cluster.ColumnNames).Any(pattern.Sets);
}
