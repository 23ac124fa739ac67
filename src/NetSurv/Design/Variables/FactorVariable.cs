using System.Numerics;
using NetSurv.Data;

namespace NetSurv.Design;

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

    internal override int ColumnCount => Levels.Length;

    public static FactorVariable Learn(string name, Atom atom, Column column, string? baseLevel)
    {
        double[] values = column.Distinct(Limits.FactorLevels);
        InputException.RefuseIf(
            values.Length > Limits.FactorLevels,
            Code.TooLarge,
            $"{name} has more than {Limits.FactorLevels} levels, the limit for a factor. " +
                "An identifier is not a covariate (see ⟦Cluster⟧); " +
            "enter a measurement without factor(), or group it with cut().");
        string[] levels = [.. values.Select(column.Format)];
        string[] labels = [.. values.Select(column.Display)];
        int reference = baseLevel is null ? 0 : Array.IndexOf(levels.Contains(baseLevel) ? levels : labels, baseLevel);
        InputException.RefuseIf(
            reference < 0, Code.UnknownLevel, $"{atom.Text}: there is no level {baseLevel}. The levels are {Words.List(levels)}.");
        return new(name, atom.Value.Text, levels, labels, reference);
    }

    public override string NameOf(int column) => $"{Name}={Levels[column]}";

    public override string LabelOf(int column) => $"{Name}={Labels[column]}";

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
                var code = new Lane(stored[level]);
                var indicator = into.Lanes(first + level)[..values.Length];
                for (int i = 0; i < values.Length; i++)
                    indicator[i] = Vector.AsVectorDouble(Vector.Equals(values[i], code)) & Lane.One;
            }
        };
    }

    /// <summary>A factor can make any function of its own column.</summary>
    public override bool Spans(Variable other) => SameSource(other);
}
