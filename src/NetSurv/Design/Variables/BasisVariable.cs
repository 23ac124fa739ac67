using NetSurv.Data;

namespace NetSurv.Design;

/// <summary>A variable whose columns are the functions of a basis, such as a spline.</summary>
internal sealed record BasisVariable(string Name, string Expression, Basis Basis) : Variable(Name, Expression)
{
    internal override string[] ColumnNames => [.. Enumerable.Range(0, Basis.Count).Select(j => $"{Name}_{Basis.Suffix(j)}")];

    public override Encoder Bind(Column raw, Table data)
    {
        Parse().Expect(raw, allowDates: true);
        int row = Basis is FractionalPolynomial ? Array.FindIndex(raw.Values, value => value <= 0) : -1;
        if (row >= 0)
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
