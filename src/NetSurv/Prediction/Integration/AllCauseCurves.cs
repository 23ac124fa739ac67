using System.Numerics;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>The mean over subjects of all-cause survival A = S* R, of expected survival S*, and of their integrals.</summary>
internal static class AllCauseCurves
{
    /// <summary>S*, at rising times.</summary>
    public static Curve Expected(LifeLine line, double[] times)
    {
        var survival = Curve.Zeros([], times.Length);
        double cumulative = 0;
        for (int i = 0; i < times.Length; i++)
        {
            cumulative += line.CumulativeHazard(i == 0 ? 0 : times[i - 1], times[i]);
            survival.Tile.At(0, i) = Math.Exp(-cumulative);
        }
        return survival;
    }

    /// <summary>A, at rising times.</summary>
    public static Curve Alive(RowCurves curves, double[] times)
    {
        if (curves is MeanCurves mean)
            return mean.Sum(SurvivalSums.AtEach(times, (lines, weights) => FillExpected(lines, times, weights))).Survival;
        var expected = Expected(((SubjectCurves)curves).Line!.Value, times);
        return Mesh.WeightSurvival(curves.CumulativeHazard(times), expected.Tile).Slice(0, times.Length);
    }

    /// <summary>The integrals of A h*, from the given time to each point.</summary>
    public static Curve OtherDeaths(QuantityInput input) => Integrals(input, timesRate: true).OfAlive;

    /// <summary>The integrals of A, from the given time to each point.</summary>
    public static Curve YearsLived(QuantityInput input) => Integrals(input, timesRate: false).OfAlive;

    /// <summary>
    /// The years lived, and those that would be if the disease took no more from the given time g: R(g) times the integral of S*.
    /// </summary>
    public static (Curve Lived, Curve WithoutDisease) YearsWithAndWithoutDisease(QuantityInput input)
    {
        var (lived, expected) = Integrals(input, timesRate: false);
        if (input.Given == 0 && expected is { } found)
            return (lived, found);
        return (lived, input.Curves.Mean(subject =>
        {
            var years = ExpectedYears(subject.Line!.Value, input);
            return input.Given == 0 ? years : years * subject.CumulativeHazard(input.Given).Decay();
        }));
    }

    /// <summary>The integrals of S*, exactly: within a cell of the life table it is exponential.</summary>
    public static Curve ExpectedYears(LifeLine line, QuantityInput input)
    {
        var integrals = Curve.Zeros([], input.Points.Length);
        double alive = Math.Exp(-line.CumulativeHazard(0, input.Given));
        double years = 0;
        for (int i = 0; i < input.Points.Length; i++)
        {
            foreach (var cell in line.Cells(i == 0 ? input.Given : input.Points[i - 1], input.Points[i]))
            {
                double length = cell.End - cell.Start;
                double exposure = cell.Rate * length;
                double surviving = Math.Exp(-exposure);
                years += alive * length * (exposure < 1e-5 ? 1 - exposure / 2 : (1 - surviving) / exposure);
                alive *= surviving;
            }
            integrals.Tile.At(0, i) = years;
        }
        return integrals;
    }

    /// <summary>
    /// The integrals of A, or of A h*. Where R is smooth, one mesh serves all subjects, so its bases are evaluated once.
    /// A mean's weights then also sum to the same integrals with R = 1, which are otherwise null.
    /// </summary>
    private static (Curve OfAlive, Curve? OfExpected) Integrals(QuantityInput input, bool timesRate)
    {
        Curve OfSubject(SubjectCurves subject, Mesh mesh)
        {
            var cumulative = subject.Hazards(mesh.Nodes, withHazard: false, mesh.Stretches).Cumulative;
            return mesh.Sum(Mesh.WeightSurvival(cumulative, LifeTableWeights.Of(mesh, subject.Line!.Value, timesRate)));
        }

        if (input.Source.Traits.IsStep)
            return (input.Curves.Mean(subject => OfSubject(subject, new(input.Given, input.Points, input.Source, subject.Line))), null);
        var shared = new Mesh(input.Given, input.Points, input.Source);
        if (input.Curves is not MeanCurves mean || shared.Edges.Length == 1)
            return (input.Curves.Mean(subject => OfSubject(subject, shared)), null);

        var (alive, expected) = mean.Sum(new(shared.Nodes, shared.NodesBefore, new LifeTableWeightKernel(shared, timesRate).Fill));
        return (alive.Cumulated(), expected.Cumulated());
    }

    private static void FillExpected(ReadOnlySpan<LifeLine> lines, double[] times, Tile weights)
    {
        for (int i = 0; i < lines.Length; i++)
        {
            double cumulative = 0;
            for (int time = 0; time < times.Length; time++)
            {
                cumulative += lines[i].CumulativeHazard(time == 0 ? 0 : times[time - 1], times[time]);
                weights.At(time, i) = cumulative;
            }
        }
        for (int time = 0; time < times.Length; time++)
        {
            foreach (ref var lane in weights.Lanes(time))
                lane = Vector.Exp(-lane);
        }
    }
}
