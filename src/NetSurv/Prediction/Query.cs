namespace NetSurv.Prediction;

/// <summary>One question about some people's survival curve.</summary>
/// <param name="People">Whom it is about.</param>
/// <param name="Points">Times or percentages, in rising order.</param>
/// <param name="Given">The time that they are known to have survived; 0 for none.</param>
/// <param name="Uncured">Whether it is about the uncured only.</param>
internal sealed record Query(People People, double[] Points, double Given, bool Uncured)
{
    public Curve Cumulative => Hazards(Points, withHazard: false).Cumulative;

    /// <summary>The cumulative hazard since <see cref="Given"/> and the hazard, among the uncured if that is asked.</summary>
    public (Curve Cumulative, Curve Hazard) Hazards(double[] times, bool withHazard)
    {
        if (Given == 0 && !Uncured)
            return People.Hazards(times, withHazard);
        var (cumulative, hazard) = People.Hazards([.. times, Given, People.Subjects.Traits.CureTime ?? Given], withHazard);
        if (Uncured)
        {
            // The uncured survive with (S - cure) / (1 - cure), and have all the deaths.
            Curve survival = cumulative.Decay(), cure = survival.Slice(times.Length + 1, 1);
            cumulative = Curve.Combine(survival, cure, (s, c) =>
                s - c > 1e-13 ? (-Math.Log((s - c) / (1 - c)), -1 / (s - c), 1 / (s - c) - 1 / (1 - c)) : (double.PositiveInfinity, 0, 0));
            if (withHazard)
            {
                hazard *= Curve.Combine(
                    survival,
                    cure,
                    (s, c) => s - c > 1e-13 ? (s / (s - c), -c / ((s - c) * (s - c)), s / ((s - c) * (s - c))) : (double.NaN, 0, 0));
            }
        }
        return (cumulative.Slice(0, times.Length) - cumulative.Slice(times.Length, 1),
            withHazard ? hazard.Slice(0, times.Length) : default);
    }
}
