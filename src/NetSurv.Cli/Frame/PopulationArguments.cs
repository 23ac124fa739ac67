using NetSurv.IO;
using NetSurv.Population;

namespace NetSurv.Cli.Frame;

/// <summary>The options that name a life table.</summary>
internal static class PopulationArguments
{
    public static Setting<PopulationTable?> Declare(Verb verb, OptionGroup group)
    {
        var files = verb.Reads(group.Texts("--population", "FILE...", "A life table, or us for the built-in one.", severalAtOnce: true));
        var column = Column(group);
        return new(call => files[call].Length > 0 ? PopulationFile.Read(files[call], column[call], call.Run)
            : column[call] is null ? null : throw new InputException(Code.MissingOption, "--population-column needs --population."));
    }

    public static Setting<string?> Column(OptionGroup group) =>
        group.Text("--population-column", "KIND:NAME", "The life table's column to use; KIND is rate, survival or death.");
}
