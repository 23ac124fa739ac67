namespace NetSurv.Tests.Prediction;

/// <summary>
/// The midpoint rule with many steps between some cuts. From time zero it steps in t^(1/8), since a hazard may be infinite there.
/// </summary>
internal sealed class FineSum
{
    private const int Steps = 2000;
    private readonly double[] weights;

    public FineSum(params double[] cuts)
    {
        var nodes = (
            from piece in cuts.Zip(cuts[1..])
            from step in Enumerable.Range(0, Steps)
            let u = (step + 0.5) / Steps
            let power = piece.First == 0 ? 8 : 1
            let width = piece.Second - piece.First
            select (Time: piece.First + width * Math.Pow(u, power), Weight: width * power * Math.Pow(u, power - 1) / Steps)).ToList();
        Times = [.. nodes.Select(node => node.Time)];
        weights = [.. nodes.Select(node => node.Weight)];
    }

    /// <summary>In rising order.</summary>
    public double[] Times { get; }

    /// <summary>The integral of a function that is given at the i-th time.</summary>
    public double Of(Func<int, double> function) => weights.Select((weight, i) => weight * function(i)).Sum();
}
