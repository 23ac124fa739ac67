using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>Sums up how each headline estimate moves across the candidates, and across the winners of bootstrap samples.</summary>
internal sealed class SensitivityTable
{
    /// <summary>
    /// The share of bootstrap samples that may lack an estimate. Those are the extreme ones, so more would narrow the interval.
    /// </summary>
    private const double MostLacking = 0.05;

    private readonly IReadOnlyList<Candidate> candidates;
    private readonly IReadOnlyList<IReadOnlyDictionary<string, double>>? replicates;
    private readonly SelectionOptions options;
    private readonly List<string> undetermined = [];
    private readonly List<string> withoutInterval = [];
    private readonly List<string> byPercentiles = [];

    /// <param name="candidates">The chosen one first.</param>
    /// <param name="replicates">The estimates of each bootstrap sample's winner; null without a bootstrap.</param>
    /// <param name="options">The options of the selection.</param>
    public SensitivityTable(
        IReadOnlyList<Candidate> candidates, IReadOnlyList<IReadOnlyDictionary<string, double>>? replicates, SelectionOptions options)
    {
        this.candidates = candidates;
        this.replicates = replicates;
        this.options = options;
        Rows = [.. candidates[0].Estimates.Keys.Select(name => WithBootstrap(Spread(name)))];
    }

    public IReadOnlyList<Sensitivity> Rows { get; }

    public IEnumerable<Note> Notes
    {
        get
        {
            if (undetermined.Count > 0)
            {
                yield return Note.Of(
                    Code.NoEstimate,
                    $"Some candidates do not determine the {Words.List(undetermined, 4)}: a hazard is zero or negative there, or the " +
                    "ratio has no usable estimate. The summaries leave them out, and there is no weighted value where they hold most " +
                    "of the weight.");
            }
            if (withoutInterval.Count > 0)
            {
                yield return Note.Warning(
                    Code.Bootstrap,
                    $"There is no bootstrap confidence interval for the {Words.List(withoutInterval, 4)}, " +
                        $"which over {Words.Percent(MostLacking)} " +
                    "of the samples do not determine.");
            }
            if (byPercentiles.Count > 0)
                yield return BootstrapOptions.AboutPercentiles($"the {Words.List(byPercentiles, 4)}");
        }
    }

    private bool IsSurvival(string name) => Headlines.IsSurvival(candidates[0].Model!, name);

    private Sensitivity Spread(string name)
    {
        double best = candidates[0].Estimates[name];
        var all = candidates.Where(candidate => candidate.Estimates.ContainsKey(name))
            .Select(candidate => (candidate.Weight, Value: candidate.Estimates[name])).ToList();
        var known = all.FindAll(part => double.IsFinite(part.Value));
        if (known.Count < all.Count)
            undetermined.Add(name);

        // Ratios are averaged on the log scale, where a half and a double cancel.
        var scale = IsSurvival(name) ? IntervalScale.Plain : IntervalScale.Log;
        double weight = known.Sum(part => part.Weight);
        bool hasAverage = weight >= all.Sum(part => part.Weight) / 2;
        double average = hasAverage ? scale.Back(known.Sum(part => part.Weight * scale.Forward(part.Value)) / weight) : double.NaN;

        double leastCloseWeight = Math.Exp(-Sensitivity.CloseRange / 2) * all.Max(part => part.Weight);
        var values = known.Select(part => part.Value).DefaultIfEmpty(double.NaN).ToList();
        var close = known.Where(part => part.Weight >= leastCloseWeight).Select(part => part.Value).DefaultIfEmpty(double.NaN).ToList();
        return new(name, best, average, values.Min(), values.Max()) { LeastClose = close.Min(), GreatestClose = close.Max() };
    }

    private Sensitivity WithBootstrap(Sensitivity row)
    {
        if (replicates is null || double.IsNaN(row.Best))
            return row;
        double[] values = [.. replicates.Select(estimates => estimates.GetValueOrDefault(row.Name, double.NaN))];
        if (values.Count(double.IsNaN) > MostLacking * values.Length)
        {
            withoutInterval.Add(row.Name);
            return row;
        }

        if (options.Bootstrap!.TakesPercentilesInstead(row.Best, values, IntervalScale.Log))
            byPercentiles.Add(row.Name);
        var (error, lower, upper) = options.Bootstrap.Summarise(row.Best, values, options.Level, IntervalScale.Log);

        // Relative survival can pass 1 in some families. Where no sample's does, neither does the interval.
        if (IsSurvival(row.Name) && !values.Append(row.Best).Any(value => value > 1))
            upper = Math.Min(upper, 1);
        return row with { BootstrapError = error, BootstrapLower = lower, BootstrapUpper = upper };
    }
}
