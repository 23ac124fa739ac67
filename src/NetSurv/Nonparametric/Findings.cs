namespace NetSurv.Nonparametric;

internal enum Finding
{
    NotStarted,
    Conditional,
    Gap,
    Ended,
    StratumEnded,
    AllDie,
    AllDieBeforeOthersEnter,
    AboveOne,
    FewCarryTheWeight,
}

/// <summary>The edge cases met in one group or stratum. Each kind becomes one note, however many groups have it.</summary>
internal sealed class Findings(string place)
{
    private readonly Dictionary<Finding, string> found = [];

    /// <summary>Keeps only the first of each kind.</summary>
    public void Add(Finding kind, string preposition, double time, string detail = "")
    {
        if (!found.ContainsKey(kind))
        {
            found[kind] =
                $"{preposition} {Words.Number(time)} year{(time == 1 ? "" : "s")}{(place.Length > 0 ? $" in {place}" : "")}{detail}";
        }
    }

    /// <summary>The effective size is (sum of u)^2 / (sum of u^2). It is close to the number at risk while the weights are alike.</summary>
    public void CheckWeights(double time, double effectiveSize, double atRisk)
    {
        if (effectiveSize < atRisk / 2 && effectiveSize < Math.Max(50, atRisk / 10) && !found.ContainsKey(Finding.FewCarryTheWeight))
        {
            Add(
                Finding.FewCarryTheWeight,
                "from",
                time,
                $" (effective sample size {Words.Count(effectiveSize)} of {Words.Count(atRisk)} at risk)");
        }
    }

    public static IEnumerable<Note> Notes(IEnumerable<Findings> all) => all.SelectMany(findings => findings.found)
        .GroupBy(pair => pair.Key, pair => pair.Value).OrderBy(kind => kind.Key)
        .Select(kind => Describe(
            kind.Key, string.Join("; ", kind.Take(4)) + (kind.Count() > 4 ? $"; and in {Words.Count(kind.Count() - 4)} more" : "")));

    private static Note Describe(Finding kind, string where) => kind switch
    {
        Finding.NotStarted => new(Code.LateEntry, $"No one has entered {where}, so there is no estimate then."),
        Finding.Conditional => new(Code.LateEntry, $"Follow-up starts {where}. The estimates are conditional on surviving until then."),
        Finding.Gap =>
            Note.Warning(
                Code.EmptyRiskSet,
                $"No one is at risk for a while {where}. Later estimates take it that no one died of the disease meanwhile."),
        Finding.Ended => new(Code.EmptyRiskSet, $"No one is at risk {where}, so later estimates are missing."),
        Finding.StratumEnded => Note.Warning(
            Code.EmptyRiskSet,
            $"A stratum has no one at risk {where}, so later standardised estimates are missing. Use wider strata, or ⟦Brenner⟧."),
        Finding.AllDie => new(Code.EmptyRiskSet, $"Everyone at risk dies {where}. Survival is 0 from then on, without limits."),
        Finding.AllDieBeforeOthersEnter => Note.Warning(
            Code.EmptyRiskSet,
            $"Everyone at risk dies {where}, before others enter, so survival stays at 0. Start later with ⟦Entry⟧, " +
            "for conditional survival."),
        Finding.AboveOne => new(
            $"Relative or net survival is above 1 {where}: fewer patients died than the life table expects. It is reported as it is."),
        _ => Note.Warning(
            Code.UnstableWeights,
            $"A few patients with low expected survival, usually the very old, carry most of the Pohar Perme weight {where}. " +
            "The estimate is unstable from there: end follow-up sooner, or analyse the oldest apart."),
    };
}
