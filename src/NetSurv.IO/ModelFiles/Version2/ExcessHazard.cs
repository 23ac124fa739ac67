using NetSurv.Models;

namespace NetSurv.IO;

internal sealed partial record StoredFlexible
{
    private static readonly Choices<ExcessHazardRule> Rules = new(
        ("NonNegative", ExcessHazardRule.NonNegative), ("Free", ExcessHazardRule.Free));

    /// <summary>Null for the automatic rule, where it kept the free fit.</summary>
    public string? ExcessHazard { get; init; }

    private static string? StoreRule(ExcessHazardRule rule) => rule == ExcessHazardRule.Auto ? null : Rules.Store(rule);

    private ExcessHazardRule RestoreRule(FieldPath at) =>
        ExcessHazard is null ? ExcessHazardRule.Auto : Rules.Restore(ExcessHazard, at["excessHazard"]);
}
