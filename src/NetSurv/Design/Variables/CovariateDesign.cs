using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>A column that a formula asks for.</summary>
/// <param name="Index">Its position among the design's columns.</param>
/// <param name="Name">Its name as a term: stage=2.</param>
/// <param name="Source">The formula's term that it belongs to, as written: factor(stage).</param>
internal sealed record Covariate(int Index, string Name, string Source)
{
    /// <summary>Its parts in order of name, without the columns of any basis: age:sex=2 for sex=2:age_rcs1.</summary>
    public string Stem { get; init; } = Name;

    /// <summary>Whether one of its parts is a column of a basis.</summary>
    public bool IsCurved { get; init; }

    /// <summary>Whether this main effect goes with a time-dependent one. A spline goes with any function of its variable.</summary>
    public bool IsMainEffectOf(Covariate effect) => Index == effect.Index || (IsCurved && Stem == effect.Stem);

    /// <summary>A variable may have two splines of one kind, but not where their coefficients would have the same names.</summary>
    public static Covariate[] RequireDistinctNames(IEnumerable<Covariate> covariates)
    {
        Covariate[] distinct = [.. covariates.DistinctBy(covariate => covariate.Index)];
        if (distinct.GroupBy(covariate => covariate.Name).FirstOrDefault(named => named.Count() > 1)?.ToArray() is [var one, var other, ..])
        {
            throw new InputException(
                Code.DuplicateName,
                $"{one.Source} and {other.Source} would both have a coefficient named {one.Name}. " +
                    "Write the term the same way everywhere, or copy the column with ⟦Let⟧.");
        }
        return distinct;
    }
}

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
    public int Start(int variable) => Variables.Take(variable).Sum(earlier => earlier.ColumnCount);

    /// <summary>The positions of a variable's columns.</summary>
    public int[] ColumnsOf(int variable) => [.. Enumerable.Range(Start(variable), Variables[variable].ColumnCount)];

    /// <summary>The variables and their own columns that a column of the design is the product of.</summary>
    public (int Variable, int Column)[] Parts(int column)
    {
        int plain = Start(Variables.Length);
        if (column >= plain)
            return [.. Products[column - plain].SelectMany(Parts)];
        int variable = 0;
        while (column >= Variables[variable].ColumnCount)
        {
            column -= Variables[variable].ColumnCount;
            variable++;
        }
        return [(variable, column)];
    }

    /// <summary>The variables that a column is the product of.</summary>
    public Variable[] VariablesOf(int column) => [.. Parts(column).Select(part => Variables[part.Variable])];

    public string NameOf(int column) => string.Join(':', Parts(column).Select(part => Variables[part.Variable].NameOf(part.Column)));

    /// <summary>A column's name with value labels in place of codes.</summary>
    public string LabelOf(int column) => string.Join(':', Parts(column).Select(part => Variables[part.Variable].LabelOf(part.Column)));

    /// <summary>
    /// Reads a table's covariates. Variables and offsets that <paramref name="isZero"/> picks are not read, and count as zero.
    /// </summary>
    public DesignRows Bind(Table data, Func<Expression, bool>? isZero = null) => new(this, data, isZero);
}
