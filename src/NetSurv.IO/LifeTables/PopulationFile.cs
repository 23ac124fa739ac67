using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>Reads population life tables.</summary>
public static class PopulationFile
{
    /// <summary>Reads one life table from one file or several, such as one for each sex. The single path <c>us</c> is the built-in table.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="column">Which column to use, where its name does not tell: <c>rate:NAME</c>, <c>survival:NAME</c> or <c>death:NAME</c>.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <exception cref="InputException">A file cannot be understood, or the table has a gap or a duplicate, which is named.</exception>
    public static PopulationTable Read(IReadOnlyList<string> paths, string? column = null, RunContext? run = null)
    {
        InputException.RefuseIf(paths.Count == 0, "Name a life table file, or us for the built-in table.");
        if (paths is ["us"])
        {
            InputException.RefuseIf(column is not null, "--population-column has no effect on the built-in table us. Leave it out.");
            return PopulationTable.UnitedStates;
        }
        return PopulationBuilder.Build(string.Join(" + ", paths), [.. paths.Select(path => new LifeTablePart(DataFile.Read(path, null, run), column))]);
    }
}
