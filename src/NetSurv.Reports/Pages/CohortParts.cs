using NetSurv.Cohorts;
using NetSurv.Nonparametric;
using NetSurv.Reports.Charts;
using NetSurv.Reports.Figures;
using NetSurv.Results;

namespace NetSurv.Reports.Pages;

/// <summary>The parts of a report that need no model.</summary>
internal sealed class CohortParts(Analysis analysis)
{
    private readonly Commands commands = analysis.Commands;
    private readonly ReportOptions options = analysis.Options;

    /// <summary>Life tables and curves can do nothing with a rate at exit alone.</summary>
    private readonly Cohort cohort = analysis.Cohort.ExpectedRates is null ? analysis.Cohort : analysis.Cohort.AllCause();

    /// <summary>The survival curves once they are drawn, if the model's can be drawn over the same ones; else null.</summary>
    public SurvivalCurve? Drawn { get; private set; }

    public void Account(Part part)
    {
        var account = analysis.Cohort.Account;
        part.Notes.AddRange(analysis.Cohort.Notes);
        part.Add(
            $"The analysis uses {Words.Count(account.RowsUsed, "row")}, with {Words.Count(account.Deaths, "death")} in " +
            $"{Cells.Fixed(account.PersonYears, 0)} person-years of follow-up." + (
            account.ExpectedDeaths is not { } expected ? "" :
            $" Among similar people in the general population, {Cells.Fixed(expected, 0)} would have been expected. Deaths beyond the " +
            "expected are called excess deaths, and are attributed to the disease; no cause of death is used."));
        if (!analysis.IsExcess)
        {
            part.Add("No expected mortality was given, so this report is about the deaths that ⟦Event⟧ counts, whatever their cause. Net " +
                "survival, excess hazards, causes of death and life lost need ⟦Population⟧.");
        }
        (string, double?)[] lines =
        [
            ("Rows read", account.RowsRead), .. account.LeftOut.Select(rows => ($"Left out: {rows.Reason}", (double?)rows.Rows)),
            ("Rows used", account.RowsUsed), ("Observations", account.Observations == account.RowsUsed ? null : account.Observations),
            ("Deaths", account.Deaths), ("Expected deaths", account.ExpectedDeaths), ("Person-years", account.PersonYears),
        ];
        part.Add(Cells.Table(
            "Cohort summary", ["", "Number"],
            lines.Where(line => line.Item2 is not null).Select(line => (string[])[line.Item1, Words.Count(line.Item2!.Value)])));
        if (analysis.Cohort.Imputations is { } copies)
        {
            part.Add($"Missing values were imputed, and these counts are those of one of the {Words.Count(copies)} copies of the data. " +
                "The estimates in this report are pooled over all the copies by Rubin's rules, so their confidence intervals include the " +
                "uncertainty of the missing values.");
        }
        if (analysis.Cohort.Population is null || analysis.Cohort.Imputations is not null)
            part.Commands.Add(commands.On("lifetable", [], cohort.Options));
        else
            Mortality(part);
    }

    public void Curves(Part part)
    {
        var wanted = options.Curves with { Times = analysis.Times };
        var figures = new CurveFigures(cohort, wanted, analysis.Run, cohort.Exit.Max());
        var curve = figures.EstimateWithTable();
        bool suitsModel = cohort == analysis.Rows && options.Standardise is null && cohort is { Copies: null, HasEpisodes: false };
        Drawn = suitsModel ? figures.Estimate() : null;
        part.Add(cohort.Population is null
            ? "This is observed survival. Net survival needs a life table of the population: give ⟦Population⟧."
            : "Net survival is the survival that patients would have if the disease were the only cause of death. It compares groups " +
            "fairly even where their other mortality differs. This estimate is nonparametric.");
        part.Attempt("The figure", () =>
        {
            part.Add(figures.Draw(CurveFigure.Groups));
            part.Commands.Add(commands.On("curve", [.. commands.By, .. commands.Standard, .. commands.Plot("survival")], cohort.Options));
        });

        var keys = Keys.Of(curve);
        part.Add(Cells.Table(
            $"{curve.Title} in percent{GroupedCohort.StandardTitle(wanted)}, {Cells.WithLimits(options.Level)}",
            [keys.LegendTitle, .. analysis.Times.Select(Cells.Years)],
            curve.Groups.Select((_, group) =>
                CurveFigures.Estimates(curve, group).Select(Cells.Percent).Prepend(Cells.Group(keys, group)))));
        if (curve.Test is { } test)
        {
            string statistic = test.DenominatorDf is { } denominator
                ? $"F = {Cells.Fixed(test.Statistic / test.Df, 1)} on {test.Df} and {Cells.Fixed(denominator, 0)} df"
                : $"χ² = {Cells.Fixed(test.Statistic, 1)} on {test.Df} df";
            part.Add($"A log-rank{(curve.TestsNetSurvival ? " type" : "")} test of whether the groups differ gives {statistic}, " +
                $"p {(test.P < 0.001 ? "" : "= ")}{Cells.P(test.P)}.");
        }
        part.Notes.AddRange(curve.Notes);
        part.Commands.Add(
            commands.On("curve", [.. commands.By, .. commands.Standard, .. Commands.Option("--times", analysis.Times)], cohort.Options));
    }

    public void LifeTables(Part part)
    {
        var wanted = new LifeTableOptions
        {
            By = options.By,
            Breaks = options.Breaks,
            Standardise = options.Standardise,
            StandardWeights = options.StandardWeights,
            Level = options.Level,
        };
        var table = LifeTable.Estimate(cohort, wanted, analysis.Run);
        part.Notes.AddRange(table.Notes);
        bool drawn = cohort.Population is not null && part.Attempt("The figure", () => part.Add(Figure.Of(table)));
        var (text, keys) = (table.ToDocument().Text!, Keys.Of(table));
        part.Add(cohort.Population is null
            ? "Observed is survival to the end of the interval. Expected and relative survival need ⟦Population⟧."
            : "Observed, Expected, Relative (Ederer II) and Net (Pohar Perme) are survival to the end of the interval. Interval is " +
            "relative survival within it: at 1, the patients who are still alive have the same mortality as the population.");
        foreach (var (group, rows) in text.OfType<ResultTable>().Index())
        {
            string name = keys.Full(group) is { Length: > 0 } given ? given : "all patients";
            part.Add(new Folded($"{text[0]}, {name}", rows with { Caption = null }));
        }
        string[] own =
        [
            .. commands.By,
            .. commands.Standard,
            .. Commands.Option("--breaks", options.Breaks),
            .. drawn ? commands.Plot("life-table") : [],
        ];
        part.Commands.Add(commands.On("lifetable", own, cohort.Options));
    }

    private void Mortality(Part part)
    {
        var ratio = MortalityRatio.Estimate(analysis.Cohort, new() { By = options.By, Level = options.Level }, analysis.Run);
        var keys = Keys.Of(ratio);
        part.Notes.AddRange(ratio.Notes);
        part.Add(Cells.Table(
            $"Observed and expected deaths, {Cells.WithLimits(options.Level)}",
            [keys.LegendTitle, "Person-years", "Observed", "Expected", "Observed / expected", "Excess per 1,000 person-years"],
            ratio.Rows.Select((row, group) => (string[])
            [
                Cells.Group(keys, group), Cells.Fixed(row.PersonYears, 0), Words.Count(row.Observed), Cells.Fixed(row.Expected, 1),
                Cells.Interval(Point.Of(0, row.Estimate, row.Lower, row.Upper), 2),
                Cells.Interval(Point.Of(0, row.ExcessRate, row.ExcessLower, row.ExcessUpper), 1),
            ])));
        part.Commands.Add(commands.On("smr", commands.By));
    }
}
