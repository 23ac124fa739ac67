using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Tests.Inference;

namespace NetSurv.Tests.IO;

internal static partial class SampleModels
{
    public static SampleModel Pooled => PooledSample(new FlexibleOptions { Covariates = "factor(stage)", Df = 1 });

    public static SampleModel PooledCox => PooledSample(new CoxOptions { Covariates = "factor(stage)" });

    public static SampleModel PooledPenalised => PooledSample(new PenalisedOptions { Covariates = "stage + s(_t, k=3) + re(count)" });

    private static SampleModel PooledSample(FitOptions options) => new(2, options)
    {
        Make = cohort => Model.Fit(Cohort.From(Stacks.Of(Stacks.Copies(2, 100)), cohort.Options with { Imputation = "copy" }), options),
    };
}
