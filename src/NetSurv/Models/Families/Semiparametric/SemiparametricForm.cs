using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>A model with a free baseline in each stratum, and hazards that are proportional within each interval of time.</summary>
internal abstract record SemiparametricForm(ModelTerms Terms, Ties Ties, Strata Strata) : ModelForm(Terms)
{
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

    private protected string TiesAndStrata => $"{Ties} ties" + (Strata.Variables.Length == 0 ? "" : $", stratified by {StrataNames}");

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

    private protected ModelDescription Describe(string family, string title, bool excess, LikelihoodKind likelihood) =>
        new(family, $"{title}, {TiesAndStrata}", ModelDescription.HazardRatio(excess))
        {
            Likelihood = likelihood,
            Details = (model, level) => IntervalRatios.Of(model, Breaks, level) is { } table ? [table] : [],
            Fields = (model, level) =>
            [
                new("ties", Ties == Ties.Efron ? "efron" : "breslow"),
                new("strata", Strata.Count),
                new("breaks", IntervalCount > 1 ? Breaks : []),
                new("ratios", IntervalRatios.Of(model, Breaks, level)),
            ],
        };
}
