using System.Collections.Concurrent;
using System.Reflection;
using NetSurv.Cohorts;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.IO;

/// <summary>A small model that uses some options, and the format version in which it must be written.</summary>
internal sealed record SampleModel(int Version, FitOptions Options)
{
    public Func<CohortOptions, CohortOptions> Cohort { get; init; } = options => options;

    /// <summary>Makes the model from its cohort, where a plain fit does not.</summary>
    public Func<Cohort, Model> Make { get; init; }
}

/// <summary>
/// Models that together use every fit option, family, basis and kind of variable. Each is saved, opened, compared and mutated.
/// A later feature adds a static property of type <see cref="SampleModel"/>, in a partial declaration of its own.
/// </summary>
internal static partial class SampleModels
{
    private static readonly ConcurrentDictionary<string, Lazy<Model>> Fitted = [];

    public static Dictionary<string, SampleModel> All => typeof(SampleModels).GetProperties(BindingFlags.Static | BindingFlags.Public)
        .Where(property => property.PropertyType == typeof(SampleModel))
        .ToDictionary(property => property.Name, property => (SampleModel)property.GetValue(null));

    public static PopulationTable SmallLifeTable { get; } = Files.LifeTable(
        "sex,year,age,rate\n1,1990,0,0.01\n1,1990,70,0.04\n1,2000,0,0.009\n1,2000,70,0.035\n" +
        "2,1990,0,0.007\n2,1990,70,0.03\n2,2000,0,0.006\n2,2000,70,0.025\n");

    public static SampleModel Flexible => new(1, new FlexibleOptions
    {
        Covariates = "rcs(age, 2) + factor(stage, base=2) * x + offset(sex / 10)",
        Df = 3,
        TimeDependent = "x",
        TimeDependentDf = "2",
    })
    {
        Cohort = options => options with { Where = "age > 46", Robust = true },
    };

    public static SampleModel GivenKnots => new(1, new FlexibleOptions
    {
        Covariates = "x",
        Scale = Scale.Theta,
        Theta = 0.5,
        Knots = [50],
        BoundaryKnots = [1, 99],
        KnotScale = KnotScale.Centile,
        Orthogonalise = false,
        TimeDependent = "x",
        TimeDependentKnots = "40",
    });

    public static SampleModel Cure => new(1, new FlexibleOptions { Cure = true, Df = 3, Stratify = "x" });

    public static SampleModel FractionalPolynomials => new(1, new FlexibleOptions
    {
        Covariates = "fp(age, 1) + x",
        Baseline = FlexibleBaseline.Fp,
        Powers = [0, 0.5],
        TimeDependent = "x",
        TimeDependentPowers = "0",
        Constant = false,
    });

    public static SampleModel LogHazard => new(1, new LogHazardOptions
    {
        Covariates = "x",
        Baseline = LogHazardBaseline.Bspline,
        Degree = 1,
        Df = 2,
    });

    public static SampleModel LogHazardInTime =>
        new(1, new LogHazardOptions { Baseline = LogHazardBaseline.Poly, Degree = 1, TimeScale = TimeAxis.Linear });

    public static SampleModel Grouped => new(1, new PiecewiseOptions
    {
        Covariates = "x",
        Breaks = [0, 1, 2, 5],
        Method = PiecewiseMethod.Grouped,
        TimeDependent = "x",
        TimeDependentUntil = 1,
    });

    public static SampleModel Partitioned => new(1, new PiecewiseOptions
    {
        Covariates = "x",
        Breaks = [0, 0.5, 1, 2, 3, 6],
        Baseline = PiecewiseBaseline.Fp,
        Powers = [1],
        PartitionAt = 1,
        TimeDependent = "x",
        TimeDependentPowers = "0",
    });

    public static SampleModel PiecewiseKnots =>
        new(1, new PiecewiseOptions { Breaks = [0, 0.5, 1, 2, 3, 6], Baseline = PiecewiseBaseline.Bspline, Degree = 1, Knots = [2] });

    public static SampleModel PiecewiseDf => new(1, new PiecewiseOptions
    {
        Breaks = [0, 0.5, 1, 2, 3, 6],
        Baseline = PiecewiseBaseline.Rcs,
        Df = 2,
        BoundaryKnots = [0.2, 5],
    });

    public static SampleModel WeibullCure => new(2, new CureOptions
    {
        Covariates = "x",
        Form = CureForm.NonMixture,
        Link = CureLink.Loglog,
        LambdaCovariates = "factor(stage)",
        GammaCovariates = "sex",
    });

    public static SampleModel Multiplicative => new(1, new MultiplicativeOptions { Covariates = "x", Breaks = [0, 1, 5] });

    public static SampleModel Cox =>
        new(1, new CoxOptions { Covariates = "x + age", Ties = Ties.Breslow, Strata = "sex", TimeDependent = "x", Breaks = [1] });

    public static SampleModel Em => new(1, new EmOptions { Covariates = "x", Bandwidth = 3, Cause = "if(stage == 3, 1, 0 / 0)" });

    public static SampleModel TwoSidedEm => new(2, new EmOptions { Covariates = "x", Smoothing = EmSmoothing.TwoSided });

    public static SampleModel Bootstrapped => new(1, new FlexibleOptions { Covariates = "x", Df = 1 })
    {
        Make = cohort => Model.Fit(cohort, Bootstrapped.Options).Bootstrap(cohort, new(20)),
    };

    public static SampleModel Averaged => new(1, new FlexibleOptions { Covariates = "x" })
    {
        Make = cohort => ModelSelection.Run(cohort, new(Averaged.Options) { Df = [1, 2] }).Average(),
    };

    public static Model Fit(string name) => Fitted.GetOrAdd(name, _ => new(() =>
    {
        var sample = All[name];
        var cohort = Cohort.From(Patients.Draw(250), sample.Cohort(Patients.Relative with { Population = SmallLifeTable }));
        return sample.Make is null ? Model.Fit(cohort, sample.Options) : sample.Make(cohort);
    })).Value;
}
