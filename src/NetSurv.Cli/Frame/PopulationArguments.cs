using NetSurv.IO;
using NetSurv.Population;

namespace NetSurv.Cli.Frame;

/// <summary>The options that name a life table.</summary>
internal static class PopulationArguments
{
    public static Setting<PopulationTable?> Declare(Verb verb, OptionGroup group)
    {
        var files = verb.Reads(group.Texts("--population", "FILE...", "A life table, or us for the built-in one.", severalAtOnce: true));
        var options = Reading(group);
        return new(call =>
        {
            if (files[call].Length > 0)
                return PopulationFile.Read(files[call], options[call], call.Run);
            var idle = group.Options.Find(option => option.Name.StartsWith("--population-", StringComparison.Ordinal)
                && call.Parsed.GetResult(option) is { Implicit: false });
            return idle is null ? null : throw new InputException(Code.MissingOption, $"{idle.Name} needs --population.");
        });
    }

    /// <summary>The options that say how to read a life table's files.</summary>
    public static Setting<PopulationOptions> Reading(OptionGroup group)
    {
        var column = group.Text(
            "--population-column",
            "KIND:NAME",
            "The life table's column to use. KIND is rate, survival, death, survivors, death-count, person-years, age, year or sex; " +
            "put commas between several.");
        var scale = group.Number(
            "--population-scale", "N", "Multiply the life table's rates: 365.25 for rates per day, 1/100000 for rates per 100,000.");
        var where = group.Text("--population-where", "EXPR", "Use only the rows of the life-table file where this is true.");
        var sheets = group.Texts("--population-sheet", "NAME", "Use only this sheet of the life-table file. May be repeated.");
        return new(call => new()
        {
            PopulationColumn = column[call],
            PopulationScale = scale[call],
            PopulationWhere = where[call],
            PopulationSheets = sheets[call],
        });
    }
}
