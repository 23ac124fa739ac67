using NetSurv.Cohorts;

namespace NetSurv.IO;

/// <summary>How rows became follow-up, with the life table.</summary>
internal sealed partial record StoredCohort(
    string? Time, string? Origin, string? Exit, double? DaysPerYear, string? Event, string? Entry, string[] CensorAt, string? Period,
    string? Where, string[] Let, string? Weights, string? SamplingWeights, string? Cluster, bool Robust, string ZeroTime, string? Split,
    string? SplitFrom, StoredPopulation? Population, string? Age, string? Birth, string? Year, int? MaxAge, string? ExpectedRate)
    : IVersion1Record
{
    private static readonly Choices<ZeroTime> ZeroTimes = new(("HalfDay", Cohorts.ZeroTime.HalfDay), ("Drop", Cohorts.ZeroTime.Drop));

    public static StoredCohort From(CohortOptions options) => new(
        Time: options.Time,
        Origin: options.Origin,
        Exit: options.Exit,
        DaysPerYear: options.DaysPerYear,
        Event: options.Event,
        Entry: options.Entry,
        CensorAt: [.. options.CensorAt],
        Period: options.Period,
        Where: options.Where,
        Let: [.. options.Let],
        Weights: options.Weights,
        SamplingWeights: options.SamplingWeights,
        Cluster: options.Cluster,
        Robust: options.Robust,
        ZeroTime: ZeroTimes.Store(options.ZeroTime),
        Split: options.Split,
        SplitFrom: options.SplitFrom,
        Population: options.Population is null ? null : StoredPopulation.From(options.Population),
        Age: options.Age,
        Birth: options.Birth,
        Year: options.Year,
        MaxAge: options.MaxAge,
        ExpectedRate: options.ExpectedRate)
    {
        Id = options.Id,
        Imputation = options.Imputation,
        Rounded = StoreRounded(options.Rounded),
        LastAlive = options.LastAlive,
    };

    public CohortOptions Restore(FieldPath at) => new()
    {
        Time = Time,
        Origin = Origin,
        Exit = Exit,
        DaysPerYear = DaysPerYear is { } days ? at["daysPerYear"].Positive(days) : null,
        Event = Event,
        Entry = Entry,
        CensorAt = CensorAt,
        Period = Period,
        Where = Where,
        Let = Let,
        Weights = Weights,
        SamplingWeights = SamplingWeights,
        Cluster = Cluster,
        Robust = Robust,
        ZeroTime = ZeroTimes.Restore(ZeroTime, at["zeroTime"]),
        Split = Split,
        SplitFrom = SplitFrom,
        Population = Population?.Restore(at["population"]),
        Age = Age,
        Birth = Birth,
        Year = Year,
        MaxAge = MaxAge,
        ExpectedRate = ExpectedRate,
        Id = Id,
        Imputation = Imputation,
        Rounded = RestoreRounded(at),
        LastAlive = LastAlive,
    };
}
