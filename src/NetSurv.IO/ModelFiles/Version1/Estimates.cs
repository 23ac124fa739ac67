using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>The three fields of estimates that a model and each member of an average have, checked against their form.</summary>
internal sealed record Estimates(double[] Coefficients, double[] Covariance, TermStatus[] Statuses)
{
    private static readonly Choices<TermStatus> StatusWords =
        new(("Estimated", TermStatus.Estimated), ("Omitted", TermStatus.Omitted), ("Unbounded", TermStatus.Unbounded));

    public static string[] Store(TermStatus[] statuses) => [.. statuses.Select(StatusWords.Store)];

    public static Estimates Restore(ModelForm form, double[] coefficients, double[] covariance, string[] statuses, FieldPath at)
    {
        const string Rule = "one for each parameter";
        int size = form.ParameterNames.Length;
        at["coefficients"].Length(coefficients, size, Rule);
        at["statuses"].Length(statuses, size, Rule);
        if (form.Terms.DiagonalEffect is { } effect)
            at["form"]["terms"]["randomEffects"].Length(effect.Slopes, size, "slopes, one list for each parameter");
        var restored = new Estimates(
            at["coefficients"].Finite(coefficients),
            at["covariance"].Length(covariance, (long)size * size, "one for each pair of parameters"),
            at["statuses"].Each(statuses, StatusWords.Restore));

        // An unbounded term's variance is huge, and in a sandwich its rounding error can make any entry negative.
        if (!restored.Statuses.Contains(TermStatus.Unbounded))
            at["covariance"].Covariance(covariance, size);
        for (int j = 0; j < size; j++)
        {
            if (restored.Statuses[j] == TermStatus.Omitted)
                at["coefficients"][j].Require(coefficients[j] == 0, "must be 0, since its term is omitted");
        }
        return restored;
    }
}
