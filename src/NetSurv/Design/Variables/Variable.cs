using System.Numerics;
using System.Text.Json.Serialization;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>Writes a variable's columns into a tile, from its raw values.</summary>
internal delegate void Encoder(ReadOnlySpan<Lane> raw, Tile into, int first);

/// <summary>One variable of a formula, with all that was learnt from the data: its levels, knots or transform.</summary>
/// <param name="Name">What its columns are named after.</param>
/// <param name="Expression">Gives its raw value.</param>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(LinearVariable), "linear")]
[JsonDerivedType(typeof(FactorVariable), "factor")]
[JsonDerivedType(typeof(BasisVariable), "basis")]
internal abstract record Variable(string Name, string Expression)
{
    internal abstract string[] ColumnNames { get; }

    public static Variable Learn(Atom atom, Table data, double[]? weights, List<Note> notes, RunContext run)
    {
        var column = atom.Value.Evaluate(data);
        string name = NameOf(atom, data);
        return atom.Encoding switch
        {
            Encoding.Plain when column.Kind != ColumnKind.Text => new LinearVariable(name, atom.Value.Text),
            Encoding.Plain or Encoding.Factor => FactorVariable.Learn(name, atom, column),
            _ => new BasisVariable(
                name, atom.Value.Text, LearnBasis(atom, atom.Value.Expect(column, allowDates: true).Values, weights, notes, run)),
        };
    }

    public static string NameOf(Atom atom, Table data) =>
        atom.Value.IsColumn
            ? data[atom.Value.Name].Name
            : string.Concat(atom.Value.Text.Where(c => c != ' ' || atom.Value.Text.Contains('"')));

    public Expression Parse() => Expressions.Expression.Parse(Expression, "the covariate");

    /// <summary>Checks a column of raw values, some of which may be missing, and says how to encode them.</summary>
    public abstract Encoder Bind(Column raw, Table data);

    /// <summary>Whether it can make every column that the other can.</summary>
    public abstract bool Spans(Variable other);

    protected bool SameSource(Variable other) => Name.Equals(other.Name, StringComparison.OrdinalIgnoreCase);

    private static Basis LearnBasis(Atom atom, double[] values, double[]? weights, List<Note> notes, RunContext run)
    {
        if (atom.Encoding == Encoding.FractionalPolynomial)
            return FractionalPolynomial.Of(atom.Numbers!, ofLogarithm: false, atom.Text);
        if (atom.Numbers is { } given)
        {
            NumberList.RequireRising(given, $"The knots of {atom.Text}");
            Knots.CheckDf(given.Length - 1, $"{atom.Text}, whose knots include both boundaries,");
            return Orthogonalised.Over(new RestrictedCubic(given), values, weights, run);
        }
        var centiles = new Centiles(values, weights);
        InputException.RefuseIf(
            centiles.Min == centiles.Max, Code.TooLittleData,
            $"{atom.Text} needs values that vary, but all are {Words.Exact(centiles.Min)}.");
        double[] knots = Knots.Merge(centiles.Min, centiles.At(Knots.ExactCentiles(atom.Df)), centiles.Max, atom.Text, notes);
        return Orthogonalised.Over(new RestrictedCubic(knots), values, weights, run);
    }
}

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

internal sealed record BasisVariable(string Name, string Expression, Basis Basis) : Variable(Name, Expression)
{
    internal override string[] ColumnNames => [.. Enumerable.Range(0, Basis.Count).Select(j => $"{Name}_{Basis.Suffix(j)}")];

    public override Encoder Bind(Column raw, Table data)
    {
        Parse().Expect(raw, allowDates: true);
        if (Basis is FractionalPolynomial && Array.FindIndex(raw.Values, value => value <= 0) is >= 0 and int row)
        {
            throw new InputException(
                Code.InvalidValue,
                $"{data.Locate(row)}: fp() needs values above 0, but {Name} is {Words.Exact(raw.Values[row])}. " +
                    $"Shift it, as in fp({Expression} + 1, ...).");
        }

        return (values, into, first) => Basis.Evaluate(values, into, null, first);
    }

    public override bool Spans(Variable other) =>
        SameSource(other) && other is not FactorVariable
            && Basis.Spans(other is BasisVariable smaller ? smaller.Basis : new TruncatedPowers(1, []));
}

/// <summary>One indicator for every level; the terms of a model leave out the reference.</summary>
/// <param name="Name">What its columns are named after.</param>
/// <param name="Expression">Gives its raw value.</param>
/// <param name="Levels">The codes or texts, in order.</param>
/// <param name="Labels">What people are shown for each.</param>
/// <param name="Reference">The position of the reference level.</param>
internal sealed record FactorVariable(string Name, string Expression, string[] Levels, string[] Labels, int Reference)
    : Variable(Name, Expression)
{
    internal override string[] ColumnNames => [.. Levels.Select(level => $"{Name}={level}")];

    public static FactorVariable Learn(string name, Atom atom, Column column)
    {
        double[] values = column.Distinct(Limits.FactorLevels);
        InputException.RefuseIf(
            values.Length > Limits.FactorLevels,
            Code.TooLarge,
            $"{name} has more than {Limits.FactorLevels} levels, the limit for a factor. An identifier is no covariate (see ⟦Cluster⟧); " +
            "enter a measurement without factor(), or group it with cut().");
        string[] levels = [.. values.Select(column.Format)], labels = [.. values.Select(column.Display)];
        string? wanted = atom.Base is null ? null : Syntax.Unquote(atom.Base);
        int reference = wanted is null ? 0 : levels.Contains(wanted) ? Array.IndexOf(levels, wanted) : Array.IndexOf(labels, wanted);
        InputException.RefuseIf(
            reference < 0, Code.UnknownLevel, $"{atom.Text}: there is no level {wanted}. The levels are {Words.List(levels)}.");
        return new(name, atom.Value.Text, levels, labels, reference);
    }

    /// <summary>The value that this column stores for each level; NaN for a level that it lacks.</summary>
    public double[] StoredValues(Column raw, Table data)
    {
        var stored = new double[Levels.Length];
        Array.Fill(stored, double.NaN);
        foreach (double value in raw.Distinct(Levels.Length))
        {
            int level = Array.IndexOf(Levels, raw.Format(value));
            if (level < 0)
            {
                throw new InputException(
                    Code.UnknownLevel,
                    $"{data.Locate(Array.IndexOf(raw.Values, value))}: the model has no level {raw.Format(value)} of {Name}. " +
                        $"Its levels are {Words.List(Levels)}.");
            }
            stored[level] = value;
        }
        return stored;
    }

    public override Encoder Bind(Column raw, Table data)
    {
        double[] stored = StoredValues(raw, data);
        return (values, into, first) =>
        {
            for (int level = 0; level < stored.Length; level++)
            {
                var (code, one) = (new Lane(stored[level]), Lane.One);
                var indicator = into.Lanes(first + level)[..values.Length];
                for (int i = 0; i < values.Length; i++)
                    indicator[i] = Vector.AsVectorDouble(Vector.Equals(values[i], code)) & one;
            }
        };
    }

    /// <summary>A factor can make any function of its own column.</summary>
    public override bool Spans(Variable other) => SameSource(other);
}
