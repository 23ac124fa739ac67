using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PopulationShowCommand : Verb
{
    private readonly Setting<string[]> files;
    private readonly Setting<string[]> at;
    private readonly Setting<string?> where;
    private readonly Setting<PopulationOptions> reading;

    public PopulationShowCommand()
        : base(
            "show",
            "Show how a life table is read. It lists its keys, ages and years, and its rates in deaths per person-year.",
            "netsurv population show us --at sex=female,year=2000,age=70:75",
            hasLimits: false)
    {
        files = InputFiles("FILE", "A life table in one file or several, or us for the built-in one.");
        var group = Group("The life table");
        at = group.Texts("--at", "PATTERN", "Show only the rows for these keys, year and age. May be repeated.");
        where = group.Text("--where", "EXPR", "Show only the rows where this is true.");
        reading = PopulationArguments.Reading(group);
    }

    protected override ResultDocument Run(Invocation call) =>
        new PopulationListing(PopulationFile.Read(files[call], reading[call], call.Run), at[call], where[call]).ToDocument();
}
