using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The likelihood of a model on the log excess hazard: each row adds d ln(h* + exp e(t)), less the integral of exp e over its follow-up.
/// The deaths are episodes; the integrals come from <see cref="ExposureKernel"/>.
/// </summary>
internal sealed class ExposureLikelihood : EpisodeLikelihood
{
    private readonly Cohort cohort;
    private readonly ExposureRows exposure;
    private readonly int[] dead;
    private readonly double[] points;
    private readonly double[] rates;

    public ExposureLikelihood(ModelTerms terms, TimePanels panels, Cohort cohort, RunContext run)
        : base(terms, terms.Covariates.Bind(cohort.Data), run)
    {
        this.cohort = cohort;
        exposure = new(terms, Design, panels, cohort, run);
        dead = cohort.Outcomes.DeathRows();
        points = new double[dead.Length];
        rates = new double[dead.Length];
        run.ForBlocks(dead.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                points[i] = panels.PointOf(cohort.Exit[dead[i]]);
                rates[i] = cohort.ExpectedRate(dead[i]);
            }
        });
    }

    protected override int Count => dead.Length;

    public override double[] Start() => ConstantOnly(Terms, CrudeLogRate(cohort, Design));

    public override Evaluation Evaluate(double[] parameters) => base.Evaluate(parameters) + Integrals(parameters);

    /// <summary>The information of the integrals where the hazard is constant is X'X weighted by person-time.</summary>
    public override Symmetric CrossProducts() => Integrals(Start()).Information;

    public override double[] RowScores(double[] parameters)
    {
        double[] scores = base.RowScores(parameters), covariates = new double[Design.OffsetColumn + 1];
        Tile tile = new(covariates.Length), cumulative = new(1 + parameters.Length, 2);
        var whole = exposure.Panels;
        var afterTail = exposure.Panels.WithoutTail();
        ExposureCurves fromZero = new(Terms, parameters, _ => whole), late = new(Terms, parameters, _ => afterTail);
        foreach (var rows in new RowTiles(0, cohort.Count, exposure.Patterns.Order))
        {
            Design.Fill(rows, tile);
            for (int i = 0; i < rows.Length; i++)
            {
                int row = rows[i];
                tile.CopyRow(i, covariates);
                var curves = cohort.Entry[row] > 0 ? late : fromZero;
                curves.SetTimes(cohort.Entry[row] > 0 ? [cohort.Exit[row], cohort.Entry[row]] : [cohort.Exit[row]]);
                curves.Hazards(new(covariates), cumulative, null);
                for (int j = 0; j < parameters.Length; j++)
                {
                    scores[row * parameters.Length +
                        j] -= cohort.Weight(row) * (cumulative.At(1 + j, 0) - (cohort.Entry[row] > 0 ? cumulative.At(1 + j, 1) : 0));
                }
            }
        }
        return scores;
    }

    protected override void Give(int start, int end, EpisodeKernel kernel)
    {
        for (int i = start; i < end; i++)
            kernel.Add(new(dead[i], points[i], cohort.Weight(dead[i]), rates[i], Scale: 1, Exposure: 0));
    }

    private Evaluation Integrals(double[] parameters) => exposure.Unpack(Run.SumBlocks(
        cohort.Count, exposure.SumCount, RowBlocks.Size(cohort.Count), () => new ExposureKernel(exposure, parameters),
        (start, end, sums, kernel) => kernel.Add(start, end, sums)));
}
