using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class MultiplicativeFamily
{
    public static Family Family => new(
        "multiplicative",
        "Covariate effects on the mortality ratio. The hazard is the population's times exp(xb), which suits a small or negative excess.",
        "--covariates 'agegroup + sex' --breaks 0,1/12,1,5,14",
        (verb, _) => verb.Group("The model").List("--breaks", "The ends of the intervals in years. " +
            "Each interval has its own mortality ratio.")
            .Then<FitOptions>(breaks => new MultiplicativeOptions { Breaks = breaks }))
    {
        Search = FamilySearch.CovariatePowers,
    };
}
