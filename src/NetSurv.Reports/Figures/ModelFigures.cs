using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a model's mean hazard and survival over its own cohort, alone or over estimates that need no model.</summary>
internal sealed class ModelFigures
{
    private readonly Model model;
    private readonly Cohort cohort;
    private readonly ModelFigureOptions options;
    private readonly RunContext run;
    private readonly CohortMeans means;

    private ModelFigures(Model model, Cohort rows, ModelFigureOptions options, RunContext run)
    {
        (this.model, this.options, this.run) = (model, options, run);
        var groups = new CurveOptions { By = options.By }.ParseBy();
        cohort = rows.WithValuesFor(groups);
        means = new([model], cohort, [.. groups.Select(key => key.WithFixedQuantiles(cohort.Data, cohort.CovariateWeights()).Text)]);
    }

    private string Excess => model.IsExcess ? "excess " : "";

    private IEnumerable<Note> Notes =>
        cohort.History.LeftOut.Except(model.Account.LeftOut).Select(part => part.ToNote()).Concat(means.Notes);

    public static Figure Draw(Model model, Cohort cohort, ModelFigureOptions options, RunContext run)
    {
        var kind = options.Kind ?? (model.Form.Traits.HasHazard ? ModelFigure.Hazard
            : options.By.Count == 0 && RatioTable.Of(model, options.Level).Count > 0 ? ModelFigure.Forest : ModelFigure.Survival);
        options.Validate();
        var rows = RowsOf(model, cohort, run);
        InputException.RefuseIf(
            options.BesideCox && !model.IsExcess, Code.NotApplicable,
            "⟦BesideCox⟧ needs a model of excess mortality, to compare with all-cause.");
        InputException.RefuseIf(
            options.BesideCox && model.Smooths.Count > 0,
            Code.NotApplicable,
            "⟦BesideCox⟧ fits a Cox model of the same terms, and that cannot have smooths or random effects. Leave it out.");
        if (options is { BesideCox: true, AllCause: null })
            options = options with { AllCause = Model.Fit(rows.AllCause(), CoxLike(model), run) };
        InputException.RefuseIf(
            kind is ModelFigure.Hazard or ModelFigure.Piecewise && !model.Form.Traits.HasHazard,
            Code.NotApplicable,
            $"A {model.Family} model has a step function as its baseline, so it has no hazard curve. Draw ⟦Kind=survival⟧ or forest.");
        return kind switch
        {
            ModelFigure.Forest => RatioFigures.Forest(model, rows, options),
            ModelFigure.TimeDependence => RatioFigures.OverTime(model, rows, options.Level),
            ModelFigure.Shape => RatioFigures.Shapes(model, rows, options),
            ModelFigure.Smooths => new SmoothFigures(model, options.Level, rows.Data).DrawAll(),
            ModelFigure.Clusters => new ClusterFigures(model, options.Level).DrawAll(),
            ModelFigure.Hazard => new ModelFigures(model, rows, options, run).Hazard(),
            ModelFigure.Piecewise => new ModelFigures(model, rows, options, run).OverPiecewise(),
            _ => new ModelFigures(model, rows, options, run).OverNonparametric(),
        };
    }

    /// <summary>A Cox model of the same covariates, each with one ratio for all of follow-up.</summary>
    public static CoxOptions CoxLike(Model model) => new() { Covariates = model.Form.Terms.ProportionalFormula().Text };

    /// <summary>A Cox model is all-cause, though its cohort may have expected mortality.</summary>
    public static Cohort RowsOf(Model model, Cohort cohort, RunContext run) =>
        Fitting.RowsOf(
            model, model.IsExcess || !cohort.Options.HasExpectedMortality ? cohort : cohort.AllCause(), "A figure of a model", run);

    public static double[] Times(Model model, Cohort cohort, Quantity quantity = Quantity.Hazard)
    {
        double firstDeath = cohort.DeathTimes(logTime: false, RunContext.Default).Min;
        return quantity == Quantity.Hazard ? TimeGrid.ForHazard(model, firstDeath) : TimeGrid.ForModel(model, firstDeath);
    }

    public static Axis RateTimes(Model model) => TimeGrid.ForRates(model.State.Data.FirstEntry, model.State.Data.LastExit);

    /// <summary>Survival counts from the first entry, since the data say nothing of the time before it.</summary>
    public static PredictionCurves Mean(CohortMeans means, Model model, Quantity quantity, double[] times, double level, RunContext run)
    {
        double first = model.State.Data.FirstEntry;
        var wanted = quantity == Quantity.Hazard
            ? new PredictionOptions(quantity) { Times = times, Per = 1000 }
            : new PredictionOptions(quantity) { Times = [first, .. times], Given = first > 0 ? first : null };
        return new(means.Predict(model, wanted with { Level = level }, run));
    }

    private PredictionCurves Mean(Quantity quantity) => Mean(means, model, quantity, Times(model, cohort, quantity), options.Level, run);

    private Figure Hazard()
    {
        var curves = Mean(Quantity.Hazard);
        return Layouts.Overlaid(
            new(RateTimes(model), Layouts.RateAxis(model.IsExcess), []) { Knots = model.Knots },
            curves.Keys,
            key => new(Mark.Line, curves.Points[key], Pen.Frame),
            options.Level,
            $"The model's {Excess}hazard",
            $"The higher a curve, the faster patients are dying{(model.IsExcess ? " of the disease" : "")} at that time; each tenfold " +
            "change takes the same height.",
            Notes);
    }

    private Figure OverPiecewise()
    {
        var breaks = options.Breaks ?? TimeGrid.Breaks(model.State.Data.FirstEntry, model.State.Data.LastExit);
        var wanted = new LifeTableOptions { By = options.By, Breaks = breaks, Level = options.Level, ChecksWidths = false };
        var table = new LifeTableFigures(LifeTable.Estimate(WithoutModel().WithoutSandwich(), wanted, run));

        // The intervals of a count of deaths would be wrong where the cohort needs sandwich errors.
        Series Rates(int key) => cohort.Options.WantsSandwich ? table.Rates(key).WithoutLimits() : table.Rates(key);

        var (curves, x, y) = (Mean(Quantity.Hazard), RateTimes(model), Layouts.RateAxis(model.IsExcess));
        return new(
            Layouts.Panels(
                curves.Keys,
                key => new(x, y, Beside(Rates(key) with { Label = "Rate in each interval" }, curves.Points[key]))
                {
                    Knots = model.Knots,
                },
                options.Level,
                columns: 2),
            $"The model's {Excess}hazard over the piecewise estimate",
            "The model fits well where its curve passes through the confidence intervals of the piecewise rates.",
            Notes);
    }

    private Figure OverNonparametric()
    {
        var figures = new CurveFigures(WithoutModel(), new() { By = options.By, Level = options.Level, TestsGroups = false }, run);
        var counted = options.Counted ?? figures.Estimate();
        var (curves, x, y) = (Mean(Quantity.Survival), Axis.Time(), Axis.Probability(model.IsExcess ? "Net survival" : "Survival"));
        string name = model.IsExcess ? "Pohar Perme estimate" : "Kaplan-Meier estimate";
        return new(
            Layouts.Panels(
                curves.Keys,
                key => new(x, y, Beside(new(Mark.Steps, CurveFigures.Drawn(counted, key), Pen.Frame, name), curves.Points[key]))
                {
                    AtRisk = [new("", null, CurveFigures.AtRisk(counted, key))],
                },
                options.Level),
            $"The model's {(model.IsExcess ? "net " : "")}survival over the {name}",
            "The model fits well where its smooth curve stays inside the confidence band of the nonparametric estimate.",
            Notes.Concat(CurveFigures.NotesOf(counted).Except(cohort.Notes)));
    }

    /// <summary>The band is that of the estimate without a model.</summary>
    private static Series[] Beside(Series counted, Point[] fitted) =>
    [
        counted with { Pen = new(Pen.Ink, 1.1) },
        new Series(Mark.Line, fitted, Pen.Solid(1) with { Width = 2.2 }, "Model").WithoutLimits(),
    ];

    private Cohort WithoutModel()
    {
        InputException.RefuseIf(
            means.FollowsEpisodes,
            Code.NotApplicable,
            "The episodes of ⟦Split⟧ are a covariate or a group, so patients have no one curve to compare. Draw ⟦Kind=hazard⟧.");
        if (model.IsExcess)
            cohort.RequirePopulation("The estimate that the model is drawn over");
        return cohort;
    }
}
