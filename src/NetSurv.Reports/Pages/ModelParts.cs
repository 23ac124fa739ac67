using NetSurv.Design;
using NetSurv.Inference;
using NetSurv.Nonparametric;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Pages;

/// <summary>The parts of a report about the model as a whole.</summary>
internal sealed class ModelParts(Analysis analysis)
{
    private readonly Commands commands = analysis.Commands;
    private readonly ReportOptions options = analysis.Options;

    public void Description(Part part)
    {
        var model = analysis.Model;
        part.Notes.AddRange(model.Notes);
        string size = $"It is fitted to {Words.Count(model.Account.RowsUsed, "row")} with {Words.Count(model.Account.Deaths, "death")}.";
        part.Add($"{KindOfModel()} {size}");
        bool drawn = part.Attempt("The figure", () => part.Add(analysis.Draw(model, new() { Kind = ModelFigure.Hazard, By = options.By })));
        var coefficients = model.ToDocument(options.Level).Text!.OfType<ResultTable>().First();
        string likelihood = model.Imputations is { } copies
            ? $"Pooled over {Words.Count(copies)} imputed copies; FMI is the fraction of missing information"
            : $"Log likelihood {Cells.Fixed(model.LogLikelihood, 2)}, AIC {Cells.Fixed(model.Aic, 2)}, BIC {Cells.Fixed(model.Bic, 2)}";
        part.Add(new Folded("The model's coefficients", coefficients with
        {
            Caption = $"{likelihood}; knots at {string.Join(", ", model.Knots.Select(knot => Words.Number(knot, 3)))} years",
        }));
        string[] plot = drawn ? [.. commands.Plot("hazard"), .. commands.PlotBy] : [];
        part.Commands.Add(commands.Fit(analysis.ModelOptions, ["--save", Commands.ModelFile, .. plot]));
    }

    public void Fit(Part part, SurvivalCurve? counted)
    {
        var model = analysis.Model;
        if (model.IsExcess)
            analysis.NeedLifeTable("The estimates that the model is compared with need");
        if (Disagreement() is { } disagreement)
            part.Notes.Add(disagreement);
        part.Add("The model's curves, averaged over each group's patients, are drawn over nonparametric estimates. A persistent gap " +
            "suggests a missing covariate, or a ratio that changes with time.");
        foreach (var (kind, name) in ((ModelFigure, string)[])[(ModelFigure.Survival, "survival"), (ModelFigure.Piecewise, "piecewise")])
        {
            part.Attempt("A figure", () =>
            {
                part.Add(analysis.Draw(model, new() { Kind = kind, By = options.By, Counted = counted }));
                part.Commands.Add(commands.Fit(analysis.ModelOptions, [.. commands.Plot($"fit-{name}", name), .. commands.PlotBy]));
            });
        }
    }

    public void Sensitivity(Part part, ModelChoice choice)
    {
        var selection = choice.Selection;
        part.Notes.AddRange(
            selection.Notes.Except(selection.Best.Notes).Where(note => note.Code is not (Code.PoorFit or Code.OptionWithoutEffect)));
        part.Add("The model's curve bends at a few times called knots, and has more of them the more degrees of freedom (df) it has. " +
            "Here it is fitted with each of several df. A lower AIC is a better balance of fit and simplicity.");
        if (analysis.Cohort.Imputations is not null)
            part.Add("AIC cannot be pooled over imputed copies, so this part, and any choice of df, uses only the first copy.");
        var rows = analysis.Rows.FirstCopy;
        bool drawn = part.Attempt("The figure", () => part.Add(Figure.Of(selection, rows, SelectionFigure.Curves, analysis.Run)));

        Candidate[] candidates = [.. selection.Candidates.OrderBy(candidate => candidate.Df)];
        string[] survivals = [.. ((double[])[1, 5]).Select(years => Headlines.SurvivalName(selection.Best, years))
            .Where(candidates.First(candidate => candidate.Model is not null).Estimates.ContainsKey)];
        part.Add(Cells.Table(
            "The candidates",
            ["df", "AIC above the lowest", .. survivals],
            candidates.Select(candidate => (string[])
            [
                Words.Count(candidate.Df!.Value),
                Shown(candidate.Model?.Aic - selection.Best.Aic, 1),
                .. survivals.Select(name => Shown(candidate.Estimates.GetValueOrDefault(name, double.NaN))),
            ])));
        if (selection.Sensitivities.Count > 0)
        {
            part.Add(Cells.Table(
                "Sensitivity of the estimates",
                ["", "Lowest AIC", "Within 10 of it", "All candidates"],
                selection.Sensitivities.Select(spread => (string[])
                [
                    Words.Capitalised(spread.Name),
                    Shown(spread.Best),
                    $"{Shown(spread.LeastClose)} to {Shown(spread.GreatestClose)}",
                    $"{Shown(spread.Least)} to {Shown(spread.Greatest)}",
                ])));
        }
        part.Notes.AddRange(candidates.Where(candidate => candidate.Problem is not null && candidate.Df != choice.Df)
            .Select(candidate => new Note(
                Code.SearchResult, $"With {candidate.Df} df: {candidate.Trouble?.Template ?? candidate.Problem}")));
        string[] own =
        [
            .. Commands.Of(choice.OptionsFor(null, options.TimeDependent)),
            .. Commands.Option("--df", [.. choice.Dfs.Select(df => (double)df)]),
        ];
        var firstCopy = analysis.Cohort.Imputations is null ? null : analysis.Cohort.OptionsOfFirstCopy;
        part.Commands.Add(commands.On("select flexible", [.. own, .. drawn ? commands.Plot("knots") : []], firstCopy));
    }

    private string KindOfModel()
    {
        string rate = analysis.IsExcess ? "excess death rate" : "death rate";
        string formula = Formula.Parse(analysis.Covariates, "⟦Covariates⟧").Text ?? "1";
        if (analysis.Choice is not { } choice)
            return $"This is a penalised model: the logarithm of the {rate} is {formula}, where _t is time.";

        string covariates = analysis.Covariates is null ? "It has no covariates" : $"Its covariates are {formula}";
        if (options.TimeDependent is not null)
            covariates += $"; the effect of {options.TimeDependent} may change with time";
        string chosen = $"chosen by Akaike's criterion (AIC){(analysis.Cohort.Imputations is null ? "" : " in the first imputed copy")}";
        return $"This is a flexible parametric model: a smooth curve for the {rate}, with {Words.Count(choice.Df, "degree")} of freedom " +
            $"(df), {(options.Df is null ? chosen : "as given")}. {covariates}.";
    }

    /// <summary>A warning if the model's mean survival is far from the estimate that needs no model; else null.</summary>
    private Note? Disagreement() => analysis.Choice is { } choice
        ? choice.Disagreement()
        : CurveAgreement.Check(analysis.Model, new(analysis.Rows, [.. analysis.Model.Form.Terms.Covariates.Expressions]), analysis.Run);

    private static string Shown(double? value, int decimals = 3) => Cells.Interval(Point.Of(0, value), decimals);
}
