namespace NetSurv.IO;

/// <summary>Reads a data frame or a ratetable from an .rds or .RData file. Among several objects, the sheet option names one.</summary>
internal static class RReader
{
    public static Sheet Read(ReadJob job)
    {
        var file = new RFile(job);
        var (name, table) = Choose(job, Objects(file));
        string source = name.Length == 0 || !file.IsWorkspace ? job.File.Name : $"{job.File.Name}, object {name}";
        return IsRateTable(table) ? new RRateTable(file, table, source).ToSheet() : new RDataFrame(file, (RList)table, source).ToSheet();
    }

    private static bool IsDataFrame(RObject value) => value is RList && value.Inherits("data.frame");

    private static bool IsRateTable(RObject value) => value is RNumbers && value.Inherits("ratetable");

    /// <summary>The objects of a workspace, the items of a plain list, or the file's one object.</summary>
    private static List<(string Name, RObject Value)> Objects(RFile file) =>
        file.Root is RList list && !IsDataFrame(list) ? [.. list.Names().Select((name, i) => (name, list[i]))] : [("", file.Root)];

    private static (string Name, RObject Value) Choose(ReadJob job, List<(string Name, RObject Value)> objects)
    {
        var tables = objects.FindAll(item => IsDataFrame(item.Value) || IsRateTable(item.Value));
        InputException.RefuseIf(tables.Count == 0, Code.UnsupportedFile,
            $"{job.File.Name} is an R file without a data frame or a ratetable. In R, use saveRDS(as.data.frame(x), \"x.rds\").");
        string[] names = [.. tables.Select(table => table.Name)];
        if (job.Options.Sheet is not null)
            return tables[job.ChooseSheet(names, "data frame or ratetable")];

        // A file may hold both a cohort and its life table.
        var suitable = tables.FindAll(table => IsRateTable(table.Value) == job.IsLifeTable);
        return (suitable.Count > 0 ? suitable : tables) is [var only] ? only : throw new InputException(
            Code.MissingOption, $"{job.File.Name} holds several tables. Choose one with {job.SheetOption}: {Words.List(names, 40)}.");
    }
}
