using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Frame;

/// <summary>The options that choose a fitted model's figure.</summary>
internal sealed class ModelPlotArguments
{
    private readonly PlotArguments plot;
    private readonly Setting<ModelFigureOptions> options;

    public ModelPlotArguments(Verb verb)
    {
        plot = new(verb, "Draw the model. Its curves are means over the cohort.");
        var kind = plot.Kinds<ModelFigure>(
            "What to draw: the hazard with its knots (the default); the model over the piecewise or the nonparametric estimate; " +
                "its ratios " +
            "as a forest plot, over time, or over continuous covariates; its smooths; or the clusters of its random effects.");
        var by = plot.Group.Texts("--plot-by", "EXPR,...", "Give these groups their own hazard or survival curves.");
        var breaks = plot.Group.List("--plot-breaks", "The intervals of --figure piecewise. Default: they widen from a month on.");
        var cox = plot.Group.Flag("--plot-cox", "Put the ratios of an all-cause Cox model beside those of --figure forest or shape.");
        options = new(call => new() { Kind = kind[call], By = by[call], Breaks = breaks[call], BesideCox = cox[call], Level = call.Level });
        verb.CheckFirst(call => options[call].Validate());
    }

    public IReadOnlyList<string> ColumnNames(Invocation call) => new CurveOptions { By = options[call].By }.ColumnNames();

    public ResultDocument Write(Invocation call, ResultDocument result, Model model, Cohort cohort) =>
        plot.Write(call, result, () => Figure.Of(model, cohort, options[call], call.Run));
}
