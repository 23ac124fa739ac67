using NetSurv.Expressions;
using NetSurv.Prediction;
using NetSurv.Reports.Calculator;
using NetSurv.Reports.Charts;
using NetSurv.Reports.Figures;

namespace NetSurv.Reports.Pages;

/// <summary>The parts of a report about what becomes of patients, where other causes of death compete with the disease.</summary>
internal sealed class OutlookParts(Analysis analysis)
{
    private readonly Commands commands = analysis.Commands;
    private readonly ReportOptions options = analysis.Options;

    public void Deaths(Part part)
    {
        analysis.NeedLifeTable("Causes of death and life lost need");
        NeedWholeFollowUp();
        part.Add(
            "Patients can die of other causes before they would have died of the disease. These crude probabilities count both, " +
                "from the model and " +
            "each patient's own expected mortality. Life lost is how many fewer years patients live, up to that time, than similar " +
            "people in the population.");
        if (analysis.Cohort.Account.LeftOut.Any(rows => rows.Reason != RowFilter.NotSelected))
        {
            part.Notes.Add(new(
                Code.Method, "These means are over every selected row that has the values they need, also those without follow-up."));
        }
        var sample = SampleOfLargeCohort();
        part.Notes.AddRange(sample?.Notes ?? []);
        PredictionCurves Mean(Quantity quantity, IReadOnlyList<double> times)
        {
            var wanted = new PredictionOptions(quantity)
            {
                Average = true,
                Times = times,
                Where = analysis.Cohort.Options.Where,
                By = options.By.Count == 0 ? null : string.Join(',', options.By),
                Level = options.Level,
            };
            var result = sample?.Predict(analysis.Model, wanted with { Where = null }, analysis.Run)
                ?? analysis.Model.Predict(wanted, analysis.Data, analysis.Run);
            part.Notes.AddRange(result.Notes.Where(note => note.Code != Code.RowsNotSelected));
            return new(result);
        }

        double[] grid = StackedFigure.Times(analysis.Model, 0), both = [.. grid, .. analysis.Times];
        PredictionCurves[] means =
        [
            Mean(Quantity.CrudeDisease, both), Mean(Quantity.CrudeOther, both), Mean(Quantity.LifeLost, analysis.Times),
        ];
        Point At(int quantity, int group, double time) => Array.Find(means[quantity].Points[group], point => point.X == time);
        part.Attempt("The figure", () =>
        {
            part.Add(StackedFigure.Draw(means[0], means[1], grid));
            part.Commands.Add(commands.Average("crude-disease", commands.Plot("deaths", "stacked")));
        });
        part.Add(Cells.Table(
            $"Crude probabilities of death in percent, and years of life lost, {Cells.WithLimits(options.Level)}",
            [means[0].Keys.LegendTitle, "After", "Dead of the disease", "Dead of other causes", "Years lost"],
            means[0].Points.SelectMany((_, group) => analysis.Times.Select(time => (string[])
            [
                Cells.Group(means[0].Keys, group), Cells.Years(time),
                Cells.Percent(At(0, group, time)), Cells.Percent(At(1, group, time)), Cells.Interval(At(2, group, time), 2),
            ]))));
        part.Commands.AddRange(means.Select(mean => commands.Average(
            mean.Result.Request.Name, Commands.Option("--times", analysis.Times))));
    }

    public void Calculator(Part part)
    {
        NeedWholeFollowUp();
        var source = analysis.Cohort.Imputations is null ? analysis.Data : analysis.Rows.History.Source!;
        var tables = new CalculatorTables(analysis.Model, analysis.Rows, source, options.Level);
        part.Add("Choose a patient's covariates to see the model's prediction. It describes this cohort on average, and has not " +
            "been validated for decisions about any one person.");
        if (analysis.Cohort.Population is null)
        {
            part.Add(
                "Separating deaths from the disease and deaths from other causes needs a life table of the population: give ⟦Population⟧.");
        }
        if (analysis.Model.Smooths.Any(term => term.IsRandomEffect))
            part.Add("The answers are for a typical cluster. For a named one, use predict.");
        part.Add(tables);
    }

    /// <summary>Null unless the cohort is large, and its people are just those that predict would average over.</summary>
    private CohortMeans? SampleOfLargeCohort()
    {
        var people = analysis.Rows;
        bool isWhole = people.Account.LeftOut.All(rows => rows.Reason == RowFilter.NotSelected)
            && people is { Copies: null, HasEpisodes: false }
            && !people.Entry.AsSpan().ContainsAnyExcept(0);
        if (people.Count <= CohortMeans.LargeCohort || !isWhole)
            return null;
        var groups = options.Curves.ParseBy();
        string[] keys = [.. groups.Select(key => key.WithFixedQuantiles(people.Data, people.CovariateWeights()).Text)];
        return new([analysis.Model], people.WithValuesFor(groups), keys, withLifeTable: true);
    }

    private void NeedWholeFollowUp()
    {
        double first = analysis.Model.State.Data.FirstEntry;
        NotApplicableException.ThrowIf(
            first > 0,
            $"Nobody was followed before {Cells.Years(first)}, so the data have no information on survival from time zero. " +
                "Use predict with " +
            "⟦Given⟧.");
        NotApplicableException.ThrowIf(
            CohortMeans.UsesEpisodes(analysis.Cohort, analysis.Model.Form.Terms.Covariates.Expressions.Concat(options.Curves.ParseBy())),
            "The episodes of ⟦Split⟧ are a covariate or a group. They change during follow-up, so a patient has no one prognosis.");
    }
}
