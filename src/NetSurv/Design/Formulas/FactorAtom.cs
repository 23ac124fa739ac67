using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>factor(x) or factor(x, base=2): an indicator for each level but the reference.</summary>
/// <param name="Written">The atom as the user wrote it.</param>
/// <param name="Value">Gives each row's level.</param>
/// <param name="BaseLevel">The code or label of the reference level; null for the first.</param>
internal sealed record FactorAtom(string Written, Expression Value, string? BaseLevel = null) : Atom(Written, Value)
{
    public static FactorAtom Of(Expression value) => new($"factor({value.Text})", value);

    public static Atom Read(Call call)
    {
        var value = call.Variable(0);
        if (!call.Fits(positional: 1, "base"))
            throw call.Fault("Write factor(x) or factor(x, base=2).");
        string? baseLevel = call["base"] is { } given ? Syntax.Unquote(given.Text) : null;
        return new FactorAtom(call.Text, value, baseLevel);
    }

    public override Variable Learn(LearningRows rows) =>
        FactorVariable.Learn(NameIn(rows.Data), this, Value.Evaluate(rows.Data), BaseLevel);
}
