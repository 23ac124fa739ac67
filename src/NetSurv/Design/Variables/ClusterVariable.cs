using System.Runtime.InteropServices;
using NetSurv.Data;

namespace NetSurv.Design;

/// <summary>
/// The clusters of a random effect. A row that names none is in a typical cluster, whose effect is zero.
/// A model's largest random effect is diagonal: it has no terms, its one column holds the cluster's number counted from 1,
/// and its effects join the offset. Any other has an indicator column, and a term, for each cluster.
/// </summary>
/// <param name="Name">What its columns are named after.</param>
/// <param name="Expression">Gives its raw value.</param>
/// <param name="Levels">The codes or texts, in order.</param>
/// <param name="Labels">What people are shown for each.</param>
/// <param name="Effects">
/// Each cluster's effect if it is diagonal, and else empty. A fit makes a variable of its own, and rewrites these between evaluations.
/// </param>
internal sealed record ClusterVariable(string Name, string Expression, string[] Levels, string[] Labels, double[] Effects)
    : Variable(Name, Expression)
{
    private readonly Dictionary<string, int> positionOfLevel = Levels.Index().ToDictionary(level => level.Item, level => level.Index);

    public bool IsDiagonal => Effects.Length > 0;

    internal override string[] ColumnNames => IsDiagonal ? [$"re({Name})"] : [.. Levels.Select(level => $"{Name}={level}")];

    /// <summary>Each row's position among the levels; -1 where it has no value.</summary>
    public int[] ClustersOf(Column raw, Table data) => Array.ConvertAll(raw.Values, Finder(raw, data).Invoke);

    public Groups Group(Table data) => new(ClustersOf(Parse().Evaluate(data), data), Levels.Length);

    /// <summary>Writes the indicators. The column of a diagonal one is written by <see cref="DesignRows"/>.</summary>
    public override Encoder Bind(Column raw, Table data)
    {
        var find = Finder(raw, data);
        return (lanes, into, first) =>
        {
            var values = MemoryMarshal.Cast<Lane, double>(lanes);
            for (int level = 0; level < Levels.Length; level++)
                into[first + level].Clear();
            for (int row = 0; row < values.Length; row++)
            {
                int level = find(values[row]);
                if (level >= 0)
                    into.At(first + level, row) = 1;
            }
        };
    }

    public override bool Spans(Variable other) => other is ClusterVariable && SameSource(other);

    private Func<double, int> Finder(Column raw, Table data)
    {
        var present = new Levels(raw.Distinct());
        int[] positions = Array.ConvertAll(present.Values, value => positionOfLevel.GetValueOrDefault(raw.Format(value), -1));
        int unknown = Array.IndexOf(positions, -1);
        if (unknown >= 0)
        {
            double value = present.Values[unknown];
            throw new InputException(
                Code.UnknownLevel,
                $"{data.Locate(Array.IndexOf(raw.Values, value))}: the model has no cluster {raw.Format(value)} of {Name}. " +
                $"Its clusters are {Words.List(Levels)}. For a typical cluster, leave {Name} out.");
        }
        return value => present.IndexOf(value) is >= 0 and int index ? positions[index] : -1;
    }
}
