using System.Runtime.CompilerServices;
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
    /// <param name="column">Which column to use, if its name does not tell: see <see cref="PopulationOptions.PopulationColumn"/>.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <exception cref="InputException">A file cannot be understood, or the table has a gap or a duplicate, which is named.</exception>
    public static PopulationTable Read(IReadOnlyList<string> paths, string? column = null, RunContext? run = null) =>
        Read(paths, new PopulationOptions { PopulationColumn = column }, run);

    /// <summary>Reads one life table from a part of the files, or with help in understanding them.</summary>
    /// <param name="paths">The files, or the single path <c>us</c> for the built-in table.</param>
    /// <param name="options">The sheets, rows and columns to use.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <exception cref="InputException">A file cannot be understood, or the table has a gap or a duplicate, which is named.</exception>
    [OverloadResolutionPriority(-1)]
    public static PopulationTable Read(IReadOnlyList<string> paths, PopulationOptions options, RunContext? run = null)
    {
        InputException.RefuseIf(paths.Count == 0, Code.MissingOption, "Name a life table file, or us for the built-in table.");
        if (paths is ["us"])
            return BuiltIn(options);
        InputException.RefuseIf(paths.Contains("us"), Code.ConflictingOptions,
            "The built-in table us cannot be combined with files. Name the one or the others.");

        run ??= RunContext.Default;
        List<LongTable> tables = [];
        foreach (string path in paths)
        {
            using var file = InputFile.Open(path, run);
            tables.AddRange(LongTables(file, options, paths.Count > 1, run));
        }

        // The name goes into models and reports, which should not tell of their maker's folders.
        return PopulationBuilder.Build(string.Join(" + ", paths.Select(Path.GetFileName)), tables, options);
    }

    internal static List<LongTable> LongTables(InputFile file, PopulationOptions options, bool isOneOfSeveral, RunContext run)
    {
        var choice = new ColumnChoice(options.PopulationColumn);
        var jobs = options.PopulationSheets.DefaultIfEmpty()
            .Select(sheet => new ReadJob(file, new() { Sheet = sheet }, run) { IsLifeTable = true });
        List<LifeTableLayout> layouts = [.. jobs.SelectMany(Tables).Select(table => new LifeTableLayout(table, choice))];
        isOneOfSeveral |= layouts.Count(layout => layout.HasAges) > 1;
        return [.. layouts.SelectMany(layout => layout.LongTables(isOneOfSeveral))];
    }

    private static IEnumerable<HeadedTable> Tables(ReadJob job)
    {
        var format = FileFormats.Detect(job.File);
        job.RefuseOptionsWithoutEffect(format);
        CellGrid? Filled(string sheet, IEnumerable<SheetRow> rows) => CellGrid.Of(job, sheet, rows) is { RowCount: > 0 } grid ? grid : null;
        return format switch
        {
            FileFormat.Text => new TableFinder(TextGrid.Read(job)).Tables(),
            FileFormat.Workbook => Workbook.ReadSheets(job, Filled).SelectMany(grid => new TableFinder(grid).Tables()),
            _ => [HeadedTable.Of(DataFile.ReadSheet(job))],
        };
    }

    private static PopulationTable BuiltIn(PopulationOptions options)
    {
        static void Refuse(bool isGiven, string option) =>
            InputException.RefuseIf(isGiven, Code.OptionWithoutEffect, $"{option} has no effect on the built-in table us. Leave it out.");

        Refuse(options.PopulationColumn is not null, "⟦PopulationColumn⟧");
        Refuse(options.PopulationSheets.Count > 0, "⟦PopulationSheets⟧");
        return options is { PopulationWhere: null, PopulationScale: null }
            ? PopulationTable.UnitedStates
            : PopulationBuilder.Build("us", [new(PopulationTable.UnitedStates.ToTable())], options);
    }
}
