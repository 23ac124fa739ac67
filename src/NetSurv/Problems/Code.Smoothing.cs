namespace NetSurv;

internal static partial class Code
{
    /// <summary>A penalised smooth uses nearly all its knots.</summary>
    public const string FewKnots = "few-knots";

    /// <summary>The search for the weights of the penalties found no regular maximum.</summary>
    public const string UnsettledWeights = "unsettled-weights";
}
