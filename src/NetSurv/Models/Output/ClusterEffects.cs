using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>One cluster's own effect on the linear predictor, against a typical cluster.</summary>
/// <param name="Level">The cluster's code or text.</param>
/// <param name="Label">Its value label, or else the same.</param>
/// <param name="Estimate">The effect. It is shrunk towards zero, the more so the fewer deaths the cluster has.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end.</param>
/// <param name="Observations">The cluster's observations.</param>
/// <param name="Deaths">Its deaths.</param>
public sealed record ClusterEffect(
    string Level, string Label, double Estimate, double StandardError, double Lower, double Upper, double Observations, double Deaths);

/// <summary>The effect of each cluster of a random effect.</summary>
/// <param name="RandomEffect">The random effect.</param>
/// <param name="Rows">Its clusters, in the order of their codes.</param>
/// <param name="RatioName">What an exponentiated effect is, such as "excess hazard ratio"; null if it means nothing.</param>
public sealed record ClusterEffects(SmoothSummary RandomEffect, IReadOnlyList<ClusterEffect> Rows, string? RatioName)
{
    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument()
    {
        static ResultColumn Number(string name) => new(name) { Format = "F4" };
        List<(ResultColumn, Func<ClusterEffect, object?>)> columns =
        [
            (new("cluster"), row => row.Level),
            (new("label") { InText = Rows.Any(row => row.Label != row.Level) }, row => row.Label),
            (new("observations"), row => row.Observations),
            (new("deaths"), row => row.Deaths),
            (Number("estimate"), row => row.Estimate),
            (Number("se"), row => row.StandardError),
            (Number("lower"), row => row.Lower),
            (Number("upper"), row => row.Upper),
        ];
        string caption = $"Each cluster's effect in {RandomEffect.Term}, against a typical cluster";
        if (RatioName is not null)
        {
            caption += $"; ratio is the {RatioName}";
            columns.Add((Number("ratio"), row => Math.Exp(row.Estimate)));
            columns.Add((Number("ratioLower"), row => Math.Exp(row.Lower)));
            columns.Add((Number("ratioUpper"), row => Math.Exp(row.Upper)));
        }
        return new(ResultTable.Of(Rows, columns) with { Caption = caption })
        {
            Fields = [new("term", RandomEffect.Term), new("edf", RandomEffect.Edf), new("sd", RandomEffect.Sd)],
        };
    }
}
