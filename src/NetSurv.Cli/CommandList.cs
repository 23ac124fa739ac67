using System.CommandLine;
using NetSurv.Cli.Commands;
using NetSurv.Cli.Families;

namespace NetSurv.Cli;

/// <summary>Every command, in the order that help lists them.</summary>
internal static class CommandList
{
    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("demo", () => new DemoCommand()),
        ("report", () => new ReportCommand()),
        ("fit", () => Parent(
            "fit", "Fit a model of the excess hazard.", Family.All.Select(family => new FitCommand(family)))),
        ("show", () => new ShowCommand()),
        ("predict", () => new PredictCommand()),
        ("plot", () => new PlotCommand()),
        ("baseline", () => new BaselineCommand()),
        ("effects", () => new EffectsCommand()),
        ("compare", () => new CompareCommand()),
        ("select", () => Parent(
            "select",
            "Choose a model's knots or powers.",
            Family.All.Where(family => family.Search is not null).Select(family => new SelectCommand(family, family.Search!)))),
        ("check", () => new CheckCommand()),
        ("impute", () => new ImputeCommand()),
        ("describe", () => new DescribeCommand()),
        ("lifetable", () => new LifeTableCommand()),
        ("curve", () => new CurveCommand()),
        ("smr", () => new SmrCommand()),
        ("population", () => Parent(
            "population",
            "Inspect and adjust population life tables.",
            [new PopulationShowCommand(), new PopulationExplainCommand(), new PopulationAdjustCommand()])),
        ("simulate", () => Parent(
            "simulate",
            "Simulate cohorts and studies with a known truth.",
            [new SimulateCohortCommand(), new SimulateStudyCommand(), new SimulateMergeCommand()])),
    ];

    /// <summary>Declaring every command's options takes as long as a small analysis, so only the one that is named gets them.</summary>
    public static Command Create(string? firstWord = null)
    {
        var named = Array.FindAll(Commands, command => command.Name == firstWord);
        var wanted = named.Length > 0 ? named : Commands;
        const string Description = "Relative survival: how much of a cohort's mortality is due to its disease.";
        return Parent("netsurv", Description, wanted.Select(command => command.Create()));
    }

    private static Command Parent(string name, string description, IEnumerable<Command> children)
    {
        var parent = new Command(name, description);
        foreach (var child in children)
            parent.Subcommands.Add(child);
        return parent;
    }
}
