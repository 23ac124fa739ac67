using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A value with its standard error; NaN where there is none.</summary>
internal readonly record struct Estimate(double Value, double Error);

/// <summary>Computes a request for one scenario: the quantity, its contrast, and the average over models.</summary>
internal sealed class Calculation(Request request, (Subjects[] Sides, double Weight)[] members)
{
    /// <summary>For the weighted mean of some rows, at each point.</summary>
    public Estimate[] ForCrowd(int[] rows, double[] weights, RunContext run) =>
        Average(
            [.. members.Select(member => Compute([.. member.Sides.Select(side => new Crowd(side, rows, weights, run))], request.Points))]);

    /// <summary>For each of some rows in turn, at each point or at its own exit.</summary>
    public Estimate[] ForEach(int[] rows, RunContext run)
    {
        int points = request.UsesOwnTimes ? 1 : request.Points.Length, size = Math.Max(1, Tile.Rows * 4 / points);
        return Average([.. members.Select(member =>
        {
            var estimates = new Estimate[rows.Length * points];
            run.For((rows.Length + size - 1) / size, () => member.Sides.Select(side => new Person(side)).ToArray(), (block, people) =>
                people[0].Visit(rows, block * size, Math.Min(rows.Length, (block + 1) * size), position =>
                {
                    people.ElementAtOrDefault(1)?.Visit(rows, position, position + 1, _ => { });
                    Compute(people, request.UsesOwnTimes ? [people[0].Subjects.FollowUp!.Exit[rows[position]]] : request.Points)
                        .CopyTo(estimates, position * points);
                }));
            return estimates;
        })]);
    }

    /// <summary>The quantity with its gradient, or its contrast between two sides.</summary>
    public Curve Curve(People[] sides, double[] points)
    {
        Curve Of(People people) => request.Rules.Compute(new(people, points, request.Options.Given ?? 0, request.Options.Uncured));

        return request.Options.Contrast switch
        {
            Contrast.Ratio => Of(sides[0]) / Of(sides[1]),
            Contrast.Difference => Of(sides[0]) - Of(sides[1]),
            _ => Of(sides[0]),
        };
    }

    private Estimate[] Compute(People[] sides, double[] points)
    {
        var (curve, covariance) = (Curve(sides, points), sides[0].Subjects.Covariance);
        var estimates = new Estimate[curve.Count];
        for (int i = 0; i < estimates.Length; i++)
            estimates[i] = new(curve[i], covariance is null ? double.NaN : curve.StandardError(i, covariance));
        return estimates;
    }

    /// <summary>
    /// The error of a model average is the sum of w sqrt(variance + (estimate - average)^2) (Buckland, Burnham and Augustin 1997).
    /// </summary>
    private Estimate[] Average(Estimate[][] byMember) => byMember.Length == 1 ? byMember[0] : [.. byMember[0].Select((_, i) =>
    {
        double mean = byMember.Select((estimates, m) => members[m].Weight * estimates[i].Value).Sum();
        return new Estimate(
            mean, byMember.Select((estimates, m) => members[m].Weight * double.Hypot(estimates[i].Error, estimates[i].Value - mean)).Sum());
    })];
}
