using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Simulation;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

/// <summary>A baseline or a simulation says where it goes beyond its model's data.</summary>
public class ModelUseNotesTests
{
    private static readonly Table Data = Draw(300);

    private static Model Fit(CohortOptions cohort, FitOptions options) => Model.Fit(Cohort.From(Data, cohort), options);

    [Fact]
    public void ABaselineSaysWhenItIsForNobodyOrStartsLate()
    {
        var model = Fit(AllCause with { Entry = "1", Let = ["born=year - age"] }, new CoxOptions { Covariates = "born" });
        Assert.Equal([Code.Extrapolation, Code.LateEntry], BaselineHazard.Of(model).ToDocument().Notes.Select(note => note.Code));
        Assert.Equal([Code.LateEntry], BaselineHazard.Of(model, centred: true).Notes.Select(note => note.Code));
        Assert.Empty(BaselineHazard.Of(Fit(AllCause, new CoxOptions { Covariates = "x" })).Notes);
    }

    [Fact]
    public void ASimulationSaysWhereItsModelKnowsNothing()
    {
        var form = new FlexibleOptions { Covariates = "age", Df = 1 };
        var plain = new SimulationOptions { Patients = 20, Model = Fit(AllCause, form), Covariates = ["age=70", "sex=1", "year=2000"] };
        string[] Codes(SimulationOptions options) =>
            [.. SimulatedCohort.Draw(options with { CensorAt = ["5"] }).Notes.Select(note => note.Code)];

        Assert.Empty(Codes(plain));
        Assert.Equal([Code.Extrapolation], Codes(plain with { Covariates = ["age=20"] }));
        Assert.Equal([Code.LateEntry], Codes(plain with { Model = Fit(AllCause with { Entry = "1" }, form) }));
        Assert.Contains(Code.Method, Codes(plain with { Population = PopulationTable.UnitedStates }));
    }

    [Fact]
    public void TooManyEpisodesAreRefusedBeforeAnyIsMade()
    {
        var table = Numbers(("time", [.. Enumerable.Repeat(5.0, 250_000)]), ("dead", new double[250_000]));
        Assert.Equal(
            Code.TooLarge, Assert.Throws<InputException>(() => Cohort.From(table, AllCause with { Split = "band=0:4.9:0.01" })).Code);
    }
}
