namespace NetSurv.Prediction;

/// <summary>What a quantity's formula works from.</summary>
/// <param name="Curves">The curves of one subject, or of a mean.</param>
/// <param name="Points">Times or percentages, in rising order.</param>
/// <param name="Given">The time that the subjects are known to have survived; 0 for none.</param>
/// <param name="Uncured">Whether the quantity is for the uncured only.</param>
internal sealed record QuantityInput(RowCurves Curves, double[] Points, double Given = 0, bool Uncured = false)
{
    /// <summary>Survival this close to the cure fraction means that none of the uncured are left.</summary>
    private const double Rounding = 1e-13;

    public HazardSource Source => Curves.Source;

    /// <summary>The cumulative hazard since <see cref="Given"/>, at the points.</summary>
    public Curve Cumulative => Hazards(Points, withHazard: false).Cumulative;

    /// <summary>The cumulative hazard since <see cref="Given"/> and the hazard, among the uncured if that is asked.</summary>
    public HazardCurves Hazards(double[] times, bool withHazard)
    {
        if (Given == 0 && !Uncured)
            return Curves.Hazards(times, withHazard);

        int atGiven = times.Length;
        int atCure = times.Length + 1;
        var (cumulative, hazard) = Curves.Hazards([.. times, Given, Source.Traits.CureTime ?? Given], withHazard);
        if (Uncured)
        {
            var survival = cumulative.Decay();
            var cure = survival.Slice(atCure, 1);
            cumulative = Curve.Combine(survival, cure, CumulativeOfUncured);
            if (withHazard)
                hazard *= Curve.Combine(survival, cure, InverseShareUncured);
        }
        var sinceGiven = cumulative.Slice(0, times.Length) - cumulative.Slice(atGiven, 1);
        return new(sinceGiven, withHazard ? hazard.Slice(0, times.Length) : default);
    }

    /// <summary>The uncured survive with (s - c) / (1 - c), where c is the cure fraction. This is minus its logarithm.</summary>
    private static (double, double, double) CumulativeOfUncured(double s, double c) =>
        s - c > Rounding ? (-Math.Log((s - c) / (1 - c)), -1 / (s - c), 1 / (s - c) - 1 / (1 - c)) : (double.PositiveInfinity, 0, 0);

    /// <summary>The uncured have all the deaths, so their hazard is everyone's times s / (s - c).</summary>
    private static (double, double, double) InverseShareUncured(double s, double c)
    {
        double uncured = s - c;
        return uncured > Rounding ? (s / uncured, -c / (uncured * uncured), s / (uncured * uncured)) : (double.NaN, 0, 0);
    }
}
