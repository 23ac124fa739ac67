using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>
/// Reads population life tables as their publishers lay them out: long, wide or abridged, in any format of <see cref="DataFile"/>.
/// </summary>
public static class PopulationFile
{
    /// <summary>
    /// Reads one life table from one file or several, such as one for each sex. The single path <c>us</c> is the built-in table.
    /// </summary>
    /// <param name="paths">The files.</param>
    /// <param name="column">
    /// Which column to use, where its name does not tell: <c>rate:NAME</c>, <c>survival:NAME</c> or <c>death:NAME</c>.
    /// </param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <exception cref="InputException">A file cannot be understood, or the table has a gap or a duplicate, which is named.</exception>
    public static PopulationTable Read(IReadOnlyList<string> paths, string? column = null, RunContext? run = null)
    {
        InputException.RefuseIf(paths.Count == 0, Code.MissingOption, "Name a life table file, or us for the built-in table.");
        if (paths is ["us"])
        {
            InputException.RefuseIf(
                column is not null, Code.OptionWithoutEffect, "⟦PopulationColumn⟧ has no effect on the built-in table us. Leave it out.");
            return PopulationTable.UnitedStates;
        }
        run ??= RunContext.Default;
        List<LifeTablePart> parts = [];
        foreach (string path in paths)
        {
            InputException.RefuseIf(
                path == "us", Code.ConflictingOptions, "The built-in table us cannot be combined with files. Name the one or the others.");
            using var file = InputFile.Open(path, run);
            parts.AddRange(Parts(file, column, paths.Count > 1, run));
        }

        // The name goes into models and reports, which should not tell of their maker's folders.
        return PopulationBuilder.Build(string.Join(" + ", paths.Select(Path.GetFileName)), parts);
    }

    internal static List<LifeTablePart> Parts(InputFile file, string? column, bool isOneOfSeveral, RunContext run)
    {
        var sheets = DataFile.Sheets(new(file, new(), run) { LifeTableFigures = name => LifeTableLayout.HoldsFigures(name, column) });
        var tables = sheets.Where(sheet => new LifeTableLayout(sheet, column, false).HasAges).DefaultIfEmpty(sheets[0]).ToList();
        return [.. tables.SelectMany(sheet => new LifeTableLayout(sheet, column, isOneOfSeveral || tables.Count > 1).Parts())];
    }
}
