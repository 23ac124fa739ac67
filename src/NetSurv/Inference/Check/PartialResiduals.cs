using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Inference;

/// <summary>
/// Each death's covariates less their mean in its risk set, where everyone counts by the total hazard, expected plus fitted (equation 7 of
/// Pohar Perme, Henderson and Stare 2009). The last covariate is the linear predictor, which gives the overall test.
/// </summary>
internal sealed class PartialResiduals
{
    /// <summary>A large cohort's death times are cut into this many parts, for as many threads and for less memory.</summary>
    private const int Parts = 8;

    private readonly Model model;
    private readonly RiskSets sets;
    private readonly DesignRows design;
    private readonly PopulationLink? population;
    private readonly CheckedCovariate[] tested;
    private readonly int[] firstDeaths;
    private readonly double[] centres, leastVariances;
    private readonly bool weightsAreSampling;

    public PartialResiduals(Model model, Cohort cohort, RunContext run)
    {
        var (form, terms) = (model.Form, model.Form.Terms);
        tested = CheckedCovariate.Of(model);
        InputException.RefuseIf(
            tested.Length == 0, Code.NotApplicable, "The model has no estimated effect of a covariate, so there is nothing to check.");
        Names = [.. tested.Select(covariate => covariate.Name), "overall"];

        var strata = (form as SemiparametricForm)?.Strata;
        (this.model, sets) = (model, new(cohort, strata?.OfRows(terms.Covariates, cohort.Data), strata?.Count ?? 1, run));
        (design, population) = (terms.Covariates.Bind(cohort.Data).Take(sets.Rows, sets.Run), cohort.Population?.Take(sets.Rows));
        (DeathCounts, AtRisk, weightsAreSampling) =
            (sets.SumDeaths(sets.Deaths), sets.AtRisk(), cohort.Options.SamplingWeights is not null);
        SetsByTime = [.. Enumerable.Range(0, Times.Length)];
        SetsByTime = strata?.Count > 1 ? [.. SetsByTime.OrderBy(time => Times[time])] : SetsByTime;
        firstDeaths = new int[Times.Length];
        List<CheckedDeath> deaths = [];
        foreach (int time in SetsByTime)
        {
            firstDeaths[time] = deaths.Count;
            for (int item = sets.Starts[time]; item < sets.DeathEnds[time]; item++)
                deaths.Add(new(cohort.Data.SourceRow(sets.Rows[item]) + 1, Times[time], sets.Weight(item)));
        }
        Deaths = deaths;
        ByDeath = [.. Names.Select(_ => new double[deaths.Count])];
        Standardised = [.. Names.Select(_ => new double[Times.Length])];
        (centres, leastVariances) = (new double[Names.Length], new double[Names.Length]);
        Measure();

        var segments = Enumerable.Range(0, strata?.Count ?? 1).Select(stratum => HazardSegments.Of(form, sets, stratum, DeathCounts))
            .ToList();
        SharesHazards = form is not (SemiparametricForm or PiecewiseForm) && segments[0].Points.Length < Times.Length;
        int size = sets.Rows.Length < 10_000 ? Times.Length : (Times.Length + Parts - 1) / Parts;
        var parts = segments.SelectMany((all, stratum) => Enumerable.Range(0, (all.Starts[^1] - all.Starts[0] + size - 1) / size)
            .Select(part => all.Starts[0] + part * size)
            .Select(first => (stratum, all.Within(first, Math.Min(first + size, all.Starts[^1]))))).ToList();
        sets.Run.For(parts.Count, part => Compute(parts[part].stratum, parts[part].Item2), "Checking");
    }

    public string[] Names { get; }

    /// <summary>The time of each risk set, stratum after stratum.</summary>
    public double[] Times => sets.Times;

    public int[] SetsByTime { get; }

    public double[] DeathCounts { get; }

    public double[] AtRisk { get; }

    public IReadOnlyList<CheckedDeath> Deaths { get; }

    /// <summary>By term and death.</summary>
    public double[][] ByDeath { get; }

    /// <summary>By term and risk set, the sum of the residuals over its standard deviation; NaN where the term does not vary.</summary>
    public double[][] Standardised { get; }

    /// <summary>Whether a smooth hazard was taken as constant over runs of death times.</summary>
    public bool SharesHazards { get; }

    /// <summary>The moments are 1, each z, and each z^2.</summary>
    private int Width => 1 + 2 * Names.Length;

    /// <summary>Shows each of some items with its design columns and its moments.</summary>
    private void Visit(int start, int end, Action<int, double[], double[]> use)
    {
        var tile = new Tile(design.OffsetColumn + 1);
        double[] covariates = new double[tile.Columns], moments = new double[(Width + Lane.Count - 1) / Lane.Count * Lane.Count];
        moments[0] = 1;
        foreach (var items in new RowTiles(start, end))
        {
            sets.Run.Cancellation.ThrowIfCancellationRequested();
            design.Fill(items, tile);
            for (int i = 0; i < items.Length; i++)
            {
                tile.CopyRow(i, covariates);
                double linear = 0;
                for (int c = 0; c <= tested.Length; c++)
                {
                    double z = c < tested.Length ? tested[c].ValueOf(covariates) - centres[c] : linear;
                    linear += c < tested.Length ? tested[c].Coefficient * z : 0;
                    (moments[1 + c], moments[1 + Names.Length + c]) = (z, z * z);
                }
                use(items[i], covariates, moments);
            }
        }
    }

    /// <summary>Centres the covariates, and finds the variance below which a risk set's is rounding error.</summary>
    private void Measure()
    {
        double[] Means() => [.. sets.Run.SumBlocks(sets.Rows.Length, Width, (start, end, sums) => Visit(start, end, (_, _, moments) =>
        {
            for (int j = 0; j < sums.Length; j++)
                sums[j] += moments[j];
        })).Select(sum => sum / sets.Rows.Length)];

        Means().AsSpan(1, tested.Length).CopyTo(centres);
        Means()[^Names.Length..].Select(variance => 1e-10 * variance).ToArray().CopyTo(leastVariances, 0);
    }

    private void Compute(int stratum, HazardSegments runs)
    {
        var (first, end) = (runs.Starts[0], runs.Starts[^1]);
        var steps = model.Form as SemiparametricForm;
        var evaluator = model.Form.Curves(model.State.Coefficients);
        evaluator.Use = HazardUse.Ratio;
        evaluator.SetTimes(runs.Points);
        Tile cumulative = new(1, 0), hazards = new(1, 0);
        StepSums fitted = new(first, end, Width);
        var expected = population is null ? null : new StepSums(first, end, Width);
        var dying = steps is CoxForm { Ties: Ties.Efron } ? new StepSums(first, end, Width) : null;
        var index = new TimeIndex(Times[first..end]);
        Visit(sets.Starts[first], sets.Starts[sets.StratumStarts[stratum + 1]], (item, covariates, moments) =>
        {
            int from = Math.Max(first, sets.Firsts?[item] ?? 0), to = Math.Min(end, sets.Ends[item]);
            if (from >= to)
                return;
            evaluator.Hazards(new(covariates), cumulative, hazards);
            double weight = sets.Weight(item), hazard = 0;
            int run = Array.BinarySearch(runs.Starts, from) is var found && found >= 0 ? found : ~found - 1;
            for (int time = from; time < to; time = runs.Starts[++run])
                fitted.Rise(time, -hazard + (hazard = weight * hazards.At(0, run)), moments);
            fitted.Rise(to, -hazard, moments);
            if (expected is not null)
                AddExpected(expected, population![item], index, first, from, to, weight, moments);
            if (to < sets.Ends[item] || sets.Deaths[item] == 0)
                return;
            dying?.Add(to - 1, hazard, moments);
            for (int term = 0; term < Names.Length; term++)
                ByDeath[term][firstDeaths[to - 1] + item - sets.Starts[to - 1]] = moments[1 + term];
        });
        fitted.Cumulate();
        expected?.Cumulate();
        double[]? baseline = steps?.Baselines[stratum].Excess?.Hazards;
        double[] sums = new double[Width], none = new double[Width];
        for (int time = first; time < end; time++)
        {
            double factor = baseline?[time - sets.StratumStarts[stratum]] ?? 1;
            for (int j = 0; j < sums.Length; j++)
                sums[j] = factor * fitted[time][j] + (expected is null ? 0 : expected[time][j]);
            Finish(time, sums, dying is null ? none : dying[time]);
        }
    }

    private void AddExpected(StepSums sums, LifeLine line, TimeIndex index, int first, int from, int to, double weight, double[] moments)
    {
        // A death on a birthday has the new age's rate.
        double rate = 0, last = Times[to - 1] + 2 * LifeLine.Slack;
        foreach (var cell in line.Cells(Times[from], last))
        {
            int start = cell.Start == Times[from] ? from
                : Math.Clamp(first + index.CountUpTo(cell.Start - LifeLine.Slack - TimeIndex.Slack), from, to);
            sums.Rise(start, weight * (cell.Rate - rate), moments);
            rate = cell.Rate;
        }
        sums.Rise(to, -weight * rate, moments);
    }

    /// <summary>
    /// From the moments of a risk set and, for Efron's rule, of its dying. A Cox model's residuals are then Schoenfeld's.
    /// </summary>
    private void Finish(int time, ReadOnlySpan<double> sums, ReadOnlySpan<double> dying)
    {
        int start = sets.Starts[time], rows = sets.DeathEnds[time] - start;
        double total = sums[0], deaths = DeathCounts[time], squares = 0;
        var tied = dying[0] > 0 ? TiedDeaths.Efron(deaths, sets.WeightsAreCopies ? deaths : rows, dying[0] / total)
            : TiedDeaths.Breslow(deaths);
        for (int i = 0; i < rows; i++)
            squares += sets.Weight(start + i) * (weightsAreSampling ? sets.Weight(start + i) : 1);
        for (int term = 0; term < Names.Length; term++)
        {
            double z = sums[1 + term] / total, own = dying[1 + term] / total, mean = tied.SumOfMeans(z, own) / deaths, sum = 0;
            double variance = (tied.SumOfMeans(sums[1 + Names.Length + term], dying[1 + Names.Length + term]) / total
                - z * tied.SumOfScaledMeans(z, own) + own * tied.SumOfOwnMeans(z, own)) / deaths;
            for (int i = 0; i < rows; i++)
                sum += sets.Weight(start + i) * (ByDeath[term][firstDeaths[time] + i] -= mean);
            Standardised[term][time] = total > 0 && variance > leastVariances[term] ? sum / Math.Sqrt(squares * variance) : double.NaN;
        }
    }
}
