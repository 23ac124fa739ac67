using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Results;
using NetSurv.Simulation;

namespace NetSurv.Cli.Commands;

internal sealed class SimulateMergeCommand : Verb
{
    private readonly Setting<string[]> parts;

    public SimulateMergeCommand()
        : base(
            "merge",
            "Join the parts of a study. The result is the same as that of one run of all their replicates.",
            """
            netsurv simulate study --age 80 --replicates 1:10 --save part1.csv
            netsurv simulate study --age 80 --replicates 11:20 --save part2.csv
            netsurv simulate merge part1.csv part2.csv
            """,
            hasLimits: false) => parts = InputFiles("PART", "The files that 'simulate study --save' wrote, in any order.");

    protected override ResultDocument Run(Invocation call) =>
        SimulationStudy.Merge(parts[call].Select(path => DataFile.Read(path, null, call.Run))).ToDocument();
}
