using NetSurv.Cohorts;
using NetSurv.Data;

namespace NetSurv.Cli.Frame;

/// <summary>DATA, and the options that make a cohort of it.</summary>
internal sealed class CohortArguments
{
    private readonly Setting<string> path;
    private readonly Setting<CohortOptions> options;
    private readonly DataArguments data;

    public CohortArguments(Verb verb)
    {
        path = verb.InputFile("DATA", DataArguments.Description);
        var cohort = verb.Group("The cohort (times are in years)");
        var time = cohort.Text("--time", "EXPR", "Time of exit.");
        var origin = cohort.Text("--origin", "EXPR", "Date of time zero.");
        var exit = cohort.Text("--exit", "EXPR", "Date of exit, in place of --time.");
        var daysPerYear = cohort.Number("--days-per-year", "N", "Turns dates into years. Default: 365.25.");
        var died = cohort.Text("--event", "EXPR", "1 for a death, 0 for censoring.");
        var rounded = cohort.Choice<TimeUnit>(
            "--rounded", "Times are completed units: a death at t lies in [t, t + 1 unit), and a censoring is at t + half a unit.");
        var lastAlive = cohort.Text("--last-alive", "EXPR", "A death happened after this time or date, and by the exit.");
        var id = cohort.Text("--id", "COLUMN", "Rows with the same value are one person's episodes.");
        var entry = cohort.Text("--entry", "EXPR", "Delayed entry, as a time or a date.");
        var censorAt = cohort.Texts(
            "--censor-at", "EXPR", "End follow-up at this time or date; a death exactly then counts. May be repeated.");
        var period = cohort.Text("--period", "FROM..TO", "Period analysis: enter at one date, censor at the other.");
        var where = cohort.Text("--where", "EXPR", "Keep only these rows.");
        var let = cohort.Texts("--let", "NAME=EXPR", "Derive or replace a column. May be repeated.");
        var imputation = cohort.Text("--imputation", "COLUMN", "The file stacks imputed copies, numbered in this column. Results are pooled.");
        var weights = cohort.Text("--weights", "EXPR", "Frequency weights.");
        var samplingWeights = cohort.Text("--sampling-weights", "EXPR", "Sampling weights, with sandwich errors.");
        var cluster = cohort.Text("--cluster", "COLUMN", "Sandwich errors for rows that are correlated within this column's values.");
        var robust = cohort.Flag("--robust", "Sandwich errors.");
        var zeroTime = cohort.Choice<ZeroTime>("--zero-time", "Deaths at time zero. Default: half-day. Stata drops them.");
        var split = cohort.Text("--split", "NAME=LIST", "Split follow-up into episodes, with a new factor NAME.");
        var splitFrom = cohort.Text("--split-from", "EXPR", "The time or date at which the scale of --split starts. Default: 0.");

        var expected = verb.Group("Expected mortality");
        var population = PopulationArguments.Declare(verb, expected);
        var age = expected.Text("--age", "EXPR", "Age at time zero.");
        var birth = expected.Text("--birth", "EXPR", "Date of birth, in place of --age.");
        var year = expected.Text("--year", "EXPR", "Calendar time at time zero, as a date or a decimal year. Default: --origin.");
        var maxAge = expected.Integer("--max-age", "N", "Use age N's rate for everyone older. Default: the table's last age.");
        var bhazard = expected.Text("--bhazard", "EXPR", "In place of a table: the expected rate at exit.");
        data = new(verb);

        options = new(call => new()
        {
            Time = time[call],
            Origin = origin[call],
            Exit = exit[call],
            DaysPerYear = daysPerYear[call],
            Event = died[call],
            Rounded = rounded[call],
            LastAlive = lastAlive[call],
            Id = id[call],
            Entry = entry[call],
            CensorAt = censorAt[call],
            Period = period[call],
            Where = where[call],
            Imputation = imputation[call],
            Let = let[call],
            Weights = weights[call],
            SamplingWeights = samplingWeights[call],
            Cluster = cluster[call],
            Robust = robust[call],
            ZeroTime = zeroTime[call] ?? ZeroTime.HalfDay,
            Split = split[call],
            SplitFrom = splitFrom[call],
            Population = population[call],
            Age = age[call],
            Birth = birth[call],
            Year = year[call],
            MaxAge = maxAge[call],
            ExpectedRate = bhazard[call],
        });
    }

    /// <summary>Builds the cohort, loading only its own columns and those that the analysis names.</summary>
    public Cohort Read(Invocation call, IEnumerable<string> analysisColumns)
    {
        var (table, cohort) = ReadTable(call, analysisColumns);
        return Cohort.From(table, cohort, call.Run);
    }

    /// <summary>The same columns, for an analysis that builds its own cohorts; all the columns if it names null.</summary>
    public (Table Table, CohortOptions Options) ReadTable(Invocation call, IEnumerable<string>? analysisColumns)
    {
        var cohort = options[call];
        new CohortRules(cohort).Validate();
        return (data.Read(call, path[call], analysisColumns is null ? null : [.. cohort.ColumnNames(), .. analysisColumns]), cohort);
    }
}
