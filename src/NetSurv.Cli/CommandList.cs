using System.CommandLine;
using NetSurv.Cli.Commands;
using NetSurv.Cli.Families;

namespace NetSurv.Cli;

/// <summary>Every command, in the order that help lists them.</summary>
internal static class CommandList
{
    public static Command Create() => new("netsurv", "Relative survival: how much of a cohort's mortality is due to its disease.")
    {
        new DemoCommand(),
        new ReportCommand(),
        Parent("fit", "Fit a model of the excess hazard.", Family.All.Select(family => new FitCommand(family))),
        new ShowCommand(),
        new PredictCommand(),
        new PlotCommand(),
        new BaselineCommand(),
        new EffectsCommand(),
        new CompareCommand(),
        Parent(
            "select",
            "Choose a model's knots or powers.",
            Family.All.Where(family => family.Search is not null).Select(family => new SelectCommand(family, family.Search!))),
        new CheckCommand(),
        new ImputeCommand(),
        new DescribeCommand(),
        new LifeTableCommand(),
        new CurveCommand(),
        new SmrCommand(),
        Parent(
            "population",
            "Inspect and adjust population life tables.",
            [new PopulationShowCommand(), new PopulationExplainCommand(), new PopulationAdjustCommand()]),
        Parent(
            "simulate",
            "Simulate cohorts and studies with a known truth.",
            [new SimulateCohortCommand(), new SimulateStudyCommand(), new SimulateMergeCommand()]),
    };

    private static Command Parent(string name, string description, IEnumerable<Command> children)
    {
        var parent = new Command(name, description);
        foreach (var child in children)
            parent.Subcommands.Add(child);
        return parent;
    }
}
