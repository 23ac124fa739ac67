using NetSurv.Models;

namespace NetSurv.Tests.IO;

internal static partial class SampleModels
{
    public static SampleModel Penalised =>
        new(2, new PenalisedOptions { Covariates = "te(sqrt(_t), age, k=3) + x + re(clinic) + re(stage)" });

    public static SampleModel FlexibleWithSmooths =>
        new(2, new FlexibleOptions { Covariates = "factor(x) + s(age, k=4, by=factor(x)) + re(stage)", Df = 2 });
}
