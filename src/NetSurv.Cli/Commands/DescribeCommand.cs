using NetSurv.Cli.Frame;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class DescribeCommand : Verb
{
    private readonly Setting<string> path;
    private readonly DataArguments data;
    private readonly Setting<GroupSummaryOptions> options;

    public DescribeCommand()
        : base(
            "describe",
            "Show how a data file is read. It lists each column's type, missing values, range, mean and labels. " +
            "With --by, it gives a table of patients' characteristics: each group's counts, percentages, medians and quartiles.",
            """
            netsurv describe cohort.csv
            netsurv describe cohort.csv --by agegroup --columns age,sex,diabetes,glucose,dead
            """,
            hasLimits: false)
    {
        path = InputFile("DATA", DataArguments.Description);
        var table = Group("A table of patients' characteristics");
        var by = table.Texts("--by", "EXPR,...", "Summarise these groups side by side, and all of them together.");
        var columns = table.Texts("--columns", "EXPR,...", "What to summarise; factor(x) counts each value of x. Default: every column.");
        var where = table.Text("--where", "EXPR", "Use only the rows where this is true.");
        options = new(call => new() { By = by[call], Columns = columns[call], Where = where[call] });
        data = new(this);
    }

    protected override ResultDocument Run(Invocation call)
    {
        var wanted = options[call];
        bool isPlain = wanted is { By: [], Columns: [] };
        InputException.RefuseIf(isPlain && wanted.Where is not null, Code.MissingOption, "--where needs --by or --columns.");
        var table = data.Read(call, path[call], columns: null);
        return isPlain ? TableSummary.Of(table, call.Run).ToDocument() : GroupSummary.Of(table, wanted, call.Run).ToDocument();
    }
}
