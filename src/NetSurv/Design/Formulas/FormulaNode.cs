using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>A node of a formula's syntax tree. Its text, parsed again, gives the same tree.</summary>
internal abstract record FormulaNode
{
    /// <summary>The node as a user would write it.</summary>
    public abstract string Text { get; }

    /// <summary>The same tree with each atom changed.</summary>
    public virtual FormulaNode Replace(Func<Atom, Atom> change) => this;
}

/// <summary>Terms between plus signs, in brackets: (a + b).</summary>
internal sealed record GroupNode(IReadOnlyList<FormulaNode> Parts) : FormulaNode
{
    public override string Text => $"({string.Join(" + ", Parts.Select(part => part.Text))})";

    public override FormulaNode Replace(Func<Atom, Atom> change) => new GroupNode([.. Parts.Select(part => part.Replace(change))]);
}

/// <summary>Main effects with their interactions: a*b, which is a + b + a:b.</summary>
internal sealed record CrossingNode(IReadOnlyList<FormulaNode> Parts) : FormulaNode
{
    public override string Text => string.Join('*', Parts.Select(part => part.Text));

    public override FormulaNode Replace(Func<Atom, Atom> change) => new CrossingNode([.. Parts.Select(part => part.Replace(change))]);
}

/// <summary>An interaction alone: a:b.</summary>
internal sealed record InteractionNode(IReadOnlyList<FormulaNode> Parts) : FormulaNode
{
    public override string Text => string.Join(':', Parts.Select(part => part.Text));

    public override FormulaNode Replace(Func<Atom, Atom> change) => new InteractionNode([.. Parts.Select(part => part.Replace(change))]);
}

/// <summary>An expression that is added to the linear predictor with coefficient 1.</summary>
internal sealed record OffsetNode(Expression Value) : FormulaNode
{
    public override string Text => $"offset({Value.Text})";
}
