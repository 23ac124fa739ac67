using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>The part of a model's results that is about its smooths and random effects.</summary>
internal static class SmoothTables
{
    public static IEnumerable<ResultField> Fields(Model model, double level) => model.Smooths.Count == 0 ? [] :
    [
        new("edf", model.Edf),
        new("smooths", ResultTable.Of(
            model.Smooths,
            (new("term"), smooth => smooth.Term),
            (new("edf"), smooth => smooth.Edf),
            (new("coefficients"), smooth => smooth.Coefficients),
            (new("lambda"), smooth => smooth.Weights is [var only] ? only : smooth.Weights.ToArray()),
            (new("sd"), smooth => smooth.Sd),
            (new("sdLower"), smooth => smooth.SdInterval(level).Lower),
            (new("sdUpper"), smooth => smooth.SdInterval(level).Upper))),
    ];

    public static IEnumerable<ResultTable> Text(Model model, double level)
    {
        var kinds = model.Smooths.ToLookup(smooth => smooth.IsRandomEffect);
        if (kinds[false].Any())
        {
            var smooths = ResultTable.Of(
                kinds[false],
                (new("Smooth"), smooth => smooth.Term),
                (new("Effective df") { Format = "F2" }, smooth => smooth.Edf),
                (new("Max. df"), smooth => smooth.Coefficients),
                (new("Knots"), smooth => string.Join(" x ", smooth.Variables.Select(variable => variable.Knots.Count))),
                (new("Weight (lambda)"), smooth => string.Join(", ", smooth.Weights.Select(weight => Words.Number(weight, 3)))));
            yield return smooths with { Caption = "For one variable, 1 effective df is a straight line." };
        }
        if (kinds[true].Any())
        {
            yield return ResultTable.Of(
                kinds[true],
                (new("Random effect"), effect => effect.Term),
                (new("Clusters"), effect => effect.Coefficients),
                (new("Effective df") { Format = "F2" }, effect => effect.Edf),
                (new("Std. dev.") { Format = "F4" }, effect => effect.Sd),
                (new($"[{Words.Exact(level)}% conf.") { Format = "F4" }, effect => effect.SdInterval(level).Lower),
                (new("interval]") { Format = "F4" }, effect => effect.SdInterval(level).Upper));
        }
    }
}
