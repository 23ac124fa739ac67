namespace NetSurv.Nonparametric;

/// <summary>The edge cases of an estimate, in the order of their notes.</summary>
internal enum Finding
{
    NotStarted,
    Conditional,
    StartsWithinInterval,
    Gap,
    EndsWithinInterval,
    Ended,
    StratumEnded,
    AllDie,
    AllDieBeforeOthersEnter,
    NoDeaths,
    BelowZero,
    AboveOne,
    FarAboveOne,
    FewCarryTheWeight,
}

/// <summary>The edge cases met in one group or stratum. Each kind becomes one note, however many groups have it.</summary>
/// <param name="place">The group and stratum as people read them; empty for the whole cohort.</param>
/// <param name="tableTimes">The times that the result lists, if the estimate is read off at others too.</param>
internal sealed class Findings(string place, HashSet<double>? tableTimes = null)
{
    private const int PlacesShown = 4;

    /// <summary>When and where each kind was first met: "after 5 years in sex=1".</summary>
    private readonly Dictionary<Finding, string> found = [];

    public static IEnumerable<Note> Notes(IEnumerable<Findings> all) => all
        .SelectMany(findings => findings.found)
        .GroupBy(pair => pair.Key, pair => pair.Value)
        .OrderBy(kind => kind.Key)
        .Select(kind => Describe(kind.Key, ListPlaces([.. kind])));

    /// <summary>Keeps only the first of each kind.</summary>
    public void Add(Finding kind, string preposition, double time, string detail = "")
    {
        if (found.ContainsKey(kind) || (kind == Finding.NotStarted && tableTimes?.Contains(time) == false))
            return;
        string where = place.Length > 0 ? $" in {place}" : "";
        found[kind] = $"{preposition} {Words.Years(time)}{where}{detail}";
    }

    /// <summary>Looks at a relative or net survival. Chance explains a little above 1, and so may healthier patients.</summary>
    public void CheckAboveOne(double time, Proportion? survival)
    {
        if (survival is { Estimate: > 1.05, Lower: > 1.02 })
            Add(Finding.FarAboveOne, "at", time);
        else if (survival?.Estimate > 1 + 1e-12)
            Add(Finding.AboveOne, "at", time);
    }

    public void CheckWeights(double time, double effectiveSize, double atRisk)
    {
        if (!EffectiveSizes.IsTooSmall(effectiveSize, atRisk) || found.ContainsKey(Finding.FewCarryTheWeight))
            return;
        string sizes = $" (effective sample size {Words.Count(effectiveSize)} of {Words.Count(atRisk)} at risk)";
        Add(Finding.FewCarryTheWeight, "from", time, sizes);
    }

    private static string ListPlaces(string[] places)
    {
        string shown = string.Join("; ", places.Take(PlacesShown));
        return places.Length > PlacesShown ? $"{shown}; and in {Words.Count(places.Length - PlacesShown)} more" : shown;
    }

    private static Note Describe(Finding kind, string where) => kind switch
    {
        Finding.NotStarted => Note.Of(Code.LateEntry, $"No one has entered {where}, so there is no estimate then."),
        Finding.Conditional => Note.Of(Code.LateEntry, $"Follow-up starts {where}. The estimates are conditional on surviving until then."),
        Finding.StartsWithinInterval => Note.Warning(
            Code.LateEntry,
            $"No one is at risk {where}, but the first interval starts earlier. Its death rate is taken to hold before then too, " +
            "which overstates survival if mortality falls with time. Start ⟦Breaks⟧ there, for conditional survival."),
        Finding.EndsWithinInterval => Note.Of(
            Code.Extrapolation, $"Follow-up ends {where}, so the estimates at the end of that interval rest on only a part of it."),
        Finding.Gap => Note.Warning(
            Code.EmptyRiskSet,
            $"No one is at risk for a while {where}. Later estimates assume that no one died of the disease during that time."),
        Finding.Ended => Note.Of(Code.EmptyRiskSet, $"No one is at risk {where}, so later estimates are missing."),
        Finding.StratumEnded => Note.Warning(
            Code.EmptyRiskSet,
            $"A stratum has no one at risk {where}, so later standardised estimates are missing. Use wider strata, or ⟦Brenner⟧."),
        Finding.AllDie => Note.Of(
            Code.EmptyRiskSet, $"Everyone at risk dies {where}. Survival is 0 from then on, and has no confidence interval."),
        Finding.AllDieBeforeOthersEnter => Note.Warning(
            Code.EmptyRiskSet,
            $"Everyone at risk dies {where}, before others enter, so survival stays at 0. Start later with ⟦Entry⟧, " +
            "for conditional survival."),
        Finding.NoDeaths => Note.Of(
            Code.TooLittleData,
            $"There is no event {where}. The standard error is then 0, and the confidence interval does not show the uncertainty."),
        Finding.BelowZero => Note.Of(
            Code.NoExcess,
            $"The probability of death from the disease is below 0 {where}: fewer patients died than the life table expects."),
        Finding.FarAboveOne => Note.Warning(
            Code.NoExcess,
            $"Relative or net survival is well above 1 {where}. Check that ⟦Event⟧ counts the deaths from all causes, " +
            "that follow-up for death is complete, and that the life table suits the patients."),
        Finding.AboveOne => Note.Of(
            Code.NoExcess,
            $"Relative or net survival is above 1 {where}: fewer patients died than the life table expects. It is reported as it is."),
        _ => Note.Warning(
            Code.UnstableWeights,
            $"A few patients with low expected survival, usually the very old, carry most of the Pohar Perme weight {where}. " +
            "The estimate is unstable from there: end follow-up sooner, or analyse the oldest patients separately."),
    };
}
