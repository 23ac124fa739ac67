using NetSurv.Models;

namespace NetSurv.Tests.IO;

internal static partial class SampleModels
{
    public static SampleModel NaturalSplines =>
        new(2, new FlexibleOptions { Covariates = "ns(age, 2, winsor=(2, 98))", Baseline = FlexibleBaseline.Ns, Df = 3 });

    public static SampleModel BSplineCovariate => new(1, new FlexibleOptions { Covariates = "bs(age, 2, degree=2)", Df = 1 });
}
