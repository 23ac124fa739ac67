using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

public class CompetingCausesTests
{
    private const string Somebody = "x=1,age=70.3,stage=2";
    private static readonly Table Data = WithCauses(Draw(1200)), Few = Data.Take([0, 1, 2, 3]);
    private static readonly Model[] Causes = [Fit("status == 1", "hazard"), Fit("status == 2", "log-hazard"), Fit("status == 3", "step")];
    private static readonly PredictionOptions Incidence = new(Quantity.Incidence) { At = [Somebody], Times = [2] };

    /// <summary>Gives each death one of three causes, in a column status and again as text and as indicators.</summary>
    private static Table WithCauses(Table table)
    {
        double[] status = [.. table["dead"].Values.Select((dead, row) => dead * (1 + row % 3))];
        return table.With(Column.FromNumbers("status", status))
            .With(Column.FromText("cause", status.Select(code => new[] { "alive", "cancer", "heart", "other" }[(int)code])))
            .With(Column.FromNumbers("cancer", status.Select(code => code == 1 ? 1.0 : 0)))
            .With(Column.FromNumbers("heart", status.Select(code => code == 2 ? 1.0 : 0)));
    }

    private static Model Fit(string death, string family) => Model.Fit(Cohort.From(Data, AllCause with { Event = death }), Family(family));

    private static Model Simple(CohortOptions cohort, Table data = null, string covariates = "x") =>
        Model.Fit(Cohort.From(data ?? Data, cohort), new FlexibleOptions { Df = 1, Covariates = covariates });

    private static Model Simple(string death) => Simple(AllCause with { Event = death });

    private static PredictionResult Predict(Model[] models, int cause, PredictionOptions options, Table data = null) =>
        models[cause].Predict(options with { Competing = [.. models.Where((_, other) => other != cause)] }, data);

    private static double[] Values(Model[] models, int cause, PredictionOptions options, Table data = null) =>
        [.. Predict(models, cause, options, data).Rows.Select(row => row.Estimate.Value)];

    [Fact]
    public void ConstantHazardsGiveTheTextbookFormulas()
    {
        // 2 and 1 deaths in 10 person-years. ln h has variance 1 / deaths, and F(t) = h1 / h (1 - exp(-h t)).
        var table = Numbers(("time", [1, 2, 3, 4]), ("status", [1, 2, 1, 0]));
        Model Exponential(int cause) =>
            Model.Fit(Cohort.From(table, new() { Time = "time", Event = $"status == {cause}" }), new PiecewiseOptions { Breaks = [0, 4] });
        Model[] models = [Exponential(1), Exponential(2)];
        double failed = 1 - Math.Exp(-0.9), slope = 3 * Math.Exp(-0.9);
        double byFirst = 0.2 * (0.1 / 0.09 * failed + 2.0 / 3 * slope), bySecond = 0.1 * (-0.2 / 0.09 * failed + 2.0 / 3 * slope);

        var rows = Predict(models, 0, new(Quantity.Incidence) { Times = [0, 3] }).Rows.ToList();
        Assert.Equal((0, 0), (rows[0].Estimate, rows[0].StandardError));
        AssertClose(2.0 / 3 * failed, rows[1].Estimate, 1e-9);
        AssertClose(Math.Sqrt(byFirst * byFirst / 2 + bySecond * bySecond), rows[1].StandardError, 1e-7);
        AssertClose(rows[1].Estimate.Value * rows[1].Estimate.Value, rows[1].Lower * rows[1].Upper, 1e-12);
        AssertClose(2.0 / 3 * (3 - failed / 0.3), Values(models, 0, new(Quantity.TimeLost) { Times = [3] })[0], 1e-9);
        AssertClose(0.3, Values(models, 0, new(Quantity.AllCauseHazard) { Times = [3] })[0], 1e-9);
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(true, 0.5)]
    public void IncidencesEachIntegratedOnItsOwnSumWithSurvivalToOne(bool average, double? given)
    {
        double[] times = [0.5, 0.51, 3, 9];
        double[] Of(Quantity quantity, int cause) => Values(
            Causes, cause, new(quantity) { At = average ? [] : [Somebody], Average = average, Times = times, Given = given },
            average ? Few : null);
        double[] Total(Quantity ofCause, Quantity rest) =>
            [.. Enumerable.Range(0, 3).Select(cause => Of(ofCause, cause))
                .Aggregate(Of(rest, 0), (a, b) => [.. a.Zip(b, (x, y) => x + y)])];

        Assert.All(Total(Quantity.Incidence, Quantity.AllCauseSurvival), total => AssertClose(1, total, 1e-7));
        Assert.All(Total(Quantity.TimeLost, Quantity.LifeExpectancy).Zip(times), pair =>
            AssertClose(pair.Second - (given ?? 0), pair.First, 1e-7));
    }

    [Fact]
    public void AHazardThatIsVerySteepAtTimeZeroIsIntegratedToo()
    {
        // The fourth power of the times makes the Weibull shape about 0.2.
        Model[] steep =
            [.. Enumerable.Range(1, 3).Select(cause => Simple(new CohortOptions { Time = "(time / 4)^4", Event = $"status == {cause}" }))];
        var options = Incidence with { At = ["x=1"] };
        double incidences = Enumerable.Range(0, 3).Sum(cause => Values(steep, cause, options)[0]);
        AssertClose(1, incidences + Values(steep, 0, options with { Quantity = Quantity.AllCauseSurvival })[0], 1e-6);
    }

    [Theory]
    [InlineData(Quantity.Incidence)]
    [InlineData(Quantity.TimeLost)]
    [InlineData(Quantity.AllCauseSurvival)]
    [InlineData(Quantity.AllCauseHazard)]
    [InlineData(Quantity.LifeExpectancy)]
    public void EveryGradientMatchesANumericalOne(Quantity quantity)
    {
        // With the covariance d d' in one model and none in the others, a standard error is the size of the derivative along d.
        var plain = new PredictionOptions(quantity) { Times = [0.7, 3.2] };
        (PredictionOptions, Table)[] requests =
        [
            (plain with { At = [Somebody] }, null),
            (plain with { At = ["x=0"], Average = true, Versus = "observed", Contrast = Contrast.Fraction }, Few),
            (plain with { Average = true, Given = quantity == Quantity.AllCauseHazard ? null : 0.25 }, Few),
        ];
        foreach (int moved in Enumerable.Range(0, Causes.Length))
        {
            var random = new RandomStream(moved);
            double[][] directions = [.. Causes.Select((model, cause) => model.State.Coefficients
                .Select((_, j) => cause == moved ? random.Gaussian() * Math.Sqrt(model.Covariance[j, j]) : 0).ToArray())];
            Model[] Moved(double by) => [.. Causes.Zip(directions, (model, direction) => new Model(model.State with
            {
                Coefficients = [.. model.State.Coefficients.Zip(direction, (value, d) => value + by * d)],
                Covariance = [.. direction.SelectMany(a => direction.Select(b => a * b))],
            }))];

            foreach (var (options, data) in requests)
            {
                double[] above = Values(Moved(1e-5), 0, options, data), below = Values(Moved(-1e-5), 0, options, data);
                foreach (var (i, row) in Predict(Moved(0), 0, options, data).Rows.Index())
                    AssertClose(Math.Abs(above[i] - below[i]) / 2e-5, row.StandardError, 2e-6, options.ToString());
            }
        }
    }

    [Fact]
    public void AFallInOneCausesIncidenceIsReportedThoughTheSumHidesIt()
    {
        var rare = Model.Fit(Cohort.From(Data, AllCause with { Event = "status == 1" }), new FlexibleOptions { Df = 2 });
        double[] bent = [rare.State.Coefficients[0], rare.State.Coefficients[1] + 1.5, rare.State.Coefficients[2] - 2];
        Model[] models = [new(rare.State with { Coefficients = bent }), Simple("status > 1")];
        var notes = Predict(models, 0, Incidence with { At = ["x=1"], Times = [9] }).Notes;
        Assert.Contains(notes, note => note.Code == Code.NegativeHazard && note.Text.Contains("the first model"));
    }

    [Fact]
    public void TheBootstrapAgreesWithTheDeltaMethod()
    {
        Model[] models = [Simple("status == 1"), Simple("status > 1")];
        var options = Incidence with { At = ["x=1"] };
        double delta = Predict(models, 0, options).Rows.Single().StandardError.Value;
        double bootstrap = Predict(models, 0, options with { Bootstrap = new(200) }, Data).Rows.Single().StandardError.Value;
        Assert.InRange(bootstrap / delta, 0.85, 1.15);
    }

    [Theory]
    [InlineData("status == 1", "status == 1")]
    [InlineData("status == 1", "status in (1, 2)")]
    [InlineData("status >= 2", "status == 3")]
    [InlineData("cause == 'cancer'", "cause != 'alive'")]
    [InlineData("dead & status == 1", "dead")]
    [InlineData("cancer", "status <= 2 & dead")]
    public void OverlappingEventsAreRefused(string first, string second)
    {
        var error = Assert.Throws<InputException>(
            () => Predict([Simple(first), Simple(second)], 0, Incidence with { At = [], Average = true }, Data));
        Assert.Contains("overlap", error.Message);
    }

    [Fact]
    public void EventsInSeparateColumnsAreCheckedOnTheDataOrElseWarnedOf()
    {
        var options = Incidence with { At = ["x=1"] };
        Assert.DoesNotContain(Predict([Simple("cause == 'cancer'"), Simple("cause == 'heart'")], 0, options).Notes, note => note.IsWarning);
        Model[] models = [Simple("cancer"), Simple("heart")];
        Assert.Contains(Predict(models, 0, options).Notes, note => note.IsWarning);
        Assert.DoesNotContain(Predict(models, 0, options with { At = [], Average = true }, Data).Notes, note => note.IsWarning);
    }

    [Fact]
    public void ModelsOfOtherPeopleOrKindsAreRefused()
    {
        var second = AllCause with { Event = "status == 2" };
        string CodeWith(Model other) =>
            Assert.Throws<InputException>(() => Predict([Simple("status == 1"), other], 0, Incidence with { At = ["x=1"] })).Code;

        Assert.Equal(Code.DifferentData, CodeWith(Simple(second, Data.Take([.. Enumerable.Range(1, Data.RowCount - 1)]))));
        Assert.Equal(Code.DifferentData, CodeWith(Simple(second with { CensorAt = ["5"] })));
        Assert.Equal(Code.NotApplicable, CodeWith(Simple(Relative)));
        Assert.Equal(Code.NotApplicable, CodeWith(Model.Fit(Cohort.From(Data, second), new CoxOptions { Covariates = "x" })));
        Assert.Equal(Code.ConflictingOptions, CodeWith(Simple(second with { Let = ["x=1-x"] })));
        Assert.Equal(Code.MissingOption, Assert.Throws<InputException>(() => Causes[0].Predict(Incidence)).Code);
        Assert.Equal(Code.OptionWithoutEffect, Assert.Throws<InputException>(() => Predict(Causes, 0, new(Quantity.Survival))).Code);
    }

    [Fact]
    public void AnAverageCountsPeopleThoughOnlyALaterModelWasFittedToEpisodes()
    {
        var people = Data.With(Column.FromNumbers("id", Enumerable.Range(0, Data.RowCount).Select(row => (double)row)));
        double[] exits = Data["time"].Values;
        int[] survivors = [.. Enumerable.Range(0, Data.RowCount).Where(row => exits[row] > 2)];
        double[] firstStatus = [.. Data["status"].Values.Zip(exits, (status, exit) => exit > 2 ? 0 : status)];
        var episodes = people.Take([.. Enumerable.Range(0, Data.RowCount), .. survivors])
            .With(Column.FromNumbers("entry", [.. exits.Select(_ => 0.0), .. survivors.Select(_ => 2.0)]))
            .With(Column.FromNumbers("time", [.. exits.Select(exit => Math.Min(exit, 2)), .. survivors.Select(row => exits[row])]))
            .With(Column.FromNumbers("status", [.. firstStatus, .. survivors.Select(row => Data["status"].Values[row])]));
        Model[] models = [Simple("status == 1"), Simple(AllCause with { Event = "status == 2", Id = "id", Entry = "entry" }, episodes)];
        PredictionOptions average = new(Quantity.Incidence) { Average = true, Times = [2] };
        Assert.Equal(Values(models, 0, average, people)[0], Values(models, 0, average, episodes)[0], 1e-12);
    }

    [Fact]
    public void EachModelKeepsItsOwnDerivedColumnsAndDeathsAtTimeZero()
    {
        var data = Data.With(Column.FromNumbers("time", Data["time"].Values.Select((time, row) => row % 50 == 1 ? 0 : time)));
        Model Derived(int cause, string covariate) =>
            Simple(AllCause with { Let = [$"died=status == {cause}", $"v{cause}={covariate}"], Event = "died" }, data, $"v{cause}");
        Model Direct(int cause, string covariate) => Simple(AllCause with { Event = $"status == {cause}" }, data, covariate);

        var options = Incidence with { At = ["x=1,age=60"] };
        AssertClose(
            Values([Direct(1, "x"), Direct(2, "age")], 0, options)[0],
            Values([Derived(1, "2 * x"), Derived(2, "age - 50")], 0, options)[0], 1e-8);
    }
}
