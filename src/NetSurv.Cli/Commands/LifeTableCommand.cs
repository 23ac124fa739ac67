using NetSurv.Cli.Frame;
using NetSurv.Nonparametric;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class LifeTableCommand : Verb
{
    private readonly Setting<LifeTableOptions> options;
    private readonly CohortArguments cohort;
    private readonly PlotArguments plot;
    private readonly Setting<LifeTableFigure?> figure;

    public LifeTableCommand()
        : base(
            "lifetable",
            "Estimate observed, expected, relative and net survival by interval, as Stata's strs does. It gives Ederer I and II, " +
                "Hakulinen, " +
            "Pohar Perme and crude probabilities of death. Text shows the main columns; CSV and JSON have them all.",
            "netsurv lifetable cohort.csv @cohort.args --breaks 0,1/12,0.5,1:4,6 --by agegroup")
    {
        var table = Group("The life table");
        var breaks = table.List("--breaks", "The ends of the intervals in years, such as 0:10:1/12. Default: whole years.");
        var hazard = table.Flag("--ht", "Use the hazard transformation method, not the actuarial one. " +
            "With delayed entry it is always used.");
        var shared = new SurvivalArguments(table);
        cohort = new(this);
        plot = new(this, "Draw the life table, with the numbers at risk.");
        figure = plot.Kinds<LifeTableFigure>("What to draw. Default: components, which are observed, expected and relative survival.");
        options = new(call => shared.Read(call, new LifeTableOptions { Breaks = breaks[call], HazardTransformation = hazard[call] }));
    }

    protected override ResultDocument Run(Invocation call)
    {
        var chosen = options[call];
        var table = LifeTable.Estimate(cohort.Read(call, chosen.ColumnNames()), chosen, call.Run);
        return plot.Write(call, table.ToDocument(), () => Figure.Of(table, figure[call]));
    }
}
