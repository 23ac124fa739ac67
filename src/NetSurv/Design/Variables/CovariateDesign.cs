using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>A column that a formula asks for.</summary>
/// <param name="Index">Its position among the design's columns.</param>
/// <param name="Name">Its name as a term: stage=2.</param>
/// <param name="Source">The formula's term that it belongs to, as written: factor(stage).</param>
internal sealed record Covariate(int Index, string Name, string Source);

/// <summary>
/// How raw columns become a model's covariates. The design's columns are those of each variable in turn,
/// and then the products that interactions need.
/// </summary>
/// <param name="Variables">The variables of all the model's formulas.</param>
/// <param name="Products">For each product, the variables' columns that it multiplies.</param>
/// <param name="Offsets">Expressions that are added with coefficient 1.</param>
internal sealed record CovariateDesign(Variable[] Variables, int[][] Products, string[] Offsets)
{
    internal int Width => Start(Variables.Length) + Products.Length;

    internal IEnumerable<Expression> OffsetExpressions => Offsets.Select(text => Expression.Parse(text, "the offset"));

    internal IEnumerable<Expression> Expressions => Variables.Select(variable => variable.Parse()).Concat(OffsetExpressions);

    /// <summary>The position of a variable's first column.</summary>
    public int Start(int variable) => Variables.Take(variable).Sum(earlier => earlier.ColumnNames.Length);

    /// <summary>The variables and their own columns that a column of the design is the product of.</summary>
    public (int Variable, int Column)[] Parts(int column)
    {
        int plain = Start(Variables.Length);
        if (column >= plain)
            return [.. Products[column - plain].SelectMany(Parts)];
        int variable = 0;
        for (; column >= Variables[variable].ColumnNames.Length; variable++)
            column -= Variables[variable].ColumnNames.Length;
        return [(variable, column)];
    }

    public string NameOf(int column) => string.Join(':', Parts(column).Select(part => Variables[part.Variable].ColumnNames[part.Column]));

    /// <summary>A column's name with value labels in place of codes.</summary>
    public string LabelOf(int column) => string.Join(':', Parts(column).Select(part => Variables[part.Variable] is FactorVariable factor
        ? $"{factor.Name}={factor.Labels[part.Column]}"
        : Variables[part.Variable].ColumnNames[part.Column]));

    /// <summary>
    /// Reads a table's covariates. Variables and offsets that <paramref name="isZero"/> picks are not read, and count as zero.
    /// </summary>
    public DesignRows Bind(Table data, Func<Expression, bool>? isZero = null) => new(this, data, isZero);
}

/// <summary>Learns one design from a model's formulas, which share their variables.</summary>
internal sealed class DesignBuilder(Table data, double[]? weights, List<Note> notes, RunContext run)
{
    private readonly List<Variable> variables = [];
    private readonly Dictionary<string, int> variableOfAtom = [];
    private readonly List<int[]> products = [];

    /// <summary>Returns the design, and for each formula the covariates that it asks for.</summary>
    public (CovariateDesign Design, Covariate[][] Covariates) Build(params Formula[] formulas)
    {
        foreach (var atom in formulas.SelectMany(formula => formula.Terms).SelectMany(term => term))
            Learn(atom);
        string[] offsets = [.. formulas.SelectMany(formula => formula.Offsets).Select(offset => offset.Text)];
        var plain = new CovariateDesign([.. variables], [], offsets);
        var present = formulas.SelectMany(formula => formula.Terms).Select(term => KeyOf(term.Select(VariableOf))).ToHashSet();
        Covariate[][] covariates = [.. formulas.Select(formula =>
            formula.Terms.SelectMany(term => Expand(term, plain, present)).DistinctBy(covariate => covariate.Index).ToArray())];
        return (plain with { Products = [.. products] }, covariates);
    }

    private static string KeyOf(IEnumerable<int> term) => string.Join(':', term.Order());

    private int VariableOf(Atom atom) => variableOfAtom[atom.Key];

    /// <summary>A text column is the same factor with factor() and without.</summary>
    private void Learn(Atom atom)
    {
        if (variableOfAtom.ContainsKey(atom.Key))
            return;
        var variable = Variable.Learn(atom, data, weights, notes, run);
        int known = variables.FindIndex(other => other.Name == variable.Name && other.ColumnNames.Intersect(variable.ColumnNames).Any());
        InputException.RefuseIf(
            known >= 0 && !(variables[known].Spans(variable) && variable.Spans(variables[known])),
            Code.DuplicateName,
            $"{atom.Text} differs from another term of the same kind in {variable.Name}. " +
                "Write it the same way everywhere, or copy the column with ⟦Let⟧.");
        if (known < 0)
            variables.Add(variable);
        else if (atom.Base is not null)
            variables[known] = variable;
        if (known < 0 && variable is FactorVariable { Levels: [var only] })
            notes.Add(new(Code.TermOmitted, $"{variable.Name} has one level only ({only}), so it has no coefficient."));
        variableOfAtom[atom.Key] = known < 0 ? variables.Count - 1 : known;
    }

    /// <summary>As in R and Stata, a factor keeps its reference level in an interaction whose other part is not itself a term.</summary>
    private IEnumerable<Covariate> Expand(Atom[] term, CovariateDesign plain, HashSet<string> present)
    {
        int[] members = [.. term.Select(VariableOf).Distinct()];
        List<int[]> combinations = [[]];
        foreach (int member in members)
        {
            bool dropsReference = members.Length == 1 || present.Contains(KeyOf(members.Except([member])));
            int start = plain.Start(member);
            int[] columns = [.. Enumerable.Range(0, variables[member].ColumnNames.Length)
                .Where(column => !(dropsReference && variables[member] is FactorVariable factor && column == factor.Reference))];
            Limits.Check(
                (long)combinations.Count * columns.Length,
                Limits.Parameters,
                $"The number of parameters in {Formula.TextOf(term)}",
                "Merge some levels.");
            combinations = [.. combinations.SelectMany(parts => columns.Select(column => (int[])[.. parts, start + column]))];
        }
        int width = plain.Width;
        foreach (int[] parts in combinations)
        {
            int product = parts.Length == 1 ? 0 : products.FindIndex(known => KeyOf(known) == KeyOf(parts));
            if (product < 0)
            {
                product = products.Count;
                products.Add(parts);
                Limits.Check(products.Count, Limits.Parameters, "The number of parameters in interactions", "Use fewer of them.");
            }
            yield return new(
                parts.Length == 1 ? parts[0] : width + product, string.Join(':', parts.Select(plain.NameOf)), Formula.TextOf(term));
        }
    }
}
