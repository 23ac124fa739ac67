using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Maximises a flexible model's likelihood with its slope at least 0 at 200 times, for every patient's covariates. A penalty on lower
/// slopes is stiffened in steps. The slope is linear in the covariates, so only the cohort's extreme patterns can bind: the penalty starts
/// with some of them, and takes in any other that a fit leaves too low.
/// </summary>
internal sealed class NonNegativeFit
{
    private const int Points = 200;

    /// <summary>The penalty starts a little above zero, so that what it lets through is still positive.</summary>
    private const double Margin = 1e-3;

    /// <summary>The stiffnesses are for up to this many deaths, and grow in proportion beyond, as the likelihood does.</summary>
    private const double FewDeaths = 100;

    private const int Directions = 64;
    private const int MostRounds = 20;
    private static readonly double[] Stiffnesses = [10, 1e3, 1e5];

    private readonly FlexibleForm form;
    private readonly Cohort cohort;
    private readonly SlopeGrid grid;
    private readonly PatternScan scan;
    private readonly double leastSlope;
    private readonly List<double[]> patterns = [];

    public NonNegativeFit(FlexibleForm form, Cohort cohort, RunContext run)
    {
        this.form = form;
        this.cohort = cohort;
        grid = new(form.Terms, Times(cohort));
        scan = new(form.Terms.Covariates.Bind(cohort.Data), form.Terms.TimeDependentColumns, run);

        // A cure model's slope falls to zero at its last knot, whatever the coefficients.
        leastSlope = form.Traits.CureTime is null ? Margin : 0;
        AddPatterns(scan.Lowest(RandomFunctions(), double.PositiveInfinity));
    }

    /// <summary>Maximises the likelihood with one more penalised block, from a start that may be null.</summary>
    public delegate Solution Solver(Maximiser maximiser, double[]? start, ParameterBlock penalised);

    public Solution Solve(Solver solve, Maximiser maximiser, double[]? start)
    {
        Solution? solution = null;
        int iterations = 0;
        foreach (double stiffness in Stiffnesses)
        {
            // The softer penalties only bring the start near.
            var settings = stiffness < Stiffnesses[^1] ? maximiser with { Tolerance = Math.Max(maximiser.Tolerance, 1e-3) } : maximiser;
            int rounds = 0;
            do
            {
                solution = solve(settings, start, PenalisedBlock(stiffness));
                iterations += solution.Maximum.Iterations;
                if (solution.Maximum.Failure is null)
                    start = solution.Maximum.Parameters;
            }
            while (++rounds < MostRounds && AddPatterns(scan.Lowest(grid.Functions(solution.Maximum.Parameters), -1e-9)));
        }
        return solution! with { Maximum = solution.Maximum with { Iterations = iterations } };
    }

    /// <summary>
    /// From the first death to the last exit, and a few times before: a polynomial may turn there, though a spline cannot.
    /// </summary>
    private static double[] Times(Cohort cohort)
    {
        double firstDeath = cohort.Outcomes.DeathRows().Min(row => cohort.Exit[row]);
        double firstEntry = Lanes.Range(cohort.Entry).Least;
        double[] early = [firstDeath / 16, firstDeath / 4, firstDeath / 2];
        return [.. early.Where(time => time > firstEntry), .. SlopeGrid.Spread(firstDeath, Lanes.Range(cohort.Exit).Greatest, Points)];
    }

    private ParameterBlock PenalisedBlock(double stiffness)
    {
        double scaled = stiffness * Math.Max(1, cohort.Totals.Deaths / FewDeaths);
        return new ParameterBlock("slope", 0, form.ParameterNames).With(new SlopePenalty(grid, [.. patterns], leastSlope, scaled));
    }

    /// <summary>Linear functions in fixed random directions. The patterns at which they are least are corners of the cohort.</summary>
    private Tile RandomFunctions()
    {
        double[] ranges = scan.Ranges();
        var random = new RandomStream(0);
        var functions = new Tile(1 + ranges.Length, Directions);
        for (int k = 0; k < ranges.Length; k++)
        {
            for (int direction = 0; direction < Directions; direction++)
                functions.At(1 + k, direction) = ranges[k] > 0 ? random.Gaussian() / ranges[k] : 0;
        }
        return functions;
    }

    /// <summary>Returns whether any was new.</summary>
    private bool AddPatterns(double[]?[] found)
    {
        int before = patterns.Count;
        foreach (double[] pattern in found.OfType<double[]>())
        {
            if (!patterns.Exists(known => known.AsSpan().SequenceEqual(pattern)))
                patterns.Add(pattern);
        }
        return patterns.Count > before;
    }
}
