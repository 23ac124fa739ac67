using NetSurv.Cohorts;
using NetSurv.Population;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>A stretch of one patient's follow-up in which the expected death rate does not change.</summary>
/// <param name="Start">Its start, in years since time zero.</param>
/// <param name="End">Its end: a birthday, a new year, the entry or the exit.</param>
/// <param name="IsAtRisk">False before a delayed entry.</param>
/// <param name="Age">The patient's age in whole years.</param>
/// <param name="Year">The calendar year; null for a life table without years.</param>
/// <param name="TableAge">The age of the life table's row that is used.</param>
/// <param name="TableYear">The year of that row.</param>
/// <param name="Rate">That row's deaths per person-year.</param>
/// <param name="CumulativeHazard">The sum of rate times length from time zero to its end.</param>
public sealed record PatientPathRow(
    double Start, double End, bool IsAtRisk, int Age, int? Year, int TableAge, int? TableYear, double Rate, double CumulativeHazard)
{
    /// <summary>Expected survival from time zero to its end.</summary>
    public double ExpectedSurvival => Math.Exp(-CumulativeHazard);
}

/// <summary>One patient's way through the life table, so that their expected survival can be checked by hand.</summary>
public sealed class PatientPath
{
    private readonly string description;

    /// <summary>First and last are the patient's first and last episode in the cohort.</summary>
    private PatientPath(Cohort cohort, int first, int last)
    {
        var link = cohort.Population!;
        double entry = cohort.Entry[first], exit = cohort.Exit[last];
        Row = cohort.Data.SourceRow(first) + 1;
        Rows = Stretches(link, first, entry, exit);
        ExpectedDeaths = link[first].CumulativeHazard(entry, exit);
        RateAtExit = link[first].Rate(exit);
        Account = cohort.Account;
        Notes = cohort.Notes;
        description = $"Row {Row} ({cohort.Data.Locate(first)}) in the life table {link.Table.Name}:\n{Facts(cohort, first, last)}";
    }

    /// <summary>The patient's row in the data, counted from 1.</summary>
    public int Row { get; }

    /// <summary>The stretches from time zero to the exit.</summary>
    public IReadOnlyList<PatientPathRow> Rows { get; }

    /// <summary>The cumulative expected hazard while at risk: what the patient adds to the cohort's expected deaths.</summary>
    public double ExpectedDeaths { get; }

    /// <summary>The expected death rate at the exit, which is what a model uses.</summary>
    public double RateAtExit { get; }

    /// <summary>What became of every row that was read.</summary>
    public CohortAccount Account { get; }

    /// <summary>The cohort's notes and warnings.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Follows one patient through the cohort's life table.</summary>
    /// <param name="cohort">A cohort with a life table.</param>
    /// <param name="row">The row of the data, counted from 1 without the header; the first that is in the cohort if null.</param>
    /// <exception cref="InputException">There is no life table, or the row is not in the cohort.</exception>
    public static PatientPath Explain(Cohort cohort, int? row = null)
    {
        cohort.RequirePopulation("Explaining expected survival");
        int read = cohort.History.RowsRead;
        int wanted = row is null ? cohort.Data.SourceRow(0) : row.Value - 1;
        InputException.RefuseIf(
            wanted < 0 || wanted >= read, Code.InvalidOption,
            $"⟦Row⟧ must be from 1 to {Words.Count(read)}, the number of rows in the data.");
        int[] episodes = [.. Enumerable.Range(0, cohort.Count).Where(i => cohort.Data.SourceRow(i) == wanted)];
        if (episodes.Length > 0)
            return new(cohort, episodes[0], episodes[^1]);

        string reasons = string.Join(", or ", cohort.History.LeftOut.Select(part => part.Reason));
        throw new InputException(
            Code.TooLittleData,
            $"⟦Row⟧ {row} ({cohort.Data.Source.Place(wanted)}) is left out of the cohort: {reasons}. Choose another.");
    }

    /// <summary>The result for a writer.</summary>
    public ResultDocument ToDocument()
    {
        bool hasYears = Rows[0].Year is not null;
        var table = ResultTable.Of(
            Rows,
            (new("start") { Heading = "Start", Format = "F4" }, row => row.Start),
            (new("end") { Heading = "End", Format = "F4" }, row => row.End),
            (new("atRisk") { Heading = "At risk", InText = !Rows[0].IsAtRisk }, row => row.IsAtRisk),
            (new("age") { Heading = "Age" }, row => row.Age),
            (new("year") { Heading = "Year", InText = hasYears }, row => row.Year),
            (new("tableAge") { Heading = "Table age", InText = Rows.Any(row => row.TableAge != row.Age) }, row => row.TableAge),
            (new("tableYear") { Heading = "Table year", InText = Rows.Any(row => row.TableYear != row.Year) }, row => row.TableYear),
            (new("time") { Heading = "Years", Format = "F6" }, row => row.End - row.Start),
            (new("rate") { Heading = "Rate", Format = "F7" }, row => row.Rate),
            (new("cumulativeHazard") { Heading = "Cumulative hazard", Format = "F6" }, row => row.CumulativeHazard),
            (new("expectedSurvival") { Heading = "Expected survival", Format = "F6" }, row => row.ExpectedSurvival));
        return new(table)
        {
            Fields = [new("row", Row), new("expectedDeaths", ExpectedDeaths), new("rateAtExit", RateAtExit), Account.ToField()],
            Text =
            [
                "One patient's expected survival", Account.ToString(), description, table,
                "The cumulative hazard sums years times rate, and expected survival is exp(-cumulative hazard).\n" +
                $"Expected deaths while at risk: {Words.Number(ExpectedDeaths, 6)}. Rate at exit, which models use: " +
                $"{Words.Number(RateAtExit, 6)}.",
            ],
            Notes = Notes,
        };
    }

    private static List<PatientPathRow> Stretches(PopulationLink link, int row, double entry, double exit)
    {
        var line = link[row];
        var stratum = link.Table.Strata[link.Strata[row]];
        bool hasYears = link.Table.HasYears;
        List<PatientPathRow> rows = [];
        double cumulativeHazard = 0;

        void Walk(double from, double to, bool isAtRisk)
        {
            foreach (var cell in line.Cells(from, to))
            {
                cumulativeHazard += cell.Rate * (cell.End - cell.Start);
                int tableAge = BandOf(stratum.Ages, line.Grid.AgeUsed(cell.Age));
                int? year = hasYears ? cell.Year : null;
                int? tableYear = hasYears ? BandOf(stratum.Years, cell.Year) : null;
                rows.Add(new(cell.Start, cell.End, isAtRisk, cell.Age, year, tableAge, tableYear, cell.Rate, cumulativeHazard));
            }
        }

        Walk(0, entry, isAtRisk: false);
        Walk(entry, exit, isAtRisk: true);
        return rows;
    }

    /// <summary>"sex male, aged 71.2 in 2003.5, died at 4.1 years".</summary>
    private static string Facts(Cohort cohort, int first, int last)
    {
        var link = cohort.Population!;
        var stratum = link.Table.Strata[link.Strata[first]];
        List<string> facts = [.. link.Table.Keys.Zip(stratum.Values, (key, value) => $"{key} {value}")];
        string year = link.Table.HasYears ? $" in {Words.Number(link.Years[first], 8)}" : "";
        facts.Add($"aged {Words.Number(link.Ages[first], 7)}{year}");
        if (cohort.Entry[first] > 0)
            facts.Add($"entered at {Words.Number(cohort.Entry[first], 6)}");
        facts.Add($"{(cohort.Outcomes.IsDeath(last) ? "died" : "censored")} at {Words.Number(cohort.Exit[last], 6)} years");
        return string.Join(", ", facts);
    }

    /// <summary>The start of the band that holds a value. The first band also holds all below it.</summary>
    private static int BandOf(int[] starts, int value) => starts[Math.Max(0, Array.FindLastIndex(starts, start => start <= value))];
}
