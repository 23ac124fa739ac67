using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class MultiplicativeFamily
{
    public static Family Family => new(
        "multiplicative",
        "Covariate effects on the mortality ratio. The hazard is the population's times exp(xb), which suits a small or negative excess.",
        "--covariates 'agegroup + sex' --breaks 0,1/12,1,5,14",
        (verb, _) => verb.Group("The model").List("--breaks", "Limits of intervals, in years, that each have a ratio of their own.")
            .Then<FitOptions>(breaks => new MultiplicativeOptions { Breaks = breaks }));
}
