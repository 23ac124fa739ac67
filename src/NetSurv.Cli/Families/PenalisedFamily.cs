using NetSurv.Cli.Frame;
using NetSurv.Models;

namespace NetSurv.Cli.Families;

internal static class PenalisedFamily
{
    public static Family Family => new(
        "penalised",
        "Penalised splines on the log excess hazard, whose smoothness the data choose, as R's survPen. The whole log hazard is the " +
        "formula in --covariates, where _t is time: s(x, k=10) is a smooth, te(_t, x) a surface, ti(_t, x) its pure interaction, " +
        "s(_t, by=factor(g)) a curve for each level, and re(g) a random effect. A formula without _t gets s(_t).",
        "--covariates 's(log(_t)) + s(age) + sex'",
        (_, _) => new Setting<FitOptions>(_ => new PenalisedOptions()));
}
