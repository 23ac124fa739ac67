using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A model that stands for several fits, such as an average of models.</summary>
internal sealed class CombinedSource(Model model, ModelCombination combination) : CurveSource
{
    public override IReadOnlyList<HazardSource> Parts { get; } = [.. combination.Fits(model.State).Select(fit => new ModelSource(fit))];

    public override IReadOnlyList<double> Weights { get; } = combination.Weights;

    public override IEnumerable<Note> Notes => [combination.Explanation];

    public override Estimate[] Combine(Estimate[][] byPart, IntervalScale scale)
    {
        var combined = new Estimate[byPart[0].Length];
        var ofFits = new Estimate[byPart.Length];
        for (int i = 0; i < combined.Length; i++)
        {
            for (int part = 0; part < byPart.Length; part++)
                ofFits[part] = byPart[part][i];
            combined[i] = combination.Combine(ofFits, scale);
        }
        return combined;
    }
}
