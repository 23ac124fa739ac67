using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Poisson, with the exact cumulative expected hazard H* as exposure. A row adds d ln(h* exp e) - H* (exp e - 1), which is the
/// other families' likelihood with the excess hazard h* (exp e - 1).
/// </summary>
internal sealed class MultiplicativeLikelihood : EpisodeLikelihood
{
    private readonly Cohort cohort;
    private readonly TimePanels panels;
    private readonly double[] expected;
    private readonly double logRatio;

    public MultiplicativeLikelihood(MultiplicativeForm form, Cohort cohort, RunContext run)
        : base(form.Terms, form.Terms.Covariates.Bind(cohort.Data), run)
    {
        this.cohort = cohort;
        panels = form.Panels;
        expected = new double[cohort.Count];
        double[] sums = run.SumBlocks(cohort.Count, 3, (start, end, block) =>
        {
            for (int row = start; row < end; row++)
            {
                double weight = cohort.Weight(row);
                double rate = cohort.Outcomes.IsDeath(row) ? cohort.ExpectedRate(row) : 0;
                expected[row] = cohort.Population![row].CumulativeHazard(cohort.Entry[row], cohort.Exit[row]);
                block[0] += weight * (expected[row] + (rate > 0 ? Math.Log(rate) : 0));
                block[1] += cohort.Deaths(row);
                block[2] += weight * expected[row] * Math.Exp(Design.Offsets?[row] ?? 0);
            }
        });
        Constant = sums[0];
        logRatio = Math.Log(sums[1] / sums[2]);
    }

    protected override int Count => cohort.Count;

    protected override double Constant { get; }

    public override double[] Start() => ConstantOnly(Terms, logRatio);

    protected override void Give(int start, int end, EpisodeKernel kernel)
    {
        for (int row = start; row < end; row++)
        {
            double weight = cohort.Weight(row), from = cohort.Entry[row], left = expected[row];
            int last = panels.Locate(cohort.Exit[row]).Panel;
            for (int interval = panels.Locate(from).Panel; interval < last; interval++)
            {
                double part = cohort.Population![row].CumulativeHazard(from, panels.Edges[interval + 1]);
                kernel.Add(new(row, panels.Nodes[interval], Deaths: 0, Expected: 0, Scale: 1, weight * part));
                left -= part;
                from = panels.Edges[interval + 1];
            }
            kernel.Add(new(row, panels.Nodes[last], cohort.Deaths(row), Expected: 0, Scale: 1, weight * Math.Max(0, left)));
        }
    }
}
