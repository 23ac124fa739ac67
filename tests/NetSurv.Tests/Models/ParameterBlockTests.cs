using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Tests.Models;

public class ParameterBlockTests
{
    /// <summary>
    /// The likelihood is -(a - 1)^2 / 2 - (b - 4)^2 / 2, and the penalty -3 b^2 / 2. So b = 4 / (1 + 3), with variance 1 / (1 + 3).
    /// </summary>
    [Fact]
    public void APenaltyActsOnItsBlockAndIsLeftOutOfTheValue()
    {
        static Evaluation Likelihood(double[] x) =>
            new(-(Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 4, 2)) / 2, [1 - x[0], 4 - x[1]], new(2, [1, 0, 0, 1]));

        var blocks = ParameterBlock.InSequence(("first", ["a"]), ("second", ["b"]));
        var maximum = new PenalisedLikelihood(Likelihood, [blocks[0], blocks[1].With(new Ridge(3))]).Maximise(new(), [0, 0], null);
        Assert.Equal([1, 1], maximum.Parameters);
        Assert.Equal(-4.5, maximum.Value, 12);
        Assert.Equal([1, 0, 0, 0.25], maximum.Covariance.Values);
    }

    private sealed class Ridge(double weight) : Penalty
    {
        public override Evaluation Evaluate(double[] b) => new(-weight * b[0] * b[0] / 2, [-weight * b[0]], new(1, [weight]));
    }
}
