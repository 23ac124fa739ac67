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
        var time = cohort.Text("--time", "EXPR", "The time of exit: death or censoring.");
        var origin = cohort.Text("--origin", "EXPR", "The date of time zero, such as the date of diagnosis.");
        var exit = cohort.Text("--exit", "EXPR", "The date of exit, in place of --time.");
        var daysPerYear = cohort.Number("--days-per-year", "N", "The length of a year, for turning dates into years. Default: 365.25.");
        var died = cohort.Text("--event", "EXPR", "The event indicator: 1 for a death, 0 for censoring.");
        var rounded = cohort.Choice<TimeUnit>(
            "--rounded", "Times are completed units: a death at t lies in [t, t + 1 unit), and a censoring is at t + half a unit.");
        var lastAlive = cohort.Text("--last-alive", "EXPR", "For interval censoring: the death happened after this time or date, " +
            "and no later than the exit.");
        var id = cohort.Text("--id", "COLUMN", "Rows with the same value are one person's episodes.");
        var entry = cohort.Text("--entry", "EXPR", "Delayed entry (left truncation), as a time or a date.");
        var censorAt = cohort.Texts(
            "--censor-at", "EXPR", "End follow-up at this time or date; a death exactly then counts. May be repeated.");
        var period = cohort.Text("--period", "FROM..TO", "Period analysis: enter at one date, censor at the other.");
        var where = cohort.Text("--where", "EXPR", "Use only the rows where this is true.");
        var let = cohort.Texts("--let", "NAME=EXPR", "Derive or replace a column. May be repeated.");
        var imputation = cohort.Text("--imputation", "COLUMN", "The file holds multiply imputed copies, numbered in this column. " +
            "Results are pooled by Rubin's rules.");
        var weights = cohort.Text("--weights", "EXPR", "Frequency weights.");
        var samplingWeights = cohort.Text("--sampling-weights", "EXPR", "Sampling weights. They imply robust standard errors.");
        var cluster = cohort.Text("--cluster", "COLUMN", "Use cluster-robust standard errors. " +
            "Rows with the same value of this column are one cluster.");
        var robust = cohort.Flag("--robust", "Use robust (sandwich) standard errors.");
        var zeroTime = cohort.Choice<ZeroTime>("--zero-time", "What to do with deaths at time zero. Default: half-day. Stata drops them.");
        var split = cohort.Text("--split", "NAME=LIST", "Split follow-up into episodes, with a new factor NAME.");
        var splitFrom = cohort.Text("--split-from", "EXPR", "The time or date at which the scale of --split starts. Default: 0.");

        var expected = verb.Group("Expected mortality");
        var population = PopulationArguments.Declare(verb, expected);
        var age = expected.Text("--age", "EXPR", "Age at time zero.");
        var birth = expected.Text("--birth", "EXPR", "Date of birth, in place of --age.");
        var year = expected.Text("--year", "EXPR", "Calendar time at time zero, as a date or a decimal year. Default: --origin.");
        var maxAge = expected.Integer("--max-age", "N", "Use age N's rate for everyone older. Default: the table's last age.");
        var bhazard = expected.Text("--bhazard", "EXPR", "The expected mortality rate at exit, in place of a life table.");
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
