using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Results;
using NetSurv.Simulation;

namespace NetSurv.Cli.Commands;

internal sealed class SimulateMergeCommand : Verb
{
    private readonly Setting<string[]> parts;
    private readonly PlotArguments plot;
    private readonly Setting<StudyFigure?> figure;

    public SimulateMergeCommand()
        : base(
            "merge",
            "Join the parts of a study. The result is the same as that of one run of all their replicates.",
            """
            netsurv simulate study --age 80 --replicates 1:10 --save part1.csv
            netsurv simulate study --age 80 --replicates 11:20 --save part2.csv
            netsurv simulate merge part1.csv part2.csv
            """,
            hasLimits: false)
    {
        parts = InputFiles("PART", "The files that 'simulate study --save' wrote, in any order.");
        plot = new(this, "Draw a panel for each estimator, over the scenarios.", overTime: false);
        figure = plot.Kinds<StudyFigure>("What to draw. Default: bias.");
    }

    protected override ResultDocument Run(Invocation call)
    {
        var study = SimulationStudy.Merge(parts[call].Select(path => DataFile.Read(path, null, call.Run)));
        return plot.Write(call, study.ToDocument(), () => Figure.Of(study, figure[call] ?? StudyFigure.Bias));
    }
}
