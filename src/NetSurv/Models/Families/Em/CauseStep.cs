using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The E-step: each death's probability w = h r / (h* + h r) of being due to the disease, where h smooths Breslow's increments,
/// sum(w) / sum(r). For given coefficients it finds the probabilities that reproduce themselves.
/// </summary>
internal abstract class CauseStep
{
    protected CauseStep(PartialLikelihood likelihood, Cohort cohort, double[]? causes)
    {
        Likelihood = likelihood;
        Hazards = new double[Sets.Times.Length];
        Rates = new double[Sets.Rows.Length];
        likelihood.Shares = new double[Sets.Rows.Length];
        Sets.Run.ForBlocks(Sets.Rows.Length, (start, end) =>
        {
            for (int item = start; item < end; item++)
            {
                if (Sets.Deaths[item] == 0)
                    continue;
                double cause = causes?[Sets.Rows[item]] ?? double.NaN;
                Rates[item] = cause switch
                {
                    1 => 0,
                    0 => double.PositiveInfinity,
                    _ => Sets.Weight(item) * cohort.ExpectedRate(Sets.Rows[item]),
                };
                likelihood.Shares[item] = Rates[item] == 0 ? 1 : cause == 0 ? 0 : 0.5;
            }
        });
        InputException.RefuseIf(
            !likelihood.Shares.AsSpan().ContainsAnyExcept(0),
            Code.TooLittleData,
            "⟦Cause⟧ says that no death is due to the disease, so there is no excess hazard to model.");
        TimesOfStrata = [.. Sets.StratumStarts.Zip(Sets.StratumStarts.Skip(1), (first, end) => Sets.Times[first..end])];
    }

    /// <summary>The smoothed baseline excess hazard at each death time.</summary>
    public double[] Hazards { get; }

    protected PartialLikelihood Likelihood { get; }

    protected RiskSets Sets => Likelihood.Sets;

    /// <summary>Each death's weight x expected rate. A known cause acts as a rate of 0 or of infinity.</summary>
    protected double[] Rates { get; }

    protected double[][] TimesOfStrata { get; }

    /// <summary>
    /// Sets the likelihood's shares, for the parameters that it stands at. Returns whether they reproduce themselves yet.
    /// </summary>
    public abstract bool Run();

    /// <summary>The window of each quarter of a stratum's death times.</summary>
    public abstract double[] Bandwidths(int stratum);

    /// <summary>Gives a start to each stratum that the last run left stuck at zero, and says whether there was any.</summary>
    public virtual bool StartStuckStrata() => false;

    /// <summary>The time at which a stratum was given a start; null if it needed none.</summary>
    public virtual double? StartOf(int stratum) => null;

    /// <summary>Sets the hazard at a death time and the shares of its deaths. Returns their weighted sum, the excess deaths.</summary>
    protected double SetHazard(int time, double hazard)
    {
        Hazards[time] = hazard;
        double[] shares = Likelihood.Shares, risks = Likelihood.Risks;
        double excess = 0;
        for (int item = Sets.Starts[time]; item < Sets.DeathEnds[time]; item++)
        {
            shares[item] = Rates[item] == 0 ? 1 : hazard * risks[item] / (Rates[item] + hazard * risks[item]);
            excess += Sets.Weight(item) * shares[item];
        }
        return excess;
    }
}
