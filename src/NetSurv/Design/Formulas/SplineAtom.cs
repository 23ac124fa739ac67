using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

internal enum SplineKind
{
    /// <summary>rcs: a restricted cubic spline, orthogonalised over the rows.</summary>
    RestrictedCubic,

    /// <summary>ns: the same functions, in stpm3's basis.</summary>
    Natural,

    /// <summary>bs: B-splines.</summary>
    BSpline,
}

/// <summary>A regression spline: rcs(x, 4), ns(x, knots=(0, 7, 11, 40)) or bs(x, 3, degree=2, winsor=(2, 98)).</summary>
/// <param name="Written">The atom as the user wrote it.</param>
/// <param name="Value">Gives the variable's raw values.</param>
/// <param name="Kind">Its basis.</param>
internal sealed record SplineAtom(string Written, Expression Value, SplineKind Kind) : Atom(Written, Value)
{
    private const int Cubic = 3;
    private const int HighestDegree = 10;

    /// <summary>The number of pieces between knots at even centiles, unless the knots are given.</summary>
    private int Pieces { get; init; }

    /// <summary>All the knots, boundaries included, where the user chose them.</summary>
    private double[]? GivenKnots { get; init; }

    private int Degree { get; init; }

    /// <summary>The two centiles to which the values are clamped; null to leave them as they are.</summary>
    private double[]? WinsorCentiles { get; init; }

    public static Atom Read(Call call, SplineKind kind)
    {
        var atom = new SplineAtom(call.Text, call.Variable(0), kind) { Degree = ReadDegree(call), WinsorCentiles = ReadWinsor(call) };
        string[] optional = kind == SplineKind.BSpline ? ["winsor", "degree"] : ["winsor"];

        // A natural spline has one column for each piece. A B-spline has degree - 1 more.
        int furtherColumns = kind == SplineKind.BSpline ? atom.Degree - 1 : 0;
        if (call.Fits(positional: 1, ["knots", .. optional]) && call["knots"] is { IsTuple: true } given)
        {
            double[] knots = given.Numbers();
            NumberList.RequireRising(knots, $"The knots of {call.Text}");
            Knots.CheckDf(knots.Length - 1, $"{call.Text}, whose knots include both boundaries,");
            return atom with { GivenKnots = knots };
        }

        var namedDf = call.Fits(positional: 1, ["df", .. optional]) ? call["df"] : null;
        var df = call.Fits(positional: 2, optional) ? call.Positional[1] : namedDf;
        if (df is null)
        {
            throw call.Fault(
                $"Write {call.Name}(x, 4) or {call.Name}(x, knots=(0, 7, 11, 40)), and if you wish " +
                $"{(kind == SplineKind.BSpline ? "degree=2 or " : "")}winsor=(2, 98).");
        }
        int pieces = Knots.CheckDf(df.Number(), call.Text) - furtherColumns;
        return pieces >= 1
            ? atom with { Pieces = pieces }
            : throw call.Fault(
                $"A B-spline of degree {atom.Degree} has at least {atom.Degree} degrees of freedom. Give more, or a lower degree=.");
    }

    public override Variable Learn(LearningRows rows)
    {
        double[] values = Numbers(rows);
        if (WinsorCentiles is null)
            return new BasisVariable(NameIn(rows.Data), Value.Text, BasisOver(values, rows));

        double[] range = new Centiles(values, rows.Weights).At(WinsorCentiles);
        InputException.RefuseIf(
            range[0] == range[1],
            Code.TooLittleData,
            $"{Text} needs values that vary between its two centiles, but both are {Words.Exact(range[0])}.");
        var inner = BasisOver(Array.ConvertAll(values, value => Math.Clamp(value, range[0], range[1])), rows);
        return new BasisVariable(NameIn(rows.Data), Value.Text, new Winsorised(range[0], range[1], inner));
    }

    private static int ReadDegree(Call call)
    {
        double degree = call["degree"]?.Number() ?? Cubic;
        return double.IsInteger(degree) && degree is >= 1 and <= HighestDegree
            ? (int)degree
            : throw call.Fault($"The degree must be a whole number from 1 to {HighestDegree}.");
    }

    private static double[]? ReadWinsor(Call call) => call["winsor"]?.Numbers() switch
    {
        null => null,
        [>= 0 and var lower, <= 100 and var upper] when lower < upper && upper > 1 => [lower, upper],
        _ => throw call.Fault("winsor= takes two centiles in percent, in rising order, as in winsor=(2, 98)."),
    };

    private Basis BasisOver(double[] values, LearningRows rows)
    {
        double[] knots = GivenKnots ?? KnotsAtCentiles(values, rows);
        return Kind switch
        {
            SplineKind.Natural => new NaturalSpline(knots),
            SplineKind.BSpline => new BSpline(Degree, knots),
            _ => Orthogonalised.Over(new RestrictedCubic(knots), values, rows.Weights, rows.Run),
        };
    }

    private double[] KnotsAtCentiles(double[] values, LearningRows rows)
    {
        var centiles = new Centiles(values, rows.Weights);
        InputException.RefuseIf(
            centiles.Min == centiles.Max, Code.TooLittleData, $"{Text} needs values that vary, but all are {Words.Exact(centiles.Min)}.");
        return Knots.Merge(centiles.Min, centiles.At(Knots.ExactCentiles(Pieces)), centiles.Max, Text, rows.Notes);
    }
}
