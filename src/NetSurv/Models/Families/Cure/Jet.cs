using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A vector of values with their first and second derivatives in three variables A, B and C. The operators carry the derivatives along,
/// so a formula is written once, for its value.
/// </summary>
internal readonly record struct Jet(Lane Value, Lane A, Lane B, Lane C, Lane AA, Lane BA, Lane BB, Lane CA, Lane CB, Lane CC)
{
    /// <summary>The columns of a tile that holds all of a jet, and of one that holds it without the second derivatives.</summary>
    public const int Columns = 10, FirstOrderColumns = 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(in Jet x, in Jet y) => new(
        x.Value + y.Value, x.A + y.A, x.B + y.B, x.C + y.C, x.AA + y.AA, x.BA + y.BA, x.BB + y.BB, x.CA + y.CA, x.CB + y.CB, x.CC + y.CC);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator -(in Jet x, in Jet y) => new(
        x.Value - y.Value, x.A - y.A, x.B - y.B, x.C - y.C, x.AA - y.AA, x.BA - y.BA, x.BB - y.BB, x.CA - y.CA, x.CB - y.CB, x.CC - y.CC);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(in Jet x, Lane k) =>
        new(k * x.Value, k * x.A, k * x.B, k * x.C, k * x.AA, k * x.BA, k * x.BB, k * x.CA, k * x.CB, k * x.CC);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(in Jet x, in Jet y) => new(
        x.Value * y.Value,
        x.A * y.Value + x.Value * y.A,
        x.B * y.Value + x.Value * y.B,
        x.C * y.Value + x.Value * y.C,
        x.AA * y.Value + x.A * y.A + x.A * y.A + x.Value * y.AA,
        x.BA * y.Value + x.B * y.A + x.A * y.B + x.Value * y.BA,
        x.BB * y.Value + x.B * y.B + x.B * y.B + x.Value * y.BB,
        x.CA * y.Value + x.C * y.A + x.A * y.C + x.Value * y.CA,
        x.CB * y.Value + x.C * y.B + x.B * y.C + x.Value * y.CB,
        x.CC * y.Value + x.C * y.C + x.C * y.C + x.Value * y.CC);

    /// <summary>Where <see cref="Store"/> puts the derivative in a variable, counted from 0 for A.</summary>
    public static int FirstColumn(int variable) => 1 + variable;

    /// <summary>Where it puts the second derivative in two variables, of which the first is not before the second.</summary>
    public static int SecondColumn(int variable, int earlier) => FirstOrderColumns + variable * (variable + 1) / 2 + earlier;

    /// <summary>A function of this, from the function's value and first two derivatives here: the chain rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Jet Through(Lane value, Lane first, Lane second) => new(
        value,
        first * A,
        first * B,
        first * C,
        first * AA + second * A * A,
        first * BA + second * B * A,
        first * BB + second * B * B,
        first * CA + second * C * A,
        first * CB + second * C * B,
        first * CC + second * C * C);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Jet Exp()
    {
        Lane value = Vector.Exp(Value);
        return Through(value, value, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Jet Log()
    {
        Lane inverse = Lane.One / Value;
        return Through(Vector.Log(Value), inverse, -inverse * inverse);
    }

    /// <summary>Writes the values and the derivatives at one position of a tile's columns.</summary>
    public void Store(Tile tile, int position)
    {
        ReadOnlySpan<Lane> parts = [Value, A, B, C, AA, BA, BB, CA, CB, CC];
        for (int column = 0; column < tile.Columns; column++)
            tile.Lanes(column)[position] = parts[column];
    }
}
