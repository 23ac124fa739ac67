using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A likelihood with a factor of many levels, summed level by level. Within a level its coefficient acts just as the constant does, so each
/// level is the model without the factor, and its derivatives are copies of those in the constant. No column of indicators is ever built.
/// </summary>
internal sealed class LevelledLikelihood : Likelihood
{
    private const int LeastLevels = 16;

    /// <summary>With fewer rows in a level, setting each one up costs more than it saves.</summary>
    private const int LeastRowsInLevel = 40;

    private readonly Lazy<Likelihood> whole;
    private readonly RunContext run;
    private readonly Likelihood[] levels;

    /// <summary>For each level, the position of its term; -1 for the reference.</summary>
    private readonly int[] levelTerms;

    /// <summary>The positions of the other terms, and the constant's place among them.</summary>
    private readonly int[] others;
    private readonly int constant;
    private readonly int termCount;

    private LevelledLikelihood(ModelTerms terms, int factor, Cohort cohort, Source create, RunContext run)
    {
        this.run = run;
        termCount = terms.Count;
        whole = new(() => create(terms, cohort, run));
        int[] columns = terms.Covariates.ColumnsOf(factor);
        others = terms.Where(term => term.Covariate < columns[0] || term.Covariate > columns[^1]);
        var reduced = Without(terms, factor, others);
        constant = reduced.Constant;

        var design = terms.Covariates.Bind(cohort.Data);
        var groups = Groups.OfValues(design.Raw[factor]!.Values);
        var tile = new Tile(design.OffsetColumn + 1, 1);
        levelTerms = new int[groups.Count];
        for (int level = 0; level < groups.Count; level++)
        {
            design.Fill(groups[level][..1], tile);
            int column = Array.Find(columns, candidate => tile.At(candidate, 0) == 1);
            levelTerms[level] = Array.FindIndex(terms.Terms, term => term.Covariate == column);
        }
        levels = new Likelihood[groups.Count];
        var withRates = cohort.WithRatesAtExit(run);
        run.For(levels.Length, level => levels[level] = create(reduced, withRates.Take([.. groups[level]]), run.Inner));
    }

    /// <summary>Gives a family's likelihood for some terms and rows. Its cross-products must add up over the rows.</summary>
    /// <remarks>A level's rows come with their expected rates at exit, and without the life table.</remarks>
    public delegate Likelihood Source(ModelTerms terms, Cohort cohort, RunContext run);

    /// <summary>The family's own likelihood, unless there is a factor that is worth taking apart.</summary>
    public static Likelihood For(ModelTerms terms, Cohort cohort, Source create, RunContext run)
    {
        var design = terms.Covariates;
        int LevelsOf(int variable) => (design.Variables[variable] as FactorVariable)?.Levels.Length ?? 0;
        bool IsOnlyAMainEffect(int variable) =>
            !terms.TimeDependentVariables.Contains(variable)
                && !design.Products.SelectMany(parts => parts).Intersect(design.ColumnsOf(variable)).Any();

        int[] factors = [.. Enumerable.Range(0, design.Variables.Length)
            .Where(variable => LevelsOf(variable) >= LeastLevels && cohort.Count >= LeastRowsInLevel * LevelsOf(variable))
            .Where(IsOnlyAMainEffect)];
        return factors.Length > 0 && terms.Constant >= 0 && terms.Penalised.Length == 0
            ? new LevelledLikelihood(terms, factors.MaxBy(LevelsOf), cohort, create, run)
            : create(terms, cohort, run);
    }

    public override Evaluation Evaluate(double[] parameters)
    {
        // Parameters beyond the terms belong to every level.
        int[] shared = [.. others, .. Enumerable.Range(termCount, parameters.Length - termCount)];
        var parts = new Evaluation[levels.Length];
        run.For(levels.Length, level =>
        {
            double[] own = parameters.Gather(shared);
            own[constant] += levelTerms[level] < 0 ? 0 : parameters[levelTerms[level]];
            parts[level] = levels[level].Evaluate(own);
        });

        var score = new double[parameters.Length];
        foreach (var (part, term) in parts.Zip(levelTerms))
        {
            for (int i = 0; i < shared.Length; i++)
                score[shared[i]] += part.Score[i];
            if (term >= 0)
                score[term] += part.Score[constant];
        }
        return new(parts.Sum(part => part.Value), score, Combine([.. parts.Select(part => part.Information)], shared, parameters.Length));
    }

    public override Symmetric CrossProducts()
    {
        var parts = new Symmetric[levels.Length];
        run.For(levels.Length, level => parts[level] = levels[level].CrossProducts());
        return Combine(parts, others, termCount);
    }

    public override double[] Start() => whole.Value.Start();

    public override double[] RowScores(double[] parameters) => whole.Value.RowScores(parameters);

    public override IEnumerable<int> Uninformed() => whole.Value.Uninformed();

    /// <summary>The terms that are kept, on a design without the factor's columns.</summary>
    private static ModelTerms Without(ModelTerms terms, int factor, int[] kept)
    {
        var design = terms.Covariates;
        int[] removed = design.ColumnsOf(factor);
        int Moved(int column) => column > removed[^1] ? column - removed.Length : column;

        var narrower = design with
        {
            Variables = [.. design.Variables.Where((_, variable) => variable != factor)],
            Products = [.. design.Products.Select(parts => Array.ConvertAll(parts, Moved))],
        };
        return new(narrower, terms.Bases, [.. terms.Terms.Gather(kept).Select(term => term with { Covariate = Moved(term.Covariate) })]);
    }

    private Symmetric Combine(Symmetric[] parts, int[] shared, int size)
    {
        var sum = new Symmetric(size);
        foreach (var (part, term) in parts.Zip(levelTerms))
        {
            for (int i = 0; i < shared.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    sum[shared[i], shared[j]] += part[i, j];
                if (term >= 0)
                    sum[term, shared[i]] += part[constant, i];
            }
            if (term >= 0)
                sum[term, term] += part[constant, constant];
        }
        return sum;
    }
}
