namespace NetSurv;

internal static partial class Code
{
    /// <summary>A penalised smooth uses nearly all its knots.</summary>
    public const string FewKnots = "few-knots";
}
