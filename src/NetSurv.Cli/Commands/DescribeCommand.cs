using NetSurv.Cli.Frame;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class DescribeCommand : Verb
{
    private readonly Setting<string> path;
    private readonly DataArguments data;

    public DescribeCommand()
        : base(
            "describe",
            "Show how a data file is read. Lists each column's type, missing values, range, mean and labels.",
            "netsurv describe cohort.csv",
            hasLimits: false)
    {
        path = InputFile("DATA", DataArguments.Description);
        data = new(this);
    }

    protected override ResultDocument Run(Invocation call) =>
        TableSummary.Of(data.Read(call, path[call], columns: null), call.Run).ToDocument();
}
