using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>Writes a variable's columns into a tile, from its raw values.</summary>
internal delegate void Encoder(ReadOnlySpan<Lane> raw, Tile into, int first);

/// <summary>One variable of a formula, with all that was learnt from the data: its levels, knots or transform.</summary>
/// <param name="Name">What its columns are named after.</param>
/// <param name="Expression">Gives its raw value.</param>
internal abstract record Variable(string Name, string Expression)
{
    internal abstract string[] ColumnNames { get; }

    internal virtual int ColumnCount => ColumnNames.Length;

    public virtual string NameOf(int column) => ColumnNames[column];

    /// <summary>What an expression's columns are named after: the column as the data spell it, or the expression without spaces.</summary>
    public static string NameOf(Expression value, Table data)
    {
        if (value.IsColumn)
            return data[value.Name].Name;
        return value.Text.Contains('"') ? value.Text : value.Text.Replace(" ", "");
    }

    /// <summary>A column's name with a value label in place of a code.</summary>
    public virtual string LabelOf(int column) => ColumnNames[column];

    public Expression Parse() => Expressions.Expression.Parse(Expression, "the covariate");

    /// <summary>Checks a column of raw values, some of which may be missing, and says how to encode them.</summary>
    public abstract Encoder Bind(Column raw, Table data);

    /// <summary>Whether it can make every column that the other can.</summary>
    public abstract bool Spans(Variable other);

    protected bool SameSource(Variable other) => Name.Equals(other.Name, StringComparison.OrdinalIgnoreCase);
}

/// <summary>A number or date that enters as it is.</summary>
internal sealed record LinearVariable(string Name, string Expression) : Variable(Name, Expression)
{
    internal override string[] ColumnNames => [Name];

    public override Encoder Bind(Column raw, Table data)
    {
        Parse().Expect(raw, allowDates: true);
        return (values, into, first) => values.CopyTo(into.Lanes(first));
    }

    public override bool Spans(Variable other) => other is LinearVariable && SameSource(other);
}
