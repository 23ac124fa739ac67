using NetSurv.Models;

namespace NetSurv.Reports.Pages;

/// <summary>The part of a report about a model's smooths and random effects.</summary>
internal sealed class SmoothParts(Analysis analysis)
{
    public void Terms(Part part)
    {
        var model = analysis.Model;
        if (model.Smooths.Any(term => !term.IsRandomEffect))
        {
            part.Add("A smooth is a curve or surface whose flexibility the data choose. The more effective degrees of freedom (df) it " +
                "has, the more it bends. A smooth that uses nearly its maximum df needs more knots (k).");
            Draw(part, ModelFigure.Smooths, "smooths");
        }
        if (model.Smooths.Any(term => term.IsRandomEffect))
        {
            part.Add("A random effect gives each cluster, such as a hospital, its own ratio against a typical one. Its standard " +
                "deviation says how much the clusters differ, on the scale of the ratio's logarithm.");
            Draw(part, ModelFigure.Clusters, "clusters");
        }
        part.Add([.. SmoothTables.Text(model, analysis.Options.Level)]);
    }

    private void Draw(Part part, ModelFigure kind, string name) => part.Attempt("A figure", () =>
    {
        var figure = analysis.Draw(analysis.Model, new() { Kind = kind });
        part.Add(figure);
        part.Commands.Add(analysis.Commands.Fit(analysis.ModelOptions, analysis.Commands.Plot(name, name, figure.HasTimeAxis)));
    });
}
