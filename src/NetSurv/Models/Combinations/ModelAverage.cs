using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Models of the same data, weighted by an information criterion (Buckland, Burnham and Augustin 1997).</summary>
internal sealed record ModelAverage(WeightedState[] Members) : ModelCombination
{
    public override string Name => "an average of models";

    public override Note Explanation => Note.Of(
        Code.Method,
        $"This is the weighted average of {Words.Count(Members.Length, "model")}; " +
            "its confidence intervals include the uncertainty of the choice among them.");

    public override IReadOnlyList<double> Weights => [.. Members.Select(member => member.Weight)];

    public override Model[] Fits(ModelState combined) => [.. Members.Select(member => new Model(combined with
    {
        Form = member.Form,
        Coefficients = member.Coefficients,
        Covariance = member.Covariance,
        Statuses = member.Statuses,
        Combination = null,
    }))];

    /// <summary>The standard error is the sum of w sqrt(variance + (estimate - average)^2).</summary>
    public override Estimate Combine(ReadOnlySpan<Estimate> ofFits, IntervalScale scale)
    {
        double average = 0;
        for (int m = 0; m < Members.Length; m++)
            average += Members[m].Weight * ofFits[m].Value;

        double error = 0;
        for (int m = 0; m < Members.Length; m++)
            error += Members[m].Weight * double.Hypot(ofFits[m].Error, ofFits[m].Value - average);
        return new(average, error);
    }

    /// <summary>The members that could be refitted are weighted anew, so that the bootstrap repeats the choice among them.</summary>
    public override ModelCombination? WithRefits(Model?[] refits)
    {
        int[] kept = [.. Enumerable.Range(0, Members.Length).Where(m => refits[m] is not null)];
        if (kept.Length == 0)
            return null;

        double[] weights = Fitting.ModelWeights([.. kept.Select(m => -2 * refits[m]!.LogLikelihood + Members[m].Penalty)]);
        return new ModelAverage([.. kept.Zip(weights, (m, weight) =>
            Members[m] with { Weight = weight, Form = refits[m]!.Form, Coefficients = refits[m]!.State.Coefficients })]);
    }
}

/// <summary>One model of an average. Its weight goes with exp(log likelihood - penalty / 2).</summary>
internal sealed record WeightedState(
    double Weight, double Penalty, ModelForm Form, double[] Coefficients, double[] Covariance, TermStatus[] Statuses);
