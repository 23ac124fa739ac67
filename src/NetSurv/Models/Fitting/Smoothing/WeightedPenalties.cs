using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>One diagonal penalty, and the position of the first parameter that it acts on.</summary>
internal sealed record PlacedPenalty(int Start, double[] Diagonal)
{
    /// <summary>The penalties of some blocks. A diagonal random effect's parameters follow the family's own.</summary>
    public static PlacedPenalty[] Of(IEnumerable<PenalisedBlock> blocks, int ownParameters) =>
        [.. blocks.SelectMany(block => block.Penalties.Select(diagonal => new PlacedPenalty(StartOf(block, ownParameters), diagonal)))];

    public static int StartOf(PenalisedBlock block, int ownParameters) => block.TermCount == 0 ? ownParameters : block.Start;
}

/// <summary>A model's smoothing penalties at some weights: S, the sum of weight x penalty, which is diagonal.</summary>
internal sealed class WeightedPenalties
{
    public WeightedPenalties(PlacedPenalty[] penalties, double[] logWeights, int parameters)
    {
        LogWeights = logWeights;
        Parts = [.. penalties.Select(_ => new double[parameters])];
        Total = new double[parameters];
        foreach (var (k, penalty) in penalties.Index())
        {
            Lanes.AddScaled(Parts[k].AsSpan(penalty.Start, penalty.Diagonal.Length), Math.Exp(logWeights[k]), penalty.Diagonal);
            Lanes.AddScaled(Total, 1, Parts[k]);
        }
    }

    public double[] LogWeights { get; }

    /// <summary>Each weight times its penalty, with an entry for every parameter.</summary>
    public double[][] Parts { get; }

    /// <summary>The diagonal of S.</summary>
    public double[] Total { get; }

    /// <summary>The logarithm of the product of the positive eigenvalues of S.</summary>
    public double LogDeterminant => Total.Where(entry => entry > 0).Sum(Math.Log);

    /// <summary>b' S b / 2.</summary>
    public double ValueAt(double[] parameters) => Lanes.Dot(Lanes.Product(Total, parameters), parameters) / 2;

    /// <summary>The log likelihood less b' S b / 2.</summary>
    public Evaluation SubtractFrom(Evaluation likelihood, double[] parameters)
    {
        double[] score = [.. likelihood.Score];
        Lanes.AddScaled(score, -1, Lanes.Product(Total, parameters));
        var (information, border) = AddTo(likelihood);
        return new(likelihood.Value - ValueAt(parameters), score, information) { Border = border };
    }

    /// <summary>I + S, factored. The family's own parameters may be given only a share of their penalty.</summary>
    public InformationFactor Factor(Evaluation likelihood, int[] free, double shareOfOwn = 1)
    {
        var (information, border) = AddTo(likelihood, shareOfOwn);
        return new(information, border, free);
    }

    private (Symmetric Information, Border? Border) AddTo(Evaluation likelihood, double shareOfOwn = 1)
    {
        var information = likelihood.Information.Copy();
        for (int j = 0; j < information.Size; j++)
            information[j, j] += shareOfOwn * Total[j];
        if (likelihood.Border is not { } border)
            return (information, null);
        double[] diagonal = Total[information.Size..];
        Lanes.AddScaled(diagonal, 1, border.Diagonal);
        return (information, border with { Diagonal = diagonal });
    }
}
