using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>fp(x, -1, 2): a fractional polynomial. Without powers it can only be given to a selection, which searches for them.</summary>
internal sealed record FractionalPolynomialAtom(string Written, Expression Value, double[] Powers) : Atom(Written, Value)
{
    public static Atom Read(Call call)
    {
        var value = call.Variable(0);
        return call.Fits(call.Positional.Count)
            ? new FractionalPolynomialAtom(call.Text, value, [.. call.Positional.Skip(1).Select(power => power.Number())])
            : throw call.Fault("Write fp(x, -1, 2).");
    }

    /// <summary>The same variable with other powers.</summary>
    public FractionalPolynomialAtom WithPowers(double[] powers) =>
        new($"fp({Value.Text},{string.Join(',', powers.Select(Words.Exact))})", Value, powers);

    public override Variable Learn(LearningRows rows)
    {
        Numbers(rows);
        return new BasisVariable(NameIn(rows.Data), Value.Text, FractionalPolynomial.Of(Powers, ofLogarithm: false, Text));
    }
}
