using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

public class PredictionTests
{
    private const string Somebody = "x=1,age=70.3,stage=2,sex=2,year=1995.6";
    private static readonly Table Data = Draw(900), Few = Data.Take([.. Enumerable.Range(0, 5)]);
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, Model> Fits = [];

    public static TheoryData<string> Families => ["hazard", "odds", "normal", "theta", "cure", "step", "log-hazard", "multiplicative"];

    private static Model Fit(string family) =>
        Fits.GetOrAdd(family, _ => OffTheBoundary(Model.Fit(Cohort.From(Data, Relative), Family(family))));

    private static double At(Model model, Quantity quantity, double time, double? given = null) =>
        model.Predict(new(quantity) { At = [Somebody], Times = [time], Given = given }).Rows.Single().Estimate.Value;

    private static double[] Values(Model model, PredictionOptions options, Table data = null) =>
        [.. model.Predict(options, data).Rows.Select(row => row.Estimate.Value)];

    /// <summary>Every quantity that the model has, for one person, an average, a contrast and a condition.</summary>
    private static IEnumerable<(PredictionOptions Options, Table Data)> Requests(Model model) =>
        from quantity in Enum.GetValues<Quantity>()
        where !QuantityRules.Of(quantity).Has(Needs.FollowUp | Needs.Causes)
            && (quantity != Quantity.Cure || model.Form.Traits.CureTime is not null)
            && (quantity != Quantity.Dxb || model.Family == "flexible")
        let plain =
            new PredictionOptions(quantity)
            {
                Times = quantity is Quantity.Centile or Quantity.Cure ? null : [0.7, 3.2],
                Centiles = quantity == Quantity.Centile ? [20] : null,
            }
        let ofCurve = QuantityRules.Of(quantity).Has(Needs.SurvivalCurve)
        let takesCondition = !QuantityRules.Of(quantity).Has(Needs.Predictor | Needs.Instant)
        from request in new[]
        {
            (plain with { At = [Somebody] }, null),
            (plain with { At = ["x=1"], Average = true, Versus = "x=0", Contrast = ofCurve ? Contrast.Ratio : Contrast.Difference }, Few),
            (plain with { Average = true, Given = takesCondition ? 0.25 : null }, Few),
            (plain with { At = [Somebody], Uncured = ofCurve && quantity != Quantity.Cure && model.Form.Traits.CureTime is not null },
                (Table)null),
        }
        select request;

    [Theory]
    [MemberData(nameof(Families))]
    public void EveryGradientMatchesANumericalOne(string family)
    {
        // With the covariance d d', a standard error is the size of the derivative along d.
        var model = Fit(family);
        var random = new NetSurv.Numerics.RandomStream(5);
        double[] direction = [.. model.State.Coefficients.Select((_, j) => random.Gaussian() * Math.Sqrt(model.Covariance[j, j]))];
        Model Moved(double by) => new(model.State with
        {
            Coefficients = [.. model.State.Coefficients.Zip(direction, (value, d) => value + by * d)],
            Covariance = [.. direction.SelectMany(a => direction.Select(b => a * b))],
        });

        foreach (var (options, data) in Requests(model))
        {
            double[] above = Values(Moved(1e-5), options, data), below = Values(Moved(-1e-5), options, data);
            foreach (var (i, row) in Moved(0).Predict(options, data).Rows.Index())
                AssertClose(Math.Abs(above[i] - below[i]) / 2e-5, row.StandardError, 2e-6, options.ToString());
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void ASavedAndReloadedModelPredictsTheSameBits(string family)
    {
        using var file = new MemoryStream();
        ModelFile.Write(Fit(family), file);
        var reloaded = ModelFile.Read(new MemoryStream(file.ToArray()));
        static IEnumerable<double?> Numbers(PredictionResult result) =>
            result.Rows.SelectMany(row => new[] { row.Estimate, row.StandardError, row.Lower, row.Upper });
        Assert.All(
            Requests(reloaded),
            request => Assert.Equal(
                Numbers(Fit(family).Predict(request.Options, request.Data)), Numbers(reloaded.Predict(request.Options, request.Data))));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void QuantitiesAgreeWithEachOther(string family)
    {
        var model = Fit(family);
        double s = At(model, Quantity.Survival, 2.6), h = At(model, Quantity.Hazard, 2.6);
        AssertClose(1 - s, At(model, Quantity.Failure, 2.6), 1e-12);
        AssertClose(1 / s - 1, At(model, Quantity.Cumodds, 2.6), 1e-12);
        AssertClose(s, NetSurv.Numerics.Normal.Below(-At(model, Quantity.Normal, 2.6)), 1e-12);
        AssertClose(s * h, At(model, Quantity.Density, 2.6), 1e-12);
        AssertClose((At(model, Quantity.Cumhazard, 2.6001) - At(model, Quantity.Cumhazard, 2.5999)) / 2e-4, h, 1e-6);
        AssertClose(s / At(model, Quantity.Survival, 1), At(model, Quantity.Survival, 2.6, given: 1), 1e-12);
        AssertClose(2.6, Values(model, new(Quantity.Centile) { At = [Somebody], Centiles = [100 * (1 - s)] })[0], 1e-9);
        Assert.Equal(1, At(model, Quantity.Survival, 0));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void CrudeProbabilitiesEachIntegratedOnItsOwnSumWithSurvivalToOne(string family)
    {
        // The engine gets one of them from the other two. Here each is a fine sum of all-cause survival times its own hazard.
        var model = Fit(family);
        var line = new LifeLine(PopulationTable.UnitedStates.Grid(1), 70.3, 1995.6);
        foreach (double given in new[] { 0, 1.0 })
        {
            double[] cuts = [given, 0.4, 0.5, 0.7, 1, 1.4, 1.7, 2, 2.4, 2.7, 3, 3.2];
            var sum = new FineSum([.. cuts.Where(cut => cut >= given).Distinct()]);
            double[] alive = Values(model, new(Quantity.AllCauseSurvival) { At = [Somebody], Times = sum.Times, Given = given });
            double[] hazard = Values(model, new(Quantity.Hazard) { At = [Somebody], Times = sum.Times });
            double disease = sum.Of(i => alive[i] * hazard[i]), other = sum.Of(i => alive[i] * line.Rate(sum.Times[i]));

            AssertClose(1, disease + other + At(model, Quantity.AllCauseSurvival, 3.2, given), 1e-6);
            AssertClose(disease, At(model, Quantity.CrudeDisease, 3.2, given), 1e-6);
            AssertClose(other, At(model, Quantity.CrudeOther, 3.2, given), 1e-6);
        }
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("log-hazard")]
    public void IntegralsMatchAFineSum(string family)
    {
        // The midpoint rule in t^(1/4), with 20,000 steps.
        var model = Fit(family);
        double[] roots = [.. Enumerable.Range(0, 20_000).Select(i => (i + 0.5) / 20_000)],
            times = [.. roots.Select(u => 6 * Math.Pow(u, 4))];
        double[] Curve(Quantity quantity) => Values(model, new(quantity) { At = [Somebody], Times = times });
        double Integral(Func<int, double> f) => roots.Select((u, i) => 24 * u * u * u * f(i)).Average();

        double[] relative = Curve(Quantity.Survival), expected = Curve(Quantity.ExpectedSurvival), hazard = Curve(Quantity.Hazard);
        AssertClose(Integral(i => relative[i]), At(model, Quantity.Rmst, 6), 1e-7);
        AssertClose(Integral(i => expected[i]), At(model, Quantity.ExpectedLife, 6), 1e-7);
        AssertClose(Integral(i => expected[i] * (1 - relative[i])), At(model, Quantity.LifeLost, 6), 1e-7);
        AssertClose(Integral(i => expected[i] * relative[i] * hazard[i]), At(model, Quantity.CrudeDisease, 6), 1e-7);
    }

    [Fact]
    public void AnAverageIsTheMeanCurveAndItsHazardIsThatCurves()
    {
        var model = Fit("hazard");
        double[] each = Values(model, new(Quantity.Survival) { Times = [2] }, Data),
            around = Values(model, new(Quantity.Cumhazard) { Times = [1.9999, 2.0001], Average = true }, Data);
        AssertClose(each.Average(), Values(model, new(Quantity.Survival) { Times = [2], Average = true }, Data)[0], 1e-12);
        AssertClose((around[1] - around[0]) / 2e-4, Values(model, new(Quantity.Hazard) { Times = [2], Average = true }, Data)[0], 1e-7);
        double[] byStage = Values(model, new(Quantity.Survival) { Times = [2], Average = true, By = "stage" }, Data);
        AssertClose(each.Where((_, row) => Data["stage"].Values[row] == 3).Average(), byStage[2], 1e-12);
        AssertClose(
            0.5 * byStage[0] + 0.3 * byStage[1] + 0.2 * byStage[2],
            Values(model, new(Quantity.Survival) { Times = [2], Average = true, Standardise = "stage", StandardWeights = [5, 3, 2] },
                Data)[0], 1e-12);
    }

    [Fact]
    public void AWeightedModelAveragesAsRepeatedRowsDo()
    {
        var request = new PredictionOptions(Quantity.Survival) { Times = [2], Average = true };
        var weighted = Model.Fit(Cohort.From(Data, Relative with { Weights = "count" }), Family("hazard"));
        AssertClose(
            Values(Model.Fit(Cohort.From(Repeated(Data), Relative), Family("hazard")), request, Repeated(Data))[0],
            Values(weighted, request, Data)[0],
            1e-9);
    }

    [Fact]
    public void TheCuredAndUncuredMakeUpEveryone()
    {
        var model = Fit("cure");
        double cure = Values(model, new(Quantity.Cure) { At = [Somebody] })[0];
        double[] uncured = Values(model, new(Quantity.Survival) { At = [Somebody], Times = [2, 50], Uncured = true });
        AssertClose(
            Math.Exp(
                -Math.Exp(model["_cons"].Estimate.Value + model["x"].Estimate.Value + 70.3 * model["age"].Estimate.Value +
                    model["stage=2"].Estimate.Value)),
            cure,
            1e-10);
        AssertClose(cure + (1 - cure) * uncured[0], At(model, Quantity.Survival, 2), 1e-12);
        Assert.Equal(0, uncured[1]);
        var never = model.Predict(new(Quantity.Centile) { At = [Somebody], Centiles = [99] });
        Assert.Null(never.Rows.Single().Estimate);
        Assert.Contains(never.Notes, note => note.Text.Contains("never"));
    }

    [Theory]
    [InlineData("hazard", Quantity.Cumhazard)]
    [InlineData("odds", Quantity.Cumodds)]
    [InlineData("normal", Quantity.Normal)]
    public void LimitsAreSymmetricInThePredictor(string family, Quantity own)
    {
        PredictionRow Row(Quantity quantity) =>
            Fit(family).Predict(new(quantity) { At = [Somebody], Times = [2], Level = 90 }).Rows.Single();

        var predictor = Row(Quantity.Xb);
        AssertClose(predictor.Estimate.Value + 1.644853627 * predictor.StandardError.Value, predictor.Upper, 1e-9);
        AssertClose(own == Quantity.Normal ? predictor.Upper.Value : Math.Exp(predictor.Upper.Value), Row(own).Upper, 1e-9);
        AssertClose(Math.Exp(-Row(Quantity.Cumhazard).Upper.Value), Row(Quantity.Survival).Lower, 1e-9);
    }

    [Fact]
    public void ResidualsBalanceAndCountTheExpectedPart()
    {
        var allCause = Model.Fit(Cohort.From(Data, AllCause with { Entry = "entry" }), Family("hazard"));
        double[] martingale = Values(allCause, new(Quantity.Martingale), Data), deviance = Values(allCause, new(Quantity.Deviance), Data);
        Assert.Equal(0, martingale.Sum(), 1e-6);
        int death = Array.FindIndex(martingale, residual => residual > 0);
        AssertClose(Math.Sqrt(-2 * (martingale[death] + Math.Log(1 - martingale[death]))), deviance[death], 1e-12);
        AssertClose(
            Data["dead"].Values.Sum() - Values(Fit("hazard"), new(Quantity.Cumhazard), Data)
                .Sum() - Fit("hazard").Account.ExpectedDeaths.Value,
            Values(Fit("hazard"), new(Quantity.Martingale), Data).Sum(), 1e-9);
    }

    [Fact]
    public void AtTheMaximumTheDeathsProbabilitiesSumToTheFittedExcess() => AssertClose(
        Values(Fit("hazard"), new(Quantity.Cumhazard), Data).Sum(),
        Fit("hazard").Predict(new(Quantity.CauseProbability), Data).Rows.Sum(row => row.Estimate ?? 0), 1e-7);

    [Fact]
    public void ThreadsChangeNoBit()
    {
        var data = Draw(5000);
        foreach (var request in new PredictionOptions[] { new(Quantity.Hazard), new(Quantity.Rmst) { Times = [5], Average = true } })
        {
            IEnumerable<double?> With(int threads) =>
                Fit("step").Predict(request, data, new() { Threads = threads }).Rows.Select(row => row.Upper);
            Assert.Equal(With(1), With(3));
        }
    }
}
