using NetSurv.Cohorts;

namespace NetSurv.IO;

internal sealed partial record StoredCohort
{
    private static readonly Choices<TimeUnit> Units = new(("Day", TimeUnit.Day), ("Month", TimeUnit.Month), ("Year", TimeUnit.Year));

    /// <summary>Null where each row is a person.</summary>
    public string? Id { get; init; }

    /// <summary>Null for exact times.</summary>
    public string? Rounded { get; init; }

    /// <summary>Null where the exit is the time of death.</summary>
    public string? LastAlive { get; init; }

    private static string? StoreRounded(TimeUnit? unit) => unit is null ? null : Units.Store(unit.Value);

    private TimeUnit? RestoreRounded(FieldPath at) => Rounded is null ? null : Units.Restore(Rounded, at["rounded"]);
}
