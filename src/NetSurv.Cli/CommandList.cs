using System.CommandLine;
using NetSurv.Cli.Commands;

namespace NetSurv.Cli;

/// <summary>Every command, in the order that help lists them.</summary>
internal static class CommandList
{
    public static Command Create() => new("netsurv", "Relative survival: how much of a cohort's mortality is due to its disease.")
    {
        new DescribeCommand(),
        new LifeTableCommand(),
        new CurveCommand(),
        new SmrCommand(),
        new Command("population", "Look at and adjust population life tables.") { new PopulationShowCommand(), new PopulationExplainCommand() },
        new Command("simulate", "Simulate cohorts with a known truth.") { new SimulateCohortCommand() },
    };
}
