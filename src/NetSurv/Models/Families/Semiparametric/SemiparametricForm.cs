using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>A model with a free baseline in each stratum, and hazards that are proportional within each interval of time.</summary>
internal abstract record SemiparametricForm(ModelTerms Terms, Ties Ties, Strata Strata) : ModelForm(Terms)
{
    /// <summary>The most that one step may change the linear predictor, as a root mean square or for one level.</summary>
    private const double LongestStep = 5;

    /// <summary>The most that one term of a start may spread the linear predictor.</summary>
    private const double WidestStart = 10;

    /// <summary>The means among the deaths of the columns, and then of the offset.</summary>
    public double[] Centres { get; init; } = [];

    /// <summary>One for each stratum, once the model is solved.</summary>
    public Baseline[] Baselines { get; init; } = [];

    /// <summary>The design's columns that have terms, in the order of their first.</summary>
    internal int[] Columns { get; } = [.. Terms.Terms.Select(term => term.Covariate).Distinct()];

    /// <summary>The first interval also covers all before it, and the last all after it.</summary>
    internal double[] Breaks { get; } = Terms.Bases is [Steps steps] ? steps.Breaks : [0, double.PositiveInfinity];

    internal int IntervalCount => Breaks.Length - 1;

    internal override double[] Kinks => StepGrid.Of(Baselines).Cuts(Breaks[1..^1]);

    internal override double[] Jumps => StepGrid.Of(Baselines).Jumps;

    private protected string Description => $"{Ties} ties" + (Strata.Variables.Length == 0 ? "" : $", stratified by {StrataNames}");

    private string StrataNames =>
        string.Join(", ", Strata.Factors(Terms.Covariates).Select(factor => factor.Name).Order(StringComparer.Ordinal));

    /// <summary>The terms that count in an interval, each with its position among the columns.</summary>
    public (int Term, int Column)[] ActiveTerms(int interval) =>
        [.. Terms.Where(term => !term.HasTime || term.Column + 1 == interval)
            .Select(j => (j, Array.IndexOf(Columns, Terms.Terms[j].Covariate)))];

    /// <summary>Each interval's coefficient for each column.</summary>
    public double[][] ByInterval(double[] parameters) => [.. Enumerable.Range(0, IntervalCount).Select(interval =>
    {
        var coefficients = new double[Columns.Length];
        foreach (var (term, column) in ActiveTerms(interval))
            coefficients[column] += parameters[term];
        return coefficients;
    })];

    public int IntervalOf(double time)
    {
        int interval = 0;
        while (interval + 1 < IntervalCount && time > TimeIndex.Tied(Breaks[interval + 1]))
            interval++;
        return interval;
    }

    /// <summary>Where each interval starts among the rising times from first on, and then their end.</summary>
    public int[] IntervalStarts(double[] times, int first, int end) =>
    [
        first,
        .. Breaks[1..^1].Select(time => Array.BinarySearch(times, first, end - first, TimeIndex.Tied(time)))
            .Select(at => at >= 0 ? at + 1 : ~at),
        end,
    ];

    public override CurveEvaluator Curves(double[] parameters) => new StepCurves(this, parameters);

    public override IEnumerable<object> Details(Model model, double level) =>
        IntervalRatios.Of(model, Breaks, level) is { } table ? [table] : [];

    public override IEnumerable<ResultField> Fields(Model model, double level) =>
    [
        new("ties", Ties == Ties.Efron ? "efron" : "breslow"),
        new("strata", Strata.Count),
        new("breaks", IntervalCount > 1 ? Breaks : []),
        new("ratios", IntervalRatios.Of(model, Breaks, level)),
    ];

    /// <summary>Null for a start at which a few rows might hold all the risk, since collinear terms are sought there.</summary>
    private protected double[]? Moderate(double[]? start, double[] ranges)
    {
        if (start is null)
            return null;
        var spreads = ByInterval(start).SelectMany(own => own.Zip(ranges, (coefficient, range) => Math.Abs(coefficient * range)));
        return spreads.All(spread => spread < WidestStart) ? start : null;
    }

    /// <summary>
    /// Finds collinear terms from the information, which holds the covariates' cross-products within risk sets. So a term that is the same
    /// for all who are at risk together, as a function of the strata or of time is, has none and is omitted.
    /// </summary>
    private protected Maximiser Prepare(Maximiser maximiser, PartialLikelihood likelihood, Symmetric information)
    {
        double deaths = Lanes.Dot(likelihood.Shares, likelihood.Sets.Weights ?? likelihood.Sets.Deaths);
        double[] ranges = [.. Terms.Terms.Select(term => likelihood.Design.Ranges[Array.IndexOf(Columns, term.Covariate)])];
        var uninformed = Enumerable.Range(0, Terms.Count)
            .Where(j => ranges[j] == 0 || information[j, j] <= 1e-12 * deaths * ranges[j] * ranges[j]);
        double LengthOf(double[] step)
        {
            double rootMeanSquare = Math.Sqrt(Math.Abs(information.Quadratic(step)) / deaths);
            var changesOfLevels = step.Where((_, j) => ranges[j] == 1).Select(Math.Abs);
            return changesOfLevels.Append(rootMeanSquare).Max();
        }

        return Collinearity.Prepare(maximiser, Terms, information, Terms.Count, uninformed) with
        {
            Sizes = [.. ranges.Select(range => range * range)],
            StepLimit = step => LongestStep / LengthOf(step),
        };
    }

    /// <summary>The likelihood must stand at the maximum.</summary>
    private protected Solution Solved(
        PartialLikelihood likelihood, Maximum maximum, bool[] held, int rows, Func<int, Range, Baseline> baseline)
    {
        int[] starts = likelihood.Sets.StratumStarts;
        var residuals = new Lazy<ScoreResiduals>(() => new(this, likelihood, maximum.Parameters, rows));
        Baseline[] baselines = [.. Enumerable.Range(0, Strata.Count)
            .Select(stratum => baseline(stratum, starts[stratum]..starts[stratum + 1]))];
        var solved = this with { Centres = likelihood.Design.Centres, Baselines = baselines };
        return new(solved, maximum, held, some => residuals.Value.Of(some));
    }

    /// <summary>One stratum's part of an array, uncopied if it is the whole.</summary>
    private protected static T[] Part<T>(T[] values, Range times, int width = 1) =>
        (times.End.Value - times.Start.Value) * width == values.Length ? values
            : values[(times.Start.Value * width)..(times.End.Value * width)];
}
