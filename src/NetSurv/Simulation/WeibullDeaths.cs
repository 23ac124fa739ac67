using NetSurv.Numerics;

namespace NetSurv.Simulation;

/// <summary>
/// Proportional excess hazards over S(t) = p exp(-lambda1 t^gamma1) + (1 - p) exp(-lambda2 t^gamma2).
/// With one component, T = (-ln U / (lambda exp(xb)))^(1 / gamma).
/// </summary>
internal sealed class WeibullDeaths : DiseaseDeaths
{
    public const double DefaultParameter = 0.3;

    private readonly double[] lambda, gamma;
    private readonly double share;

    public WeibullDeaths(SimulationOptions options)
    {
        (lambda, gamma) = ([.. options.Lambda ?? [DefaultParameter]], [.. options.Gamma ?? [DefaultParameter]]);
        int components = options.Mixture is null ? 1 : 2;
        InputException.RefuseIf(
            lambda.Length != components || gamma.Length != components,
            Code.InvalidOption,
            "Give one ⟦Lambda⟧ and one ⟦Gamma⟧ for a Weibull curve, or two of each and ⟦Mixture⟧, the share of the first.");
        InputException.RefuseIf(
            !lambda.All(value => value >= 0 && double.IsFinite(value)), Code.InvalidOption, "⟦Lambda⟧ must be 0 or more.");
        InputException.RefuseIf(!gamma.All(value => value > 0 && double.IsFinite(value)), Code.InvalidOption, "⟦Gamma⟧ must be above 0.");
        InputException.RefuseIf(
            options.Mixture is not (null or (> 0 and < 1)), Code.InvalidOption, "⟦Mixture⟧ is a share, above 0 and below 1.");
        share = options.Mixture ?? 1;
    }

    public override double[] Times(PatientBlock patients, RandomStream random, List<Note> notes)
    {
        Func<double, (double, double)> mixture = Mixture;
        return lambda.Length == 1
            ? Array.ConvertAll(patients.Targets, target => Math.Pow(target / lambda[0], 1 / gamma[0]))
            : [.. patients.Targets.Zip(patients.Ends, (target, end) => Solve(mixture, target, 0, end))];
    }

    /// <summary>Worked relative to the component that survives better, so that neither tail underflows.</summary>
    private (double Cumulative, double Hazard) Mixture(double time)
    {
        double x = Math.Log(time), first = lambda[0] * Math.Exp(gamma[0] * x), second = lambda[1] * Math.Exp(gamma[1] * x);
        var (least, leastShape, most, mostShape, mostShare) = first < second
            ? (first, gamma[0], second, gamma[1], 1 - share)
            : (second, gamma[1], first, gamma[0], share);
        double gap = most - least, lost = gap < 1e-5 ? gap * (1 - gap / 2) : 1 - Math.Exp(-gap), fall = mostShare * lost;
        double weight = mostShare * (1 - lost) / (1 - fall);
        return (least + (fall < 1e-5 ? fall * (1 + fall / 2) : -Math.Log(1 - fall)),
            ((1 - weight) * leastShape * least + weight * mostShape * most) / time);
    }
}
