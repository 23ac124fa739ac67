using System.Text;
using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>The rows from which a design learns its levels, knots and transforms.</summary>
/// <param name="Data">Their columns.</param>
/// <param name="Weights">Their weights; null if each counts once.</param>
/// <param name="Notes">Takes what the user should know of the choices made.</param>
/// <param name="Run">Threads and cancellation.</param>
internal sealed record LearningRows(Table Data, double[]? Weights, List<Note> Notes, RunContext Run);

/// <summary>A leaf of a formula: one variable, and the way in which it becomes columns.</summary>
/// <param name="Written">The atom as the user wrote it.</param>
/// <param name="Value">Gives the variable's raw values.</param>
internal abstract record Atom(string Written, Expression Value) : FormulaNode
{
    public sealed override string Text => Written;

    /// <summary>
    /// Equal for two atoms that differ only in spaces, backticks and letter case. Spaces matter within a name or a text, and
    /// case within a text.
    /// </summary>
    public string Key
    {
        get
        {
            var key = new StringBuilder();
            char? quote = null;
            foreach (char c in Written)
            {
                if (c == quote)
                    quote = null;
                else if (quote is null && c is '`' or '"' or '\'')
                    quote = c;
                if (c != '`' && (quote is not null || !char.IsWhiteSpace(c)))
                    key.Append(quote is null or '`' ? char.ToUpperInvariant(c) : c);
            }
            return key.ToString();
        }
    }

    public sealed override FormulaNode Replace(Func<Atom, Atom> change) => change(this);

    /// <summary>Learns the variable's levels, knots or transform.</summary>
    public abstract Variable Learn(LearningRows rows);

    /// <summary>What its columns are named after.</summary>
    public string NameIn(Table data) => Variable.NameOf(Value, data);

    /// <summary>The raw values, which must be numbers or dates.</summary>
    protected double[] Numbers(LearningRows rows) => Value.NumbersOrDates(rows.Data).Values;
}

/// <summary>A column or expression by itself: a factor if it is text, and else one linear term.</summary>
internal sealed record PlainAtom(string Written, Expression Value) : Atom(Written, Value)
{
    /// <summary>I(expression), which keeps arithmetic from being read as a formula.</summary>
    public static Atom ReadProtected(Call call) =>
        call.Fits(positional: 1) ? new PlainAtom(call.Text, call.Variable(0)) : throw call.Fault("Write I(expression).");

    public override Variable Learn(LearningRows rows)
    {
        var column = Value.Evaluate(rows.Data);
        return column.Kind == ColumnKind.Text
            ? FactorVariable.Learn(NameIn(rows.Data), this, column, baseLevel: null)
            : new LinearVariable(NameIn(rows.Data), Value.Text);
    }
}
