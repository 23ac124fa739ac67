using NetSurv.Cohorts;
using NetSurv.Data;

namespace NetSurv.Design;

/// <summary>Adds a formula's smooths and random effects to a model's ordinary terms.</summary>
internal static class PenalisedTerms
{
    /// <summary>For a family whose formula has covariates only.</summary>
    public static ModelTerms Add(ModelTerms ordinary, Formula formula, Cohort cohort, List<Note> notes, RunContext run)
    {
        if (formula.Penalised.Count == 0)
            return ordinary;
        var rows = new LearningRows(cohort.Data, cohort.CovariateWeights(), notes, run);
        return Add(new TermList(ordinary), formula, cohort, rows, time: null);
    }

    public static ModelTerms Add(TermList list, Formula formula, Cohort cohort, LearningRows rows, FormulaTime? time)
    {
        var smooths = new SmoothBuilder(list, rows, time);
        List<PenalisedBlock> blocks = [.. formula.Penalised.OfType<SmoothNode>().SelectMany(smooths.Add)];
        rows.Notes.AddRange(MissingMainEffects(formula));

        // The diagonal random effect has no terms, and its coefficients follow all others, so it comes last.
        var clusters = formula.Penalised.OfType<RandomEffectNode>().Select(node => (Node: node, Column: node.Cluster.Evaluate(rows.Data)))
            .OrderBy(effect => effect.Column.Distinct(Limits.Clusters).Length).ToList();
        foreach (var (i, (node, column)) in clusters.Index())
            blocks.Add(AddRandomEffect(list, node, column, cohort, isDiagonal: i == clusters.Count - 1));

        string? repeated = blocks.GroupBy(block => block.Name).FirstOrDefault(same => same.Count() > 1)?.Key;
        InputException.RefuseIf(repeated is not null, Code.DuplicateName, $"⟦Covariates⟧ has {repeated} twice. Give it once.");
        return list.Build() with { Penalised = [.. blocks] };
    }

    /// <summary>ti() is an interaction alone, so each of its covariates needs a term of its own.</summary>
    private static IEnumerable<Note> MissingMainEffects(Formula formula)
    {
        var byInteraction = formula.Penalised.OfType<SmoothNode>().ToLookup(node => !node.HasMainEffects && node.Margins.Length > 1);
        var mainEffects = formula.Atoms.Select(atom => atom.Value).Concat(byInteraction[false].SelectMany(node => node.Expressions));
        var covered = mainEffects.SelectMany(value => value.ColumnNames).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return from node in byInteraction[true]
               from margin in node.Margins
               where !OfTime.IsIn(margin.Value) && !margin.Value.ColumnNames.Any(covered.Contains)
               select Note.Warning(
                   Code.NoMainEffect,
                   $"{node.Text} is the interaction alone, so {margin.Value.Text} has no effect on average. " +
                   $"That is rarely meant: add s({margin.Value.Text}) to ⟦Covariates⟧, or use te().");
    }

    private static RandomEffect AddRandomEffect(TermList list, RandomEffectNode node, Column column, Cohort cohort, bool isDiagonal)
    {
        string name = Variable.NameOf(node.Cluster, cohort.Data);
        var levels = new Levels(column.Distinct(Limits.Clusters));
        int count = levels.Values.Length;
        Check(list, node, name, count, isDiagonal, cohort.Options);

        var observations = new double[count];
        var deaths = new double[count];
        for (int row = 0; row < cohort.Count; row++)
        {
            int level = levels.IndexOf(column.Values[row]);
            observations[level] += cohort.Weight(row);
            deaths[level] += cohort.Deaths(row);
        }

        string[] codes = [.. levels.Values.Select(column.Format)];
        string[] labels = [.. levels.Values.Select(column.Display)];
        var variable = new ClusterVariable(name, node.Cluster.Text, codes, labels, new double[isDiagonal ? count : 0]);
        var effect = new RandomEffect($"re({name})", list.Terms.Count, list.Variables.Count, isDiagonal, observations, deaths);
        list.Variables.Add(variable);
        if (!isDiagonal)
            list.Terms.AddRange(codes.Select((code, level) => new LooseTerm($"{effect.Name}.{code}", node.Text, [new(variable, level)])));
        return effect;
    }

    private static void Check(TermList list, RandomEffectNode node, string name, int count, bool isDiagonal, CohortOptions options)
    {
        InputException.RefuseIf(
            count < 2, Code.TooLittleData, $"{node.Text} needs at least two clusters, but {name} has one value only. Leave the term out.");
        InputException.RefuseIf(
            count > Limits.Clusters,
            Code.TooLarge,
            $"{name} has more than {Words.Count(Limits.Clusters)} values, the limit for a random effect. " +
                "Use larger groups, or allow for the dependence with ⟦Cluster⟧.");
        InputException.RefuseIf(
            !isDiagonal && count > Limits.FactorLevels,
            Code.TooLarge,
            $"Only one random effect may have more than {Limits.FactorLevels} clusters, but {node.Text} is a second. Merge its clusters.");
        InputException.RefuseIf(
            list.Terms.Exists(term => term is { TimeBasis: null, Factors: [{ Variable: FactorVariable factor }] } && factor.Name == name),
            Code.DuplicateName,
            $"factor({name}) already gives each cluster its own effect, which leaves nothing for {node.Text}. Keep one of the two.");
        InputException.RefuseIf(list.Find() < 0, Code.ConflictingOptions, $"{node.Text} needs a model with a constant.");
        InputException.RefuseIf(
            options.WantsSandwich,
            Code.ConflictingOptions,
            $"{node.Text} cannot go with ⟦Cluster⟧, ⟦Robust⟧ or ⟦SamplingWeights⟧: a random effect makes the rows of a cluster share " +
                "one likelihood, so they have no scores of their own for robust standard errors. Use one or the other.");
    }
}
