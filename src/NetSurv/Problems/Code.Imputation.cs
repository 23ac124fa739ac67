namespace NetSurv;

internal static partial class Code
{
    public const string ImputedCopies = "imputed-copies";
    public const string CannotPool = "cannot-pool";
    public const string CannotImpute = "cannot-impute";
    public const string ImputationModel = "imputation-model";
    public const string NeverObserved = "never-observed";
    public const string NotSettled = "not-settled";
    public const string MissingCovariate = "missing-covariate";
}
