using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a model's ratios: as a forest plot, over time, and over continuous covariates.</summary>
internal static class RatioFigures
{
    private const int MostRows = 200;
    private const int ShapePoints = 80;
    private const string AllCauseName = "All-cause hazard ratio (Cox)";

    public static Figure Forest(Model model, Cohort cohort, ModelFigureOptions options)
    {
        var (rows, terms) = (RatioTable.Of(model, options.Level, options.AllCause, cohort.Data), model.Form.Terms);
        InputException.RefuseIf(
            model.Description.RatioName is null, Code.NotApplicable,
            "On this scale coefficients are not ratios, so there is no forest plot.");
        const string Elsewhere = "Draw a spline with ⟦Kind=shape⟧, and an effect that changes with time with ⟦Kind=time-dependence⟧.";
        InputException.RefuseIf(
            rows.Count == 0, Code.NotApplicable, $"No covariate of the model has a single ratio, so there is no forest plot. {Elsewhere}");
        Limits.Check(rows.Count, MostRows, "The rows of a forest plot", "Merge some levels.");

        var drawn = new ModelDocument(model, options.Level).RatioTerms().Select(j => terms.Terms[j].Source);
        string[] others = [.. terms.Terms.Select(term => term.Source).Except(drawn).OfType<string>()];
        List<Note> notes = others.Length == 0 ? [] : [new(
            Code.Figure, $"The forest plot leaves out {Words.List(others)}, for lack of a single ratio.")];
        if (terms.Covariates.Products.Length > 0)
        {
            notes.Add(
                Note.Of(
                    Code.Figure,
                    "A covariate that is part of an interaction has this ratio only where the other part is zero or at its reference."));
        }
        string name = Words.Capitalised(model.Description.RatioName!);
        var axis = new Axis(options.AllCause is null ? name : "Ratio", AxisScale.Log) { Bounds = (1e-3, 1e3) };
        return new(
            new Forest(axis, rows, options.Level) { Reference = 1, Names = options.AllCause is null ? [] : [name, AllCauseName] },
            options.AllCause is null ? $"{name}s" : $"{name}s beside all-cause hazard ratios",
            "A marker to the right of the line at 1 means a higher death rate than in the reference, with the other covariates equal, " +
            "and a confidence interval that crosses the line means that the difference is not statistically significant.",
            notes);
    }

    public static Figure OverTime(Model model, Cohort rows, double level)
    {
        var effects = new CovariateEffects(model, rows);
        CovariateEffect[] varying = [.. effects.All.Where(effects.ChangesWithTime)];
        InputException.RefuseIf(
            varying.Length == 0, Code.NotApplicable,
            "No effect of the model changes with time. Give ⟦TimeDependent⟧, or draw ⟦Kind=forest⟧.");
        Limits.Check(
            varying.Sum(effect => effect.Others.Length), Keys.MostPanels, "The panels of time-dependent ratios", "Merge some levels.");
        var (times, x) = (ModelFigures.Times(model, rows), ModelFigures.RateTimes(model));
        Panel[] panels = [.. varying.SelectMany(effect =>
        {
            var y = Axis.Ratio(RatioName(model));
            return effects.Ratios(effect, [.. effect.Others.Select(other => other.Code)], times, level)
                .Zip(effect.Others, (ratios, other) => TimePanel(effect, other, x, y, [new(Mark.Line, Points(times, ratios), Pen.Of(0))]));
        })];
        return new(
            new Chart(panels) { Level = level, Columns = 2, IsLow = true },
            $"{RatioName(model)} of {Words.List(varying.Select(NameOf))} over time",
            "If a horizontal line fits inside the confidence band, a constant ratio may be enough; the dashed line at 1 is no effect.",
            OthersMatter(model, varying.Length > 1 && model.Form.Traits.OnCumulativeScale));
    }

    public static Figure Shapes(Model model, Cohort rows, ModelFigureOptions options)
    {
        var (effects, level) = (new CovariateEffects(model, rows), options.Level);
        CovariateEffect[] continuous = [.. effects.All.Where(effect => HasShape(model, effect) && !effects.ChangesWithTime(effect))];
        InputException.RefuseIf(
            continuous.Length == 0,
            Code.NotApplicable,
            "The model has no continuous covariate whose effect is constant over time. For a ratio at chosen times, use predict with a " +
            "range of values in ⟦At⟧.");
        InputException.RefuseIf(
            !IsProportional(model),
            Code.NotApplicable,
            "On this scale hazard ratios change with time. For a ratio at chosen times, use predict with a range of values in ⟦At⟧.");
        var allCause = options.AllCause is null ? null : new CovariateEffects(options.AllCause, rows);
        double when = EarlyTime(rows);
        Panel[] panels = [.. continuous.Select(effect =>
        {
            Series Of(CovariateEffects source, int pen, string? label) =>
                new(Mark.Line, Shape(source, effect, when, level), Pen.Of(pen), label);
            var knots = effect.Variables.Select(variable => model.Form.Terms.Covariates.Variables[variable]).OfType<BasisVariable>()
                .Where(variable => variable.Parse().IsColumn).SelectMany(variable => variable.Basis.AllKnots);
            var panel = allCause is null
                ? ShapePanel(effect, Axis.Ratio(RatioName(model)), [Of(effects, 0, null)])
                : ShapePanel(effect, Axis.Ratio("Ratio"), [Of(effects, 0, RatioName(model)), Of(allCause, 1, AllCauseName)]);
            return panel with { Knots = [.. knots.Where(knot => knot >= effect.Range!.Value.From && knot <= effect.Range.Value.To)] };
        })];
        return new(
            new Chart(panels) { Level = level, Columns = 2, IsLow = true },
            $"{RatioName(model)} over {Words.List(continuous.Select(NameOf))}",
            "Where a curve is above the dashed line, patients with that value have a higher hazard than those at the median, " +
                "with the other " +
            "covariates equal.",
            OthersMatter(model, false));
    }

    public static bool HasShape(Model model, CovariateEffect effect) =>
        effect.Range is not null && effect.Variables.All(variable => model.Form.Terms.Covariates.Variables[variable] is not FactorVariable);

    public static string RatioName(Model model) => Words.Capitalised(
        model.Form.Traits.OnCumulativeScale || model.Description.RatioName is null
            ? ModelDescription.HazardRatio(model.IsExcess)
            : model.Description.RatioName);

    public static bool IsProportional(Model model) =>
        !model.Form.Traits.AllRatiosChange && model.Form is not FlexibleForm { Scale: not Scale.Hazard };

    /// <summary>A ratio that is the same at all times is read where the hazard is surest to be positive.</summary>
    public static double EarlyTime(Cohort rows) => rows.DeathTimes(logTime: false, RunContext.Default).At([25])[0];

    public static Point[] Points(double[] across, IEnumerable<(double Estimate, double Lower, double Upper)> ratios) =>
        [.. across.Zip(ratios, (x, ratio) => new Point(x, ratio.Estimate, ratio.Lower, ratio.Upper))];

    public static Point[] Shape(CovariateEffects source, CovariateEffect effect, double when, double level)
    {
        var (from, to) = effect.Range!.Value;
        double[] values = [.. Enumerable.Range(0, ShapePoints + 1).Select(i => from + (to - from) * i / ShapePoints)
            .Append(effect.Reference.Code).Order()];
        return Points(values, source.Ratios(effect, values, [when], level).Select(ratios => ratios[0]));
    }

    public static Panel TimePanel(CovariateEffect effect, ValueLabel other, Axis x, Axis y, Series[] series) =>
        new(x, y, series) { Title = $"{NameOf(effect)}: {other.Label} against {effect.Reference.Label}", References = [1] };

    public static Panel ShapePanel(CovariateEffect effect, Axis y, Series[] series)
    {
        var (from, to) = effect.Range!.Value;
        return new(Layouts.CovariateAxis(NameOf(effect), effect.Column.Kind == ColumnKind.Date, from, to), y, series)
        {
            Title = $"{NameOf(effect)}, against {effect.Reference.Label}",
            References = [1],
        };
    }

    private static string NameOf(CovariateEffect effect) => effect.Column.Label ?? effect.Column.Name;

    private static Note[] OthersMatter(Model model, bool throughTime) => throughTime || model.Form.Terms.Covariates.Products.Length > 0
        ? [new(
            Code.Figure, "These ratios depend on the other covariates. The figure holds them at their reference levels and medians.")] : [];
}
