using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Sums a cure model's likelihood over a cohort.</summary>
internal sealed class CureLikelihood : Likelihood
{
    private readonly CureModelForm form;
    private readonly Cohort cohort;
    private readonly RunContext run;
    private readonly DesignRows design;
    private readonly double[] expectedRates;

    public CureLikelihood(CureModelForm form, Cohort cohort, RunContext run)
    {
        this.form = form;
        this.cohort = cohort;
        this.run = run;
        design = form.Terms.Covariates.Bind(cohort.Data);
        expectedRates = new double[cohort.Count];
        run.ForBlocks(cohort.Count, (start, end) =>
        {
            for (int row = start; row < end; row++)
                expectedRates[row] = cohort.Outcomes.IsDeath(row) ? cohort.ExpectedRate(row) : 0;
        });
    }

    public override Evaluation Evaluate(double[] parameters)
    {
        int size = parameters.Length;
        double[] sums = run.SumBlocks(
            cohort.Count, size * size + size + 1, RowBlocks.Size(cohort.Count, least: 2560), CreateKernel, (start, end, block, kernel) =>
            {
                foreach (var rows in new RowTiles(start, end))
                {
                    kernel.Load(rows, parameters);
                    kernel.AddTo(block);
                }
            });
        return new(sums[^1], sums[(size * size)..^1], Symmetric.FromLower(size, sums));
    }

    public override double[] RowScores(double[] parameters)
    {
        var scores = new double[cohort.Count * parameters.Length];
        var kernel = CreateKernel();
        foreach (var rows in new RowTiles(0, cohort.Count))
        {
            kernel.Load(rows, parameters);
            kernel.WriteScores(rows, scores);
        }
        return scores;
    }

    /// <summary>A covariate may be in all three predictors, so only terms of the same predictor can be collinear.</summary>
    public override Symmetric CrossProducts()
    {
        var products = TermTile.CrossProducts(form.Terms, design, null, cohort.Weights, run);
        for (int j = 0; j < products.Size; j++)
        {
            for (int k = 0; k < j; k++)
            {
                if (form.PredictorOf[j] != form.PredictorOf[k])
                    products[j, k] = 0;
            }
        }
        return products;
    }

    /// <summary>The uncured die at a constant rate, at the mean time of the deaths, and half of the cohort is cured.</summary>
    public override double[] Start()
    {
        double timeToDeaths = cohort.Outcomes.DeathRows().Sum(row => cohort.Weight(row) * cohort.Exit[row]);
        var start = new double[form.Terms.Count];
        start[form.ConstantOf(CureModelForm.Lambda)] = Math.Log(cohort.Totals.Deaths / timeToDeaths);
        double half = form.Link switch
        {
            CureLink.Logit => 0,
            CureLink.Identity => 0.5,
            _ => Math.Log(Math.Log(2)),
        };
        start[form.ConstantOf(CureModelForm.Pi)] = half - (design.Offsets?.Average() ?? 0);
        return start;
    }

    private CureKernel CreateKernel() => new(form, cohort, design, expectedRates);
}
