using NetSurv.Cli.Frame;
using NetSurv.Nonparametric;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PopulationExplainCommand : Verb
{
    private readonly Setting<int?> row;
    private readonly CohortArguments cohort;

    public PopulationExplainCommand()
        : base(
            "explain",
            "Show how one patient's expected survival is computed. It lists each cell of the life table, the time in it and its rate, " +
            "so that expected survival can be checked by hand.",
            "netsurv population explain cohort.csv @cohort.args --row 1",
            hasLimits: false)
    {
        row = Group("The patient").Integer(
            "--row", "N", "The row of DATA, counted from 1 without the header. Default: the first in the cohort.");
        cohort = new(this);
    }

    protected override ResultDocument Run(Invocation call) => PatientPath.Explain(cohort.Read(call, []), row[call]).ToDocument();
}
