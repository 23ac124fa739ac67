using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>Runs one sweep for each group and stratum, and for the test, side by side; then puts the strata together.</summary>
internal sealed class CurveBuilder
{
    private const int MostDefaultSteps = 150;

    private readonly GroupedCohort grouped;
    private readonly Cohort cohort;
    private readonly CurveOptions options;
    private readonly CurveMethod method;
    private readonly double z, longest;
    private readonly double[] times;
    private readonly double[]? potentialExits;
    private readonly RateSheet? sheet;

    /// <summary>The strata that get a curve of their own. A single null stands for the whole group.</summary>
    private readonly int?[] strata;

    public CurveBuilder(GroupedCohort grouped, CurveOptions options, CurveMethod method)
    {
        this.grouped = grouped;
        this.options = options;
        this.method = method;
        cohort = grouped.Cohort;
        z = Normal.CriticalValue(options.Level);
        longest = cohort.Exit.Max();
        times = [.. options.Times ?? RoundTimes(longest)];
        NumberList.RequireRising(times, "⟦Times⟧");
        InputException.RefuseIf(times.Length == 0 || times[0] < 0, Code.InvalidOption, "⟦Times⟧ needs times of 0 or more.");
        InputException.RefuseIf(
            method != CurveMethod.KaplanMeier && times[^1] > PopulationJoin.OldestAge,
            Code.InvalidOption,
            $"⟦Times⟧ reach {Words.Number(times[^1])}, but they are in years.");
        grouped.CheckSize(times.Length);
        potentialExits = PotentialFollowUp.Exits(grouped, options);
        sheet = method == CurveMethod.KaplanMeier ? null : new(cohort, Math.Max(longest, times[^1]));
        strata = options.Standardise is null || options.Brenner ? [null] : [.. grouped.Strata.Cast<int?>()];
    }

    public (CurveRow[] Rows, ChiSquaredTest? Test, List<Note> Notes) Build(RunContext run)
    {
        int groups = grouped.Groups.Count;
        bool wantsTest = grouped.KeyColumns.Count > 0 && method != CurveMethod.Expected;
        bool canTest = wantsTest && groups is > 1 and <= GroupScores.MostGroups;
        int[] testedStrata = canTest ? [.. grouped.Strata] : [];
        var scores = new GroupScores[testedStrata.Length];
        var curves = new StratumCurve[groups * strata.Length];

        // The test's sweeps are the longest, so they go first.
        int tasks = scores.Length + curves.Length;
        var inner = tasks == 1 ? run : run.Inner;
        void Sweep(int task)
        {
            int cell = task - scores.Length;
            if (cell < 0)
                scores[task] = Scores(testedStrata[task], inner);
            else
                curves[cell] = Curve(cell / strata.Length, strata[cell % strata.Length], inner);
        }
        run.For(tasks, Sweep, "Curves");

        List<CurveRow> rows = [];
        List<Findings> findings = [];
        foreach (var (group, own) in curves.Chunk(strata.Length).Index())
            rows.AddRange(GroupRows(group, own, findings));
        List<Note> notes = [.. Findings.Notes(findings)];
        var test = canTest ? GroupScores.Test(scores) : null;
        if (wantsTest && test is null)
        {
            string reason = groups > GroupScores.MostGroups
                ? $"it is made for at most {GroupScores.MostGroups}"
                : "no death occurs while two groups are at risk";
            notes.Add(Note.Of(Code.NotApplicable, $"There is no test between groups: {reason}."));
        }
        return ([.. rows], test, notes);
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

    private GroupScores Scores(int stratum, RunContext run)
    {
        int[] rows = grouped.RowsOf(Enumerable.Range(0, grouped.Groups.Count), [stratum]);
        return GroupScores.Of(new(cohort, rows, sheet, longest) { Groups = grouped.Groups.Count, GroupOf = grouped.GroupOf }, run);
    }

    /// <summary>The curve of one stratum; or of the whole group, with Brenner's weights if it is standardised.</summary>
    private StratumCurve Curve(int group, int? stratum, RunContext run)
    {
        int[] rows = grouped.RowsOf([group], stratum is null ? grouped.Strata : [stratum.Value]);
        double[]? factors = options.Brenner ? grouped.BrennerWeights(group) : null;
        var input = new SweepInput(cohort, rows, sheet, times[^1])
        {
            Factor = factors is null ? null : row => factors[grouped.StratumOf(row)],
        };
        var findings = new Findings(grouped.Place(group, stratum));

        CurvePoint[] Walk(CurveEstimator estimator, SweepInput patients)
        {
            var sweep = new RiskSweep(patients, estimator.Weighting, run);
            return new CurveWalk(estimator, sweep, findings, stratum is null ? Finding.Ended : Finding.StratumEnded).At(times, z);
        }

        CurvePoint[] WithExpected(Func<Proportion?, double?, Proportion?> combine)
        {
            var observed = Walk(new KaplanMeierCurve(), input with { Sheet = null });
            double?[] expected = ExpectedCurve.At(input, potentialExits, times, run);
            return [.. observed.Zip(expected, (point, match) => point with { Value = combine(point.Value, match) })];
        }

        var points = method switch
        {
            CurveMethod.KaplanMeier => Walk(new KaplanMeierCurve(), input),
            CurveMethod.PoharPerme => Walk(new PoharPermeCurve(), input),
            CurveMethod.Ederer2 => Walk(new Ederer2Curve(), input),
            CurveMethod.CrudeDisease => Walk(new CrudeCurve(ofDisease: true), input),
            CurveMethod.CrudeOther => Walk(new CrudeCurve(ofDisease: false), input),
            CurveMethod.Expected => WithExpected((_, expected) => expected is null ? null : new(expected.Value, 0, null, null)),
            _ => WithExpected((observed, expected) => ExpectedCurve.Relative(observed, expected, z)),
        };
        return new(points, findings);
    }

    /// <summary>A group's result, from its strata. Adds their findings, and its own, to the list.</summary>
    private CurveRow[] GroupRows(int group, StratumCurve[] curves, List<Findings> findings)
    {
        bool isComplete = !grouped.LacksAStratum(group);
        CurveRow[] rows = [.. times.Select((time, i) => Row(group, time, [.. curves.Select(curve => curve.Points[i])], isComplete))];

        // Expected survival goes on whatever becomes of the patients.
        if (isComplete && method != CurveMethod.Expected)
            findings.AddRange(curves.Select(curve => curve.Findings));
        var own = new Findings(grouped.Place(group));
        if (rows.FirstOrDefault(row => row.Estimate > 1 + 1e-12) is { } above)
            own.Add(Finding.AboveOne, "at", above.Time);
        findings.Add(own);
        return rows;
    }

    private CurveRow Row(int group, double time, CurvePoint[] points, bool isComplete)
    {
        double atRisk = points.Sum(point => point.AtRisk);
        if (!isComplete)
            return new(grouped.Groups[group], time, atRisk, null, null, null, null);

        double[] shares = points.Length == 1 ? [1] : [.. grouped.Strata.Select(stratum => grouped.Shares[stratum])];
        bool isFailure = method is CurveMethod.CrudeDisease or CurveMethod.CrudeOther;
        var value = points.Length == 1 ? points[0].Value : Proportion.Mean(shares.Zip(points.Select(point => point.Value)), z, isFailure);
        var interval = method == CurveMethod.Expected ? null : value;
        return new(grouped.Groups[group], time, atRisk, value?.Estimate, interval?.StandardError, interval?.Lower, interval?.Upper)
        {
            EffectiveSize = EffectiveSizes.OfMean(shares.Zip(points.Select(point => point.EffectiveSize))),
        };
    }

    private sealed record StratumCurve(CurvePoint[] Points, Findings Findings);
}
