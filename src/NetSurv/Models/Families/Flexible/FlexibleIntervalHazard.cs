using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;
using static NetSurv.Models.ScaleRules;

namespace NetSurv.Models;

/// <summary>
/// A flexible model's H(b) - H(a), on any scale. H is a function of the predictor e = X b, with derivatives u and u1 in it, so its
/// gradient is u X and its second derivatives are u1 X'X. On H and its derivatives, d/d(ln theta) acts as d/de - 1.
/// </summary>
internal sealed class FlexibleIntervalHazard(FlexibleForm form, Cohort cohort, DesignRows design) : IntervalHazard
{
    private readonly Edge start = new(form, design);
    private readonly Edge end = new(form, design);
    private readonly Tile offsetCurvature = new(1);

    public override void Load(ReadOnlySpan<int> rows, double[] parameters, Tile rises)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            // H(0) is 0, so a start at time zero has no share. Any time serves to keep its terms finite.
            var interval = cohort.Outcomes.Interval(rows[i]);
            bool fromZero = interval.Start == 0;
            start.Set(i, fromZero ? interval.End : interval.Start, sign: fromZero ? 0 : -1);
            end.Set(i, interval.End, sign: 1);
        }
        for (int column = 0; column < rises.Columns; column++)
            rises[column].Clear();
        start.AddRise(rows, parameters, rises);
        end.AddRise(rows, parameters, rises);
    }

    public override void AddCurvature(ReadOnlySpan<double> weights, double[] lowerTriangle)
    {
        start.AddCurvature(MemoryMarshal.Cast<double, Lane>(weights), lowerTriangle);
        end.AddCurvature(MemoryMarshal.Cast<double, Lane>(weights), lowerTriangle);
    }

    public override ReadOnlySpan<Lane> OffsetCurvature(int parameter, Tile rises)
    {
        var sum = offsetCurvature.Resize(rises.Count).Lanes(0);
        sum.Clear();
        start.AddOffsetCurvature(parameter, sum);
        end.AddOffsetCurvature(parameter, sum);
        return sum;
    }

    /// <summary>One end of each interval in a tile. Its H and derivatives are kept with the sign that they have in the rise.</summary>
    private sealed class Edge(FlexibleForm form, DesignRows design)
    {
        private const int Time = Columns, Sign = Columns + 1, Scratch = Columns + 2;

        private readonly ScaleKernel applyScale = form.Rules.Apply;
        private readonly TermTile terms = new(form.Terms);
        private readonly Tile work = new(Scratch + 1);
        private readonly Tile weighted = new(form.Terms.Count);
        private readonly int count = form.Terms.Count;

        public void Set(int position, double time, double sign)
        {
            work.At(Time, position) = time;
            work.At(Sign, position) = sign;
        }

        public void AddRise(ReadOnlySpan<int> rows, double[] parameters, Tile rises)
        {
            work.Resize(rows.Length);
            work[Time][rows.Length..].Fill(1);
            work[Sign][rows.Length..].Clear();
            foreach (ref var time in work.Lanes(Time))
                time = Vector.Log(time);
            terms.FillAt(design, rows, work[Time][..rows.Length]);
            terms.Predictor(parameters, work.Lanes(Linear));
            applyScale(work, form.ThetaAt(parameters));
            foreach (int column in (ReadOnlySpan<int>)[Cumulative, First, Second])
                Lanes.Multiply(work.Lanes(column), work.Lanes(column), work.Lanes(Sign));

            Lanes.AddScaled(rises.Lanes(0), 1, work.Lanes(Cumulative));
            for (int j = 0; j < count; j++)
                Lanes.AddProduct(rises.Lanes(1 + j), work.Lanes(First), terms.Values.Lanes(terms.Columns[j]));
            if (!form.EstimatesTheta)
                return;
            Lanes.AddScaled(rises.Lanes(1 + count), 1, work.Lanes(First));
            Lanes.AddScaled(rises.Lanes(1 + count), -1, work.Lanes(Cumulative));
        }

        /// <summary>u1 X for a term, and u1 - u for ln theta.</summary>
        public void AddOffsetCurvature(int parameter, Span<Lane> sum)
        {
            if (parameter < count)
            {
                Lanes.AddProduct(sum, work.Lanes(Second), terms.Values.Lanes(terms.Columns[parameter]));
                return;
            }
            Lanes.AddScaled(sum, 1, work.Lanes(Second));
            Lanes.AddScaled(sum, -1, work.Lanes(First));
        }

        public void AddCurvature(ReadOnlySpan<Lane> weights, double[] lowerTriangle)
        {
            int size = count + (form.EstimatesTheta ? 1 : 0);
            Span<Lane> h = work.Lanes(Cumulative), u = work.Lanes(First), u1 = work.Lanes(Second), factor = work.Lanes(Scratch);
            weighted.Resize(work.Count);
            Lanes.Multiply(factor, weights, u1);
            for (int j = 0; j < count; j++)
                Lanes.Multiply(weighted.Lanes(j), factor, terms.Values.Lanes(terms.Columns[j]));
            Lanes.AddCrossProducts(terms.Values, terms.Columns, weighted, lowerTriangle, size);
            if (!form.EstimatesTheta)
                return;

            var thetaRow = lowerTriangle.AsSpan(count * size, size);
            for (int i = 0; i < factor.Length; i++)
            {
                factor[i] = weights[i] * (u1[i] - u[i]);
                thetaRow[count] += Vector.Sum(weights[i] * (u1[i] - 2 * u[i] + h[i]));
            }
            for (int j = 0; j < count; j++)
                thetaRow[j] += Lanes.Dot(factor, terms.Values.Lanes(terms.Columns[j]));
        }
    }
}
