using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>The curves of all groups, or their contrasts with the groups that have the values in Versus.</summary>
internal sealed record GroupCurves(
    IReadOnlyList<CohortGroup> Groups, CurveRow[] Rows, ChiSquaredTest? Test, List<Note> Notes, ResultField[]? Versus = null);

/// <summary>Runs a sweep for each stratum of each group, and the test between groups; then puts the strata together.</summary>
internal sealed class CurveBuilder
{
    private const int MostDefaultSteps = 150;

    private readonly GroupedCohort grouped;
    private readonly CurveOptions options;
    private readonly CurveMethod method;
    private readonly RunContext run;
    private readonly double z;
    private readonly double[] times;
    private readonly List<Note> notes = [];
    private readonly StratumCurves stratumCurves;
    private readonly CurveComparison? comparison;
    private readonly bool usesJackknife;

    /// <summary>What the sweeps of the curves, and those of the test, start from. Both lack their rows.</summary>
    private readonly SweepInput curveInput, testInput;

    /// <summary>The strata that get a curve of their own. A single null stands for the whole group.</summary>
    private readonly int?[] strata;

    public CurveBuilder(GroupedCohort grouped, CurveOptions options, CurveMethod method, RunContext run)
    {
        this.grouped = grouped;
        this.options = options;
        this.method = method;
        this.run = run;
        z = Normal.CriticalValue(options.Level);
        double longest = Lanes.Range(grouped.Cohort.Exit).Greatest;
        times = [.. options.Times ?? RoundTimes(longest)];
        CheckTimes();
        TableTimes = [.. times];
        if (options.FigureTimes is { } more)
            times = [.. times.Union(more).Order()];
        grouped.CheckSize(times.Length);
        strata = options.Standardise is null || options.Brenner ? [null] : [.. grouped.Strata.Cast<int?>()];
        usesJackknife = method == CurveMethod.Incidence || (grouped.WantsJackknife && method != CurveMethod.Expected);
        stratumCurves = new(method, times, PotentialFollowUp.Exits(grouped, options), usesJackknife, z);
        comparison = options.Versus is null ? null : new(grouped, options.Versus, options.Contrast ?? CurveContrast.Difference);
        (curveInput, testInput) = Inputs(longest);
    }

    /// <summary>Whether to test between groups, where there are any.</summary>
    public bool Tests { get; init; } = true;

    /// <summary>The times that were asked for, without those of a figure.</summary>
    public HashSet<double> TableTimes { get; }

    private bool UsesRates => options.Reference is not null || method.NeedsLifeTable();

    public GroupCurves Build()
    {
        bool wantsTest = Tests && grouped.KeyColumns.Count > 0 && method != CurveMethod.Expected;
        string? obstacle = wantsTest ? ObstacleToTest() : null;
        var (curves, scores) = Sweep(testedStrata: wantsTest && obstacle is null ? [.. grouped.Strata] : []);
        var jackknife = usesJackknife ? JackknifeOf(curves) : null;

        List<Findings> findings = [];
        CurveRow[][] rows = [.. curves.Select((own, group) => GroupRows(group, own, jackknife, findings))];
        notes.AddRange(Findings.Notes(findings));
        if (comparison is null && method != CurveMethod.Incidence)
        {
            var listed = rows.Select(curve => Array.FindAll(curve, row => TableTimes.Contains(row.Time)));
            notes.AddRange(UninformativeIntervals.Notes(listed, timesWereGiven: options.Times is not null));
        }
        var test = scores.Length > 0 ? GroupScores.Test(scores) : null;
        if (wantsTest && test is null)
        {
            obstacle ??= "no death occurs while two groups are at risk";
            notes.Add(Note.Of(Code.NotApplicable, $"There is no test between groups: {obstacle}."));
        }
        if (comparison is null)
            return new(grouped.Groups, [.. rows.SelectMany(own => own)], test, notes);

        var contrasts =
            from g in comparison.Compared
            from i in Enumerable.Range(0, times.Length)
            select comparison.Compare(rows[g][i], rows[comparison.Partners[g]][i], jackknife?.Covariance(g, i) ?? 0, z);
        bool IsZeroOrLess(CurveRow row) => row is { Time: > 0, Estimate: <= 0 } && TableTimes.Contains(row.Time);
        if (options.Contrast == CurveContrast.Ratio && rows.SelectMany(own => own).Any(IsZeroOrLess))
            notes.Add(Note.Of(Code.NoEstimate, "A ratio is missing wherever one of its two estimates is not above 0."));
        return new([.. comparison.Compared.Select(group => grouped.Groups[group])], [.. contrasts], test, notes, comparison.Versus);
    }

    /// <summary>From 0 over all follow-up, in steps of 1, 2, 5 or 10 times a power of ten. Every tenth time is rounder still.</summary>
    private static IEnumerable<double> RoundTimes(double longest)
    {
        double leastStep = longest / MostDefaultSteps;
        double unitsInYear = Math.Pow(10, -Math.Floor(Math.Log10(leastStep)));
        int step = (leastStep * unitsInYear) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        int steps = (int)(longest * unitsInYear / step + 1e-9);
        return Enumerable.Range(0, steps + 1).Select(i => i * step / unitsInYear);
    }

    private static Finding EndingOf(int? stratum) => stratum is null ? Finding.Ended : Finding.StratumEnded;

    private void CheckTimes()
    {
        NumberList.RequireRising(times, "⟦Times⟧");
        InputException.RefuseIf(times.Length == 0 || times[0] < 0, Code.InvalidOption, "⟦Times⟧ needs times of 0 or more.");
        InputException.RefuseIf(
            UsesRates && times[^1] > PopulationJoin.OldestAge,
            Code.InvalidOption,
            $"⟦Times⟧ reach {Words.Number(times[^1])}, but they are in years.");
    }

    /// <summary>The test compares all-cause survival if the curves show that, and otherwise net survival.</summary>
    private (SweepInput Curves, SweepInput Test) Inputs(double longest)
    {
        var cohort = grouped.Cohort;
        double horizon = Math.Max(longest, times[^1]);
        var own = method.NeedsLifeTable() ? new RateSheet(cohort, horizon) : null;
        var curves = new SweepInput(cohort, [], own, times[^1]);
        var test = curves with { Horizon = horizon };
        if (options.ParseCompeting() is { } competing)
        {
            curves = curves with { IsCounted = CompetingEvents.OfInterest(cohort, competing) };
            notes.Add(CompetingEvents.Counts(cohort, curves.IsCounted));
        }
        if (options.Reference is null)
            return (curves, test);

        var reference = new ReferenceRates(cohort, options.Reference, horizon, run);
        notes.AddRange(reference.Notes);
        curves = curves with { Sheet = reference.Differences };
        return method == CurveMethod.AllCause
            ? (curves, test with { Sheet = reference.Differences })
            : (curves with { OtherCauses = reference.Shared }, test);
    }

    /// <summary>Why the groups cannot be tested, if that is known beforehand.</summary>
    private string? ObstacleToTest()
    {
        const string Advice = "Compare them at chosen times with ⟦Versus⟧";
        if (method == CurveMethod.Incidence)
            return $"a log-rank test does not compare cumulative incidences. {Advice}";
        if (grouped.Cohort.Options.Cluster is not null)
            return $"it would take no account of the clusters. {Advice}";
        return grouped.Groups.Count switch
        {
            1 => "there is only one group",
            > GroupScores.MostGroups => $"it is made for at most {GroupScores.MostGroups}",
            _ => null,
        };
    }

    /// <summary>Each group's curves, and the test's scores in each stratum. The test's tasks are the longest, so they go first.</summary>
    private (StratumCurve[][] Curves, GroupScores[] Scores) Sweep(int[] testedStrata)
    {
        // Where the test weights the patients as the curves do, its walks give the curves too.
        bool testGivesCurves = testedStrata.Length > 0 && !usesJackknife && !options.Brenner
            && method is CurveMethod.PoharPerme or CurveMethod.KaplanMeier or CurveMethod.AllCause;
        var scores = new GroupScores[testedStrata.Length];
        StratumCurve[][] curves = [.. grouped.Groups.Select(_ => new StratumCurve[strata.Length])];
        int[] largestFirst = [.. Enumerable.Range(0, scores.Length).OrderByDescending(s => grouped.StratumSize(testedStrata[s]))];
        int tasks = scores.Length + (testGivesCurves ? 0 : curves.Length * strata.Length);
        var inner = tasks == 1 ? run : run.Inner;

        void Work(int task)
        {
            if (task >= scores.Length)
            {
                var (group, position) = Math.DivRem(task - scores.Length, strata.Length);
                curves[group][position] = Curve(group, strata[position], inner);
                return;
            }
            int s = largestFirst[task];
            var walks = StartWalks(testedStrata[s], testGivesCurves, inner);
            bool isLogRank = method == CurveMethod.KaplanMeier && grouped.Cohort.Options.SamplingWeights is null;
            scores[s] = GroupScores.Of(walks, hasRates: testInput.Sheet is not null, isLogRank);
            for (int group = 0; testGivesCurves && group < walks.Length; group++)
                curves[group][s] = walks[group].Finish();
        }

        run.For(tasks, Work, "Curves");
        return (curves, scores);
    }

    /// <summary>A walk for each group in one stratum, for the test to lead.</summary>
    private CurveWalk[] StartWalks(int stratum, bool withCurves, RunContext inner)
    {
        int? shown = options.Standardise is null ? null : stratum;
        var walks = new CurveWalk[grouped.Groups.Count];
        inner.For(walks.Length, group =>
        {
            var patients = testInput with { Rows = grouped.RowsOf([group], [stratum]) };
            CurveEstimator forTest = patients.Sheet is null ? new KaplanMeierCurve() : new PoharPermeCurve();
            walks[group] = withCurves
                ? stratumCurves.Start(patients, FindingsIn(group, shown), EndingOf(shown), inner.Inner)
                : new(forTest, patients, new([], z), new(""), Finding.Ended, inner.Inner);
        });
        return walks;
    }

    private Findings FindingsIn(int group, int? stratum) => new(grouped.Place(group, stratum), TableTimes);

    /// <summary>The curve of one stratum; or of the whole group, with Brenner's weights if it is standardised.</summary>
    private StratumCurve Curve(int group, int? stratum, RunContext inner)
    {
        double[]? factors = options.Brenner ? grouped.BrennerWeights(group) : null;
        var patients = curveInput with
        {
            Rows = grouped.RowsOf([group], stratum is null ? grouped.Strata : [stratum.Value]),
            Factor = factors is null ? null : row => factors[grouped.StratumOf(row)],
        };
        return stratumCurves.Of(patients, FindingsIn(group, stratum), EndingOf(stratum), inner);
    }

    private Jackknife JackknifeOf(StratumCurve[][] curves)
    {
        void AddInfluence(int group, int stratum, ReadOnlySpan<int> rows, Span<double> sums)
        {
            if (grouped.Shares[stratum] == 0)
                return;
            bool isPartOfMean = strata[0] is not null;
            var curve = curves[group][isPartOfMean ? Array.IndexOf(strata, stratum) : 0];
            foreach (int row in rows)
            {
                foreach (var part in curve.Influences)
                    part.Add(row, isPartOfMean ? grouped.Shares[stratum] : 1, sums);
            }
        }

        return new(grouped, times.Length, comparison?.Partners, () => AddInfluence, run);
    }

    /// <summary>A group's result, from its strata. Adds their findings, and its own, to the list.</summary>
    private CurveRow[] GroupRows(int group, StratumCurve[] curves, Jackknife? jackknife, List<Findings> findings)
    {
        bool isComplete = !grouped.LacksAStratum(group);
        var own = new Findings(grouped.Place(group));
        findings.AddRange(isComplete ? [.. curves.Select(curve => curve.Findings), own] : [own]);

        double[] shares = curves.Length == 1 ? [1] : [.. grouped.Strata.Select(stratum => grouped.Shares[stratum])];
        var rows = new CurveRow[times.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            CurvePoint[] points = [.. curves.Select(curve => curve.Points[i])];
            var value = isComplete ? Combine(shares, points, jackknife?.StandardError(group, i)) : null;
            var interval = method == CurveMethod.Expected ? null : value;
            double atRisk = points.Sum(point => point.AtRisk);
            rows[i] = new(
                grouped.Groups[group], times[i], atRisk, value?.Estimate, interval?.StandardError, interval?.Lower, interval?.Upper)
            {
                EffectiveSize = isComplete ? EffectiveSizes.OfMean(shares.Zip(points.Select(point => point.EffectiveSize))) : null,
            };
            if (!TableTimes.Contains(times[i]))
                continue;
            if (method.IsRelative())
                own.CheckAboveOne(times[i], value);
            if (value?.Estimate < -1e-12)
                own.Add(Finding.BelowZero, "at", times[i]);
        }

        // Of the default times, the first few are often before any death.
        var listed = Array.FindAll(rows, row => TableTimes.Contains(row.Time));
        var asked = options.Times is null ? listed[^1..] : listed;
        bool HasNoEvent(CurveRow row) => row is { Time: > 0, AtRisk: > 0, StandardError: 0 } && row.Lower == row.Estimate;
        if (asked.LastOrDefault(HasNoEvent) is { } certain)
            own.Add(Finding.NoDeaths, "by", certain.Time);
        return rows;
    }

    /// <summary>The weighted mean of the strata's values, with the jackknife's standard error if there is one.</summary>
    private Proportion? Combine(double[] shares, CurvePoint[] points, double? robustError)
    {
        bool isFailure = method.IsProbabilityOfEvent();
        var value = points.Length == 1 ? points[0].Value : Proportion.Mean(shares.Zip(points.Select(point => point.Value)), z, isFailure);
        if (value is not { Estimate: var estimate } || robustError is not { } error)
            return value;
        if (method == CurveMethod.Incidence)
            return Proportion.Incidence(estimate, error, z);
        return isFailure ? Proportion.Failure(estimate, error, z) : Proportion.Survival(estimate, error, z);
    }
}
