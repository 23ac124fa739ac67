using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>The sums that identify the fitted data.</summary>
internal sealed partial record StoredData(
    double Deaths, double PersonYears, double SquaredTimes, double LogTimesOfDeaths, double ExpectedRatesOfDeaths, double FirstEntry,
    double LastExit) : IVersion1Record
{
    public static StoredData From(DataSummary data) => new(
        data.Deaths, data.PersonYears, data.SquaredTimes, data.LogTimesOfDeaths, data.ExpectedRatesOfDeaths, data.FirstEntry,
        data.LastExit);

    public DataSummary Restore(FieldPath at)
    {
        at["lastExit"].Require(LastExit >= FirstEntry, "must not be before firstEntry");
        return new(
            at["deaths"].Positive(Deaths),
            at["personYears"].Positive(PersonYears),
            SquaredTimes,
            LogTimesOfDeaths,
            ExpectedRatesOfDeaths,
            at["firstEntry"].NotNegative(FirstEntry),
            at["lastExit"].Positive(LastExit));
    }
}

/// <summary>What became of the rows that were read.</summary>
internal sealed partial record StoredAccount(
    int RowsRead, StoredLeftOut[] LeftOut, double Observations, double Deaths, double? ExpectedDeaths, double PersonYears) : IVersion1Record
{
    public static StoredAccount From(CohortAccount account) => new(
        account.RowsRead,
        [.. account.LeftOut.Select(part => new StoredLeftOut(part.Reason, part.Rows, part.First))],
        account.Observations,
        account.Deaths,
        account.ExpectedDeaths,
        account.PersonYears);

    public CohortAccount Restore(FieldPath at)
    {
        at["rowsRead"].Require(RowsRead > LeftOut.Sum(part => (long)part.Rows), "must be more than the rows left out");
        return new(
            RowsRead,
            at["leftOut"].Each(LeftOut, (part, place) => part.Restore(place)),
            at["observations"].Positive(Observations),
            at["deaths"].Positive(Deaths),
            ExpectedDeaths is { } expected ? at["expectedDeaths"].NotNegative(expected) : null,
            at["personYears"].Positive(PersonYears));
    }
}

internal sealed partial record StoredLeftOut(string Reason, int Rows, string First) : IVersion1Record
{
    public RowsLeftOut Restore(FieldPath at) => new(Reason, at["rows"].Between(Rows, 0, int.MaxValue), First);
}

/// <summary>A raw column as the fit saw it.</summary>
internal sealed partial record StoredInput(
    string Name, string Kind, double Min, double Max, double Mean, string[] Texts, StoredLabel[] Labels) : IVersion1Record
{
    private static readonly Choices<ColumnKind> Kinds =
        new(("Number", ColumnKind.Number), ("Date", ColumnKind.Date), ("Text", ColumnKind.Text));

    public static StoredInput From(InputColumn input) => new(
        input.Name,
        Kinds.Store(input.Kind),
        input.Min,
        input.Max,
        input.Mean,
        input.Texts,
        [.. input.Labels.Select(label => new StoredLabel(label.Code, label.Label))]);

    public InputColumn Restore(FieldPath at)
    {
        at["labels"].Distinct([.. Labels.Select(label => label.Code)]);
        return new(
            Name,
            Kinds.Restore(Kind, at["kind"]),
            Min,
            Max,
            at["mean"].Finite(Mean),
            Texts,
            at["labels"].Each(Labels, (label, place) => new ValueLabel(place["code"].Finite(label.Code), label.Label)));
    }
}

internal sealed partial record StoredLabel(double Code, string Label) : IVersion1Record;
