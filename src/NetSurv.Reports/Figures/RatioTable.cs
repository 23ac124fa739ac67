using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>A model's ratios as people read them: a factor's levels under its name, with the reference among them.</summary>
internal static class RatioTable
{
    /// <summary>Each row has the model's estimate, and then the other's for the term of the same name. The data give labels.</summary>
    public static List<ForestRow> Of(Model model, double level, Model? other = null, Table? data = null)
    {
        string NameOf(string variable) => data?.Find(Keys.NameOf(variable))?.Label ?? Keys.NameOf(variable);

        if (model.Description.RatioName is null)
            return [];
        var (terms, design) = (model.Form.Terms.Terms, model.Form.Terms.Covariates);
        IReadOnlyList<Coefficient>[] fits = [.. new[] { model, other }.OfType<Model>().Select(fit => fit.Coefficients(level))];
        Point[] Estimates(Term term) =>
            [.. fits.Select(fit => fit.FirstOrDefault(row => row.Term == term.Name) is { Estimate: { } estimate } found
            ? new Point(0, Math.Exp(estimate), Math.Exp(found.Lower!.Value), Math.Exp(found.Upper!.Value)) : new(0, double.NaN))];

        List<ForestRow> rows = [];
        foreach (var source in new ModelDocument(model, level).RatioTerms().Select(j => terms[j]).GroupBy(term => term.Source))
        {
            var parts = design.Parts(source.First().Covariate);
            if (parts is [var (variable, _)] && design.Variables[variable] is FactorVariable factor)
            {
                var byLevel = source.ToDictionary(term => design.Parts(term.Covariate)[0].Column);
                rows.AddRange(factor.Labels.Index().Where(pair => pair.Index == factor.Reference || byLevel.ContainsKey(pair.Index))
                    .Select(pair =>
                    byLevel.TryGetValue(pair.Index, out var term) ? new ForestRow(NameOf(factor.Name), pair.Item, Estimates(term))
                    : new(NameOf(factor.Name), pair.Item, []) { IsReference = true }));
            }
            else if (parts.Length > 1)
            {
                string heading = string.Join(" × ", parts.Select(part => NameOf(design.Variables[part.Variable].Name))) +
                    " (interaction)";
                rows.AddRange(source.Select(term => new ForestRow(heading, Levels(design, term), Estimates(term))));
            }
            else
            {
                rows.AddRange(Linear(model, source.First().Name, Estimates(source.First()))
                    .Select(row => row with { Heading = NameOf(row.Heading) }));
            }
        }
        return rows;
    }

    private static string Levels(CovariateDesign design, Term term) => string.Join(" × ", design.Parts(term.Covariate).Select(part =>
        design.Variables[part.Variable] is FactorVariable factor ? factor.Labels[part.Column] : design.Variables[part.Variable].Name));

    /// <summary>A column of two labelled codes reads as a factor.</summary>
    private static ForestRow[] Linear(Model model, string name, Point[] estimates)
    {
        var input = Array.Find(model.State.Inputs, input => input.Name == name);
        string? LabelOf(double code) => Array.Find(input.Labels, pair => pair.Code == code)?.Label;
        if (input is null || input.Max - input.Min != 1 || !double.IsInteger(input.Min))
            return [new(name, input is { Kind: ColumnKind.Date } ? "per day" : "per unit", estimates)];
        return LabelOf(input.Min) is { } low && LabelOf(input.Max) is { } high
            ? [new(name, low, []) { IsReference = true }, new(name, high, estimates)]
            : [new(name, $"{Words.Exact(input.Max)} against {Words.Exact(input.Min)}", estimates)];
    }
}
