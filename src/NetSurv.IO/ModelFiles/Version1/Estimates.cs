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
            at["covariance"].Covariance(covariance, size),
            at["statuses"].Each(statuses, StatusWords.Restore));
        for (int j = 0; j < size; j++)
        {
            if (restored.Statuses[j] == TermStatus.Omitted)
                at["coefficients"][j].Require(coefficients[j] == 0, "must be 0, since its term is omitted");
        }
        return restored;
    }
}
