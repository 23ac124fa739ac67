using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A cure model's H(b) - H(a).</summary>
internal sealed class CureIntervalHazard(CureModelForm form, Cohort cohort, DesignRows design) : IntervalHazard
{
    private const int Start = 0, End = 1;

    private readonly CureTile cure = new(form, design);
    private readonly Tile times = new(End + 1);

    public override void Load(ReadOnlySpan<int> rows, double[] parameters, Tile rises)
    {
        cure.Fill(rows, parameters);
        times.Resize(rows.Length);
        for (int i = 0; i < times[Start].Length; i++)
            (times.At(Start, i), times.At(End, i)) = cohort.Outcomes.Interval(rows[Math.Min(i, rows.Length - 1)]);

        for (int i = 0; i < times.Width; i++)
        {
            // H(0) is 0, so a start at time zero has no share. The end takes its place, to keep the logarithm finite.
            var model = cure.At(i);
            Lane start = times.Lanes(Start)[i], end = times.Lanes(End)[i];
            var isLate = Vector.GreaterThan(start, Lane.Zero);
            var atStart = model.At(Vector.Log(Vector.ConditionalSelect(isLate, start, end))).Cumulative;
            var rise = model.At(Vector.Log(end)).Cumulative - atStart * Vector.ConditionalSelect(isLate, Lane.One, Lane.Zero);
            rise.Store(cure.Results, i);
        }
        cure.Results.Lanes(0).CopyTo(rises.Lanes(0));
        for (int j = 0; j < parameters.Length; j++)
            cure.Derivative(j, rises.Lanes(1 + j));
    }

    public override void AddCurvature(ReadOnlySpan<double> weights, double[] lowerTriangle) =>
        cure.AddSecondDerivatives(MemoryMarshal.Cast<double, Lane>(weights), lowerTriangle);
}
