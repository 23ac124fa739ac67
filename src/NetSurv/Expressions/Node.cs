using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>A node of an expression's tree. A constant evaluates to a column of one value.</summary>
internal abstract class Node
{
    public virtual int Depth => 1;

    public abstract Column Evaluate(Table table);

    public virtual IEnumerable<string> ColumnNames() => [];

    /// <summary>The columns whose numbers count as amounts: not those that are only tested for a code, or read by number().</summary>
    public virtual IEnumerable<string> AmountNames() => ColumnNames();

    /// <summary>The constants that columns are tested for, here and below.</summary>
    public virtual IEnumerable<SoughtValue> SoughtValues() => [];
}

internal sealed class ColumnNode(string name) : Node
{
    public string Name => name;

    public override Column Evaluate(Table table) => table[name];

    public override IEnumerable<string> ColumnNames() => [name];
}

internal sealed class ConstantNode(Column value) : Node
{
    public Column Value => value;

    public override Column Evaluate(Table table) => value;
}

/// <summary>An operator or a function applied to its arguments.</summary>
internal sealed class CallNode(Func<Operand[], Column> apply, params Node[] arguments) : Node
{
    /// <summary>For a test of equality, the constants that it compares a column with.</summary>
    public IReadOnlyList<SoughtValue> Sought { get; init; } = [];

    /// <summary>Whether it takes its arguments as codes, so that their size does not matter.</summary>
    public bool TakesCodes { get; init; }

    public override int Depth { get; } = 1 + arguments.Max(argument => argument.Depth);

    public override Column Evaluate(Table table) => apply([.. arguments.Select(argument => new Operand(argument.Evaluate(table)))]);

    public override IEnumerable<string> ColumnNames() => [.. arguments.SelectMany(argument => argument.ColumnNames())];

    public override IEnumerable<string> AmountNames() => TakesCodes ? [] : [.. arguments.SelectMany(argument => argument.AmountNames())];

    public override IEnumerable<SoughtValue> SoughtValues() => [.. Sought, .. arguments.SelectMany(argument => argument.SoughtValues())];
}
