using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Tests.Models;

/// <summary>The slow, obvious twin of every parametric likelihood: one row at a time, straight from the formulas.</summary>
internal sealed class SlowModel(ModelForm form, Cohort cohort, double[] parameters)
{
    private readonly DesignRows design = form.Terms.Covariates.Bind(cohort.Data);

    public double LogLikelihood() => Enumerable.Range(0, cohort.Count).Sum(OfRow);

    public double OfRow(int row)
    {
        var tile = new Tile(design.OffsetColumn + 1, 1);
        design.Fill([row], tile);
        double[] z = [.. Enumerable.Range(0, tile.Columns).Select(column => tile.At(column, 0))];
        double exit = cohort.Exit[row], entry = cohort.Entry[row];
        if (cohort.Outcomes.IsWithinInterval(row))
        {
            var (start, end) = cohort.Outcomes.Interval(row);
            double SurvivalTo(double time) => time == entry ? 1 : Math.Exp(-Cumulative(row, z, entry, time));
            double expected = cohort.Population?[row].CumulativeHazard(start, end) ?? cohort.ExpectedRate(row) * (end - start);
            return cohort.Weight(row) * Math.Log(SurvivalTo(start) - SurvivalTo(end) * Math.Exp(-expected));
        }
        double logHazard = cohort.Outcomes.IsDeath(row) ? Math.Log(cohort.ExpectedRate(row) + Hazard(row, z, exit)) : 0;
        return cohort.Weight(row) * (logHazard - Cumulative(row, z, entry, exit));
    }

    private double Predictor(double[] z, double x)
    {
        var functions = form.Terms.Bases.Select(basis => basis.At(x).Values).ToList();
        return z[^1] + form.Terms.Terms.Select((term, j) =>
            parameters[j] * (term.HasCovariate ? z[term.Covariate] : 1) * (term.HasTime ? functions[term.Basis].At(term.Column, 0) : 1))
                .Sum();
    }

    private double MinusLogSurvival(FlexibleForm flexible, double[] z, double time)
    {
        double e = Predictor(z, Math.Log(time)), theta = flexible.ThetaAt(parameters);
        return -Math.Log(flexible.Scale switch
        {
            Scale.Hazard => Math.Exp(-Math.Exp(e)),
            Scale.Odds => 1 / (1 + Math.Exp(e)),
            Scale.Normal => Normal.Below(-e),
            _ => Math.Pow(1 + theta * Math.Exp(e), -1 / theta),
        });
    }

    private double Hazard(int row, double[] z, double time) => form switch
    {
        FlexibleForm flexible =>
            (MinusLogSurvival(flexible, z, time * 1.00001) - MinusLogSurvival(flexible, z, time * 0.99999)) / (2e-5 * time),
        LogHazardForm smooth => Math.Exp(Predictor(z, smooth.LogTime ? Math.Log(time) : time)),
        PiecewiseForm => Math.Exp(Predictor(z, Midpoint(time))),
        _ => cohort.Population[row].Rate(time) * (Math.Exp(Predictor(z, Midpoint(time))) - 1),
    };

    private double Cumulative(int row, double[] z, double entry, double exit)
    {
        if (form is FlexibleForm flexible)
            return MinusLogSurvival(flexible, z, exit) - (entry > 0 ? MinusLogSurvival(flexible, z, entry) : 0);
        double[] cuts = [entry, .. form.Kinks.Where(kink => kink > entry && kink < exit), exit];
        return cuts.Zip(cuts.Skip(1), (from, to) => form switch
        {
            PiecewiseForm => (to - from) * Hazard(row, z, to),
            MultiplicativeForm => cohort.Population[row].CumulativeHazard(from, to) * (Math.Exp(Predictor(z, Midpoint(to))) - 1),

            // Simpson's rule in t^(1/8), which tames the singularity at zero.
            _ => Simpson(
                u => u == 0 ? 0 : 8 * Math.Pow(u, 7) * Hazard(row, z, Math.Pow(u, 8)), Math.Pow(from, 0.125), Math.Pow(to, 0.125), 120),
        }).Sum();
    }

    private static double Simpson(Func<double, double> f, double from, double to, int parts) =>
        Enumerable.Range(0, parts + 1)
            .Sum(i => (i == 0 || i == parts ? 1 : 2 + 2 * (i % 2)) * f(from + (to - from) * i / parts)) * (to - from) / (3 * parts);

    private double Midpoint(double time) =>
        form.Kinks.Zip(form.Kinks.Skip(1)).First(pair => time <= pair.Second) is var (from, to) ? (from + to) / 2 : 0;
}
