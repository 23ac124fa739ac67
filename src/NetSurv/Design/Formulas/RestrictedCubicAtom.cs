using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>rcs(x, 4) or rcs(x, knots=(0, 7, 11, 40)): a restricted cubic spline, orthogonalised over the rows.</summary>
/// <param name="Written">The atom as the user wrote it.</param>
/// <param name="Value">Gives the variable's raw values.</param>
/// <param name="Df">The degrees of freedom, where the knots are to lie at centiles.</param>
/// <param name="GivenKnots">All the knots, boundaries included, where the user chose them.</param>
internal sealed record RestrictedCubicAtom(string Written, Expression Value, int Df, double[]? GivenKnots) : Atom(Written, Value)
{
    public static Atom Read(Call call)
    {
        var value = call.Variable(0);
        if (call.Fits(positional: 1, "knots") && call["knots"] is { IsTuple: true } knots)
            return new RestrictedCubicAtom(call.Text, value, 0, knots.Numbers());

        var df = call.Fits(positional: 2) ? call.Positional[1] : call.Fits(positional: 1, "df") ? call["df"] : null;
        return df is null
            ? throw call.Fault("Write rcs(x, 4) or rcs(x, knots=(0, 7, 11, 40)).")
            : new RestrictedCubicAtom(call.Text, value, Knots.CheckDf(df.Number(), call.Text), null);
    }

    public override Variable Learn(LearningRows rows)
    {
        double[] values = Numbers(rows);
        double[] knots = GivenKnots is null ? KnotsAtCentiles(values, rows) : CheckedKnots(GivenKnots);
        var basis = Orthogonalised.Over(new RestrictedCubic(knots), values, rows.Weights, rows.Run);
        return new BasisVariable(NameIn(rows.Data), Value.Text, basis);
    }

    private double[] CheckedKnots(double[] knots)
    {
        NumberList.RequireRising(knots, $"The knots of {Text}");
        Knots.CheckDf(knots.Length - 1, $"{Text}, whose knots include both boundaries,");
        return knots;
    }

    private double[] KnotsAtCentiles(double[] values, LearningRows rows)
    {
        var centiles = new Centiles(values, rows.Weights);
        InputException.RefuseIf(
            centiles.Min == centiles.Max, Code.TooLittleData, $"{Text} needs values that vary, but all are {Words.Exact(centiles.Min)}.");
        return Knots.Merge(centiles.Min, centiles.At(Knots.ExactCentiles(Df)), centiles.Max, Text, rows.Notes);
    }
}
