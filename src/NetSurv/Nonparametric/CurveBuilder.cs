using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>Runs one sweep for each group and stratum, and for the test, side by side; then puts the strata together.</summary>
internal sealed class CurveBuilder
{
    private readonly GroupedCohort grouped;
    private readonly Cohort cohort;
    private readonly CurveOptions options;
    private readonly CurveMethod method;
    private readonly double z, longest;
    private readonly double[] times;
    private readonly double[]? potentialExits;
    private readonly RateSheet? sheet;

    public CurveBuilder(GroupedCohort grouped, CurveOptions options, CurveMethod method)
    {
        (this.grouped, cohort, this.options, this.method) = (grouped, grouped.Cohort, options, method);
        (z, longest) = (Normal.CriticalValue(options.Level), cohort.Exit.Max());
        times = [.. options.Times ?? Grid(longest)];
        NumberList.RequireRising(times, "⟦Times⟧");
        InputException.RefuseIf(times.Length == 0 || times[0] < 0, Code.InvalidOption, "⟦Times⟧ needs times of 0 or more.");
        InputException.RefuseIf(
            method != CurveMethod.KaplanMeier && times[^1] > PopulationJoin.OldestAge,
            Code.InvalidOption,
            $"⟦Times⟧ reach {Words.Number(times[^1])}, but they are in years.");
        grouped.CheckSize(times.Length);
        potentialExits = PotentialFollowUp.Exits(grouped, options);
        sheet = method == CurveMethod.KaplanMeier ? null : new(cohort, Math.Max(longest, times[^1]));
    }

    public (CurveRow[] Rows, ChiSquaredTest? Test, List<Note> Notes) Build(RunContext run)
    {
        int groups = grouped.Groups.Count;
        bool compares = grouped.KeyColumns.Count > 0 && method != CurveMethod.Expected;
        bool tests = compares && groups is > 1 and <= GroupScores.MostGroups;
        int?[] strata = options.Standardise is null || options.Brenner ? [null] : [.. grouped.Strata.Select(stratum => (int?)stratum)];
        int[] tested = tests ? [.. grouped.Strata] : [];
        var scores = new GroupScores[tested.Length];
        var curves = new (CurvePoint[] Points, Findings Findings)[groups * strata.Length];
        int tasks = scores.Length + curves.Length;
        var inner = tasks == 1 ? run : run.Inner;
        run.For(
            tasks,
            task =>
            {
                if (task - scores.Length is >= 0 and var cell)
                    curves[cell] = Curve(cell / strata.Length, strata[cell % strata.Length], inner);
                else
                    scores[task] = Scores(tested[task], inner);
            },
            "Curves");

        List<CurveRow> rows = [];
        List<Findings> findings = [];
        for (int group = 0; group < groups; group++)
        {
            var own = curves[(group * strata.Length)..((group + 1) * strata.Length)];
            bool lacking = grouped.LacksAStratum(group);
            CurveRow[] curve = [.. times.Select((_, i) => Row(group, i, [.. own.Select(part => part.Points[i])], lacking))];
            findings.AddRange([.. own.Where(_ => !lacking).Select(part => part.Findings), new(grouped.Place(group))]);
            if (curve.FirstOrDefault(row => row.Estimate > 1 + 1e-12) is { } above)
                findings[^1].Add(Finding.AboveOne, "at", above.Time);
            rows.AddRange(curve);
        }
        var test = tests ? GroupScores.Test(scores) : null;
        List<Note> notes = [.. Findings.Notes(findings)];
        if (compares && test is null)
        {
            notes.Add(new(Code.NotApplicable, "There is no test between groups: " + (groups > GroupScores.MostGroups
                ? $"it is made for at most {GroupScores.MostGroups}."
                : "no death occurs while two groups are at risk.")));
        }
        return ([.. rows], test, notes);
    }

    /// <summary>From 0 over all follow-up, in 50 to 150 round steps. Every tenth time is rounder still.</summary>
    private static IEnumerable<double> Grid(double longest)
    {
        double power = Math.Pow(10, -Math.Floor(Math.Log10(longest / 150))), least = longest / 150 * power;
        int step = least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10;
        return Enumerable.Range(0, (int)(longest * power / step + 1e-9) + 1).Select(i => i * step / power);
    }

    private int[] RowsOf(IEnumerable<(int Group, int Stratum)> cells)
    {
        List<int> rows = new(cells.Sum(cell => grouped.Rows(cell.Group, cell.Stratum).Length));
        foreach (var (group, stratum) in cells)
            rows.AddRange(grouped.Rows(group, stratum));
        return [.. rows];
    }

    private GroupScores Scores(int stratum, RunContext run)
    {
        int[] rows = RowsOf(grouped.Groups.Select((_, group) => (group, stratum)));
        return GroupScores.Of(new(cohort, rows, sheet, longest) { Groups = grouped.Groups.Count, GroupOf = grouped.GroupOf }, run);
    }

    /// <summary>The curve of one stratum; or of the whole group, with Brenner's weights if it is standardised.</summary>
    private (CurvePoint[], Findings) Curve(int group, int? stratum, RunContext run)
    {
        double[]? factors = options.Brenner ? grouped.BrennerWeights(group) : null;
        var input = new SweepInput(cohort, RowsOf(grouped.Strata.Where(s => s == (stratum ?? s)).Select(s => (group, s))), sheet, times[^1])
        {
            Factor = factors is null ? null : row => factors[grouped.StratumOf(row)],
        };
        var findings = new Findings(grouped.Place(group, stratum));
        var walk = new CurveWalk(
            method, z, method == CurveMethod.Expected ? new("") : findings, stratum is null ? Finding.Ended : Finding.StratumEnded);
        if (method is not (CurveMethod.Ederer1 or CurveMethod.Hakulinen or CurveMethod.Expected))
            return (walk.Walk(input, times, run), findings);

        var observed = walk.Walk(input with { Sheet = null }, times, run);
        double[] expected = CurveWalk.Expected(input with { Exit = row => potentialExits?[row] ?? double.PositiveInfinity }, times, run);
        Proportion? Value(Proportion? survival, double match) =>
            method == CurveMethod.Expected ? double.IsNaN(match) ? null : new(match, 0, null, null)
            : survival is { Estimate: > 0 } known ? Proportion.Survival(known.Estimate / match, known.StandardError / match, z) : survival;
        return ([.. observed.Zip(expected, (point, match) => point with { Value = Value(point.Value, match) })], findings);
    }

    private CurveRow Row(int group, int index, CurvePoint[] strata, bool lacking)
    {
        double[] shares = strata.Length == 1 ? [1] : [.. grouped.Shares.Where(share => share > 0)];
        var value = lacking ? null : strata.Length == 1 ? strata[0].Value
            : Proportion.Mean(
                shares.Zip(strata, (share, point) => (share, point.Value)),
                z,
                method is CurveMethod.CrudeDisease or CurveMethod.CrudeOther);
        var limits = method == CurveMethod.Expected ? null : value;
        return new(
            grouped.Groups[group],
            times[index],
            strata.Sum(point => point.AtRisk),
            value?.Estimate,
            limits?.StandardError,
            limits?.Lower,
            limits?.Upper)
        {
            EffectiveSize = lacking
                ? null
                : 1 / shares.Zip(strata).Aggregate((double?)0, (sum, part) => sum + part.First * part.First / part.Second.EffectiveSize),
        };
    }
}
