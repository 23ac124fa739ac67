using NetSurv.Data;

namespace NetSurv.Design;

/// <summary>Learns one design from a model's formulas, which share their variables.</summary>
internal sealed class DesignBuilder(Table data, double[]? weights, List<Note> notes, RunContext run)
{
    private readonly LearningRows rows = new(data, weights, notes, run);
    private readonly List<Variable> variables = [];
    private readonly Dictionary<string, int> variableOfAtom = [];
    private readonly List<int[]> products = [];

    /// <summary>Whether each formula is a predictor of its own, so that one's main effects do not stand in for another's.</summary>
    public bool SeparatePredictors { get; init; }

    /// <summary>Returns the design, and for each formula the covariates that it asks for.</summary>
    public (CovariateDesign Design, Covariate[][] Covariates) Build(params Formula[] formulas)
    {
        foreach (var atom in formulas.SelectMany(formula => formula.Atoms))
            Learn(atom);
        string[] offsets =
            [.. formulas.SelectMany(formula => formula.Offsets).Select(offset => offset.WithFixedQuantiles(rows.Data, rows.Weights).Text)];
        var plain = new CovariateDesign([.. variables], [], offsets);

        Covariate[] CovariatesOf(Formula formula)
        {
            Formula[] together = SeparatePredictors ? [formula] : formulas;
            var presentTerms = together.SelectMany(other => other.Terms).Select(term => KeyOf(term.Select(VariableOf))).ToHashSet();
            presentTerms.UnionWith(together.SelectMany(SmoothedVariables).Select(variable => KeyOf([variable])));
            return Covariate.RequireDistinctNames(formula.Terms.SelectMany(term => Expand(term, plain, presentTerms)));
        }

        Covariate[][] covariates = [.. formulas.Select(CovariatesOf)];
        return (plain with { Products = [.. products] }, covariates);
    }

    private static string KeyOf(IEnumerable<int> positions) => string.Join(':', positions.Order());

    private int VariableOf(Atom atom) => variableOfAtom[atom.Key];

    /// <summary>The linear variables whose main effects a smooth holds, as s(_t) holds that of _t in s(_t) + factor(sex):_t.</summary>
    private IEnumerable<int> SmoothedVariables(Formula formula)
    {
        var smooths = formula.Penalised.OfType<SmoothNode>().Where(smooth => smooth is { HasMainEffects: true, By: null });
        var names = smooths.SelectMany(smooth => smooth.Margins).Select(margin => Variable.NameOf(margin.Value, rows.Data)).ToList();
        return Enumerable.Range(0, variables.Count).Where(i => variables[i] is LinearVariable && names.Contains(variables[i].Name));
    }

    /// <summary>Two atoms share a variable if they make the same columns, as a text column does with factor() and without.</summary>
    private void Learn(Atom atom)
    {
        if (variableOfAtom.ContainsKey(atom.Key))
            return;
        var variable = (atom with { Value = atom.Value.WithFixedQuantiles(rows.Data, rows.Weights) }).Learn(rows);
        int known = variables.FindIndex(other => other.Name == variable.Name && other.ColumnNames.Intersect(variable.ColumnNames).Any()
            && (variable is not BasisVariable || (other.Spans(variable) && variable.Spans(other))));
        if (known < 0)
        {
            variableOfAtom[atom.Key] = variables.Count;
            variables.Add(variable);
            if (variable is FactorVariable { Levels: [var only] })
                rows.Notes.Add(new(Code.TermOmitted, $"{variable.Name} has one level only ({only}), so it has no coefficient."));
            return;
        }

        InputException.RefuseIf(
            !variables[known].Spans(variable) || !variable.Spans(variables[known]),
            Code.DuplicateName,
            $"{atom.Text} differs from another term of the same kind in {variable.Name}. " +
                "Write it the same way everywhere, or copy the column with ⟦Let⟧.");
        variableOfAtom[atom.Key] = known;
        if (atom is FactorAtom { BaseLevel: not null })
            variables[known] = variable;
    }

    /// <summary>The covariates of one term: each combination of one column from each of its variables.</summary>
    private IEnumerable<Covariate> Expand(Atom[] term, CovariateDesign plain, HashSet<string> presentTerms)
    {
        string source = Formula.TextOf(term);
        int[] members = [.. term.Select(VariableOf).Distinct()];
        List<int[]> combinations = [[]];
        foreach (int member in members)
        {
            // As in R and Stata, a factor keeps its reference level in an interaction whose other part is not itself a term.
            bool dropsReference = members.Length == 1 || presentTerms.Contains(KeyOf(members.Except([member])));
            int[] columns = plain.ColumnsOf(member);
            if (dropsReference && variables[member] is FactorVariable factor)
                columns = [.. columns.Where((_, level) => level != factor.Reference)];

            long count = (long)combinations.Count * columns.Length;
            Limits.Check(count, Limits.Parameters, $"The number of parameters in {source}", "Merge some levels.");
            combinations = [.. combinations.SelectMany(parts => columns.Select(column => (int[])[.. parts, column]))];
        }

        string StemOf(int column) =>
            variables[plain.Parts(column)[0].Variable] is BasisVariable curved ? curved.Name : plain.NameOf(column);

        return combinations.Select(parts => new Covariate(ColumnOf(parts, plain), string.Join(':', parts.Select(plain.NameOf)), source)
        {
            Stem = string.Join(':', parts.Select(StemOf).Order(StringComparer.Ordinal)),
            IsCurved = members.Any(member => variables[member] is BasisVariable),
        });
    }

    /// <summary>The design's column that is the product of these columns, added if it is new.</summary>
    private int ColumnOf(int[] parts, CovariateDesign plain)
    {
        if (parts.Length == 1)
            return parts[0];
        int product = products.FindIndex(known => known.Length == parts.Length && !known.Except(parts).Any());
        if (product >= 0)
            return plain.Width + product;
        products.Add(parts);
        Limits.Check(products.Count, Limits.Parameters, "The number of parameters in interactions", "Use fewer of them.");
        return plain.Width + products.Count - 1;
    }
}
