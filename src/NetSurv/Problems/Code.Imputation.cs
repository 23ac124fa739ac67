namespace NetSurv;

internal static partial class Code
{
    /// <summary>How a stack of imputed copies was read or pooled.</summary>
    public const string ImputedCopies = "imputed-copies";

    /// <summary>A result cannot be pooled by Rubin's rules.</summary>
    public const string CannotPool = "cannot-pool";

    /// <summary>Imputation does not serve this cohort, column or model.</summary>
    public const string CannotImpute = "cannot-impute";

    /// <summary>The model that fills a column may not suit the analysis.</summary>
    public const string ImputationModel = "imputation-model";

    /// <summary>A column or level to impute has no observed values.</summary>
    public const string NeverObserved = "never-observed";

    /// <summary>The imputation's cycles have not settled.</summary>
    public const string NotSettled = "not-settled";

    /// <summary>Many rows are left out for a missing covariate.</summary>
    public const string MissingCovariate = "missing-covariate";
}
