using NetSurv.Design;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Figures;

namespace NetSurv.Reports.Pages;

/// <summary>The parts of a report about the covariates. Both start from the model in which no ratio changes with time.</summary>
internal sealed class EffectParts(Analysis analysis)
{
    private const string ProportionalFile = "report-proportional.json";

    private readonly Commands commands = analysis.Commands;

    /// <summary>A penalised model stays as its formula has it.</summary>
    private FitOptions Proportional => analysis.Choice?.OptionsFor(analysis.Choice.Df, null) ?? analysis.ModelOptions;

    public void Ratios(Part part)
    {
        analysis.NeedCovariates();
        var model = analysis.Choice?.Proportional ?? analysis.Model;
        bool besideCox = model.IsExcess && !analysis.HasPenalisedTerms;
        part.Notes.AddRange(model.Notes);
        part.Add(MeaningOfRatios(model, besideCox));
        if (analysis.Options.TimeDependent is not null)
            part.Add("Here each covariate has one ratio for all of follow-up, from the model without its time-dependent effects.");

        Model? cox = null;
        if (besideCox && part.Attempt(
            "The Cox model", () => cox = Model.Fit(analysis.Rows.AllCause(), ModelFigures.CoxLike(model), analysis.Run)))
        {
            part.Notes.AddRange(cox!.Notes.Where(note => note.IsWarning && !model.Notes.Contains(note))
                .Select(note => note.After("In the Cox model: ")));
        }
        void Draw(ModelFigure kind, string name) => part.Attempt("A figure", () =>
        {
            part.Add(analysis.Draw(model, new() { Kind = kind, BesideCox = cox is not null, AllCause = cox }));
            part.Commands.Add(commands.Fit(
                Proportional, [.. commands.Plot(name, name, overTime: false), .. cox is null ? (string[])[] : ["--plot-cox"]]));
        });

        var rows = RatioTable.Of(model, analysis.Options.Level, cox, analysis.Rows.Data);
        if (rows.Count > 0)
        {
            Draw(ModelFigure.Forest, "forest");
            string[] headings =
            [
                model.IsExcess ? "Excess hazard ratio" : "Hazard ratio", .. cox is null ? (string[])[] : ["All-cause hazard ratio"],
            ];
            part.Add(new Folded("The ratios as a table", Cells.Table(
                $"Ratios, {Cells.WithLimits(analysis.Options.Level)}",
                ["", .. headings],
                rows.Select(row => (row.IsReference ? headings.Select(_ => "reference") : row.Estimates.Select(Cells.Ratio))
                    .Prepend($"{row.Heading}: {row.Label}")))));
        }
        var effects = new CovariateEffects(model, analysis.Rows);
        if (effects.All.Any(effect => RatioFigures.HasShape(model, effect) && !effects.ChangesWithTime(effect)))
            Draw(ModelFigure.Shape, "shape");
        else if (rows.Count == 0 && analysis.HasPenalisedTerms)
            part.Add("No covariate of this model has one ratio for all of follow-up. The next parts show its terms.");
        if (cox is not null)
            part.Commands.Add(commands.On("fit cox", Commands.Option("--covariates", analysis.Covariates)));
    }

    public void TimeDependence(Part part)
    {
        analysis.NeedCovariates();
        if (analysis.Choice is { } choice)
            TestEach(part, choice);
        else
            ShowAsFitted(part);
    }

    private void ShowAsFitted(Part part)
    {
        var effects = new CovariateEffects(analysis.Model, analysis.Rows);
        part.Add("In a penalised model the formula says which ratios may change with time, by terms such as te(_t, age). " +
            "The others are taken to be constant, and are not tested here.");
        if (!effects.All.Any(effects.ChangesWithTime))
            return;
        part.Add(analysis.Draw(analysis.Model, new() { Kind = ModelFigure.TimeDependence }));
        part.Commands.Add(commands.Fit(analysis.ModelOptions, commands.Plot("time", "time-dependence")));
    }

    private void TestEach(Part part, ModelChoice choice)
    {
        var model = choice.Proportional;
        bool isWald = TimeDependenceTest.IsWald(model);
        part.Add("For each covariate in turn, the model is fitted again with a ratio that may change with time. A small p-value (below " +
            "0.05, say) is evidence against proportional hazards; in a large cohort, judge from the figure whether the change matters.");
        if (!isWald)
            part.Commands.Add(commands.Fit(Proportional, "--save", ProportionalFile));

        List<string[]> tests = [];
        int place = part.Blocks.Count;
        foreach (var (number, effect) in new CovariateEffects(model, analysis.Rows).All.Index())
        {
            string name = effect.Column.Name, file = $"time-{number + 1}";
            part.Attempt($"The test for {name}", () =>
            {
                var (fit, varying, test, isReduced) = TimeDependenceTest.Of(choice, effect) ?? throw WithoutRatio(model, effect);
                AddNotes(part, choice, name, fit, varying, isReduced);
                tests.Add([name, Cells.Fixed(test.Statistic, 1), Words.Count(test.Df), Cells.P(test.P)]);
                bool drawn = part.Attempt(
                    "The figure", () => part.Add(analysis.Draw(varying, new() { Kind = ModelFigure.TimeDependence })));
                part.Commands.Add(commands.Fit(fit,
                [
                    .. Commands.Option("--save", isWald ? null : $"report-{file}.json"),
                    .. drawn ? commands.Plot(file, "time-dependence") : [],
                ]));
                if (!isWald)
                    part.Commands.Add(Commands.Line(["compare", ProportionalFile, $"report-{file}.json"]));
            });
        }
        if (tests.Count > 0)
        {
            part.Blocks.Insert(
                place, Cells.Table($"{(isWald ? "Wald" : "Likelihood-ratio")} tests of time dependence", ["", "χ²", "df", "p"], tests));
            if (model.Imputations is not null)
            {
                part.Blocks.Insert(place + 1, "These tests are pooled over the imputed copies, " +
                    "so the p-value compares χ² / df with an F distribution.");
            }
        }
    }

    private static string MeaningOfRatios(Model model, bool besideCox)
    {
        const string Excess = "An excess hazard ratio compares death rates from the disease.";
        const string Cox = "The all-cause ratio of a Cox model also counts the deaths that would have happened anyway, so the two " +
            "differ most for covariates, such as age, that matter in the general population too.";
        const string AllCause = "A hazard ratio compares death rates. Excess hazard ratios, which leave out the deaths that would have " +
            "happened anyway, need ⟦Population⟧.";
        if (!model.IsExcess)
            return AllCause;
        return besideCox ? $"{Excess} {Cox}" : Excess;
    }

    private static NotApplicableException WithoutRatio(Model model, CovariateEffect effect)
    {
        string name = effect.Column.Name;
        bool isSmooth = model.Form.Terms.Penalised.OfType<Smooth>().SelectMany(smooth => smooth.Margins)
            .Any(margin => effect.Variables.Contains(margin.Variable));
        return new(isSmooth
            ? $"{name} is in a smooth, so it is not tested. To let its effect change with time, write te(_t, {name}) in ⟦Covariates⟧."
            : $"{name} is only in an interaction, so it has no ratio of its own.");
    }

    private void AddNotes(Part part, ModelChoice choice, string name, FlexibleOptions fit, Model varying, bool isReduced)
    {
        if (isReduced)
        {
            part.Notes.Add(Note.Of(
                Code.SearchResult,
                $"A time-dependent effect of {name} did not converge with more than 1 df, so its test and figure have 1."));
        }
        if (fit.TimeDependent != analysis.Options.TimeDependent)
        {
            part.Notes.AddRange(varying.Notes.Where(note => note.IsWarning).Except(choice.Proportional.Notes)
                .Select(note => note.After($"In the test of time dependence for {name}: ")));
        }
    }
}
