using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>What a reader found: the kept columns, whose names may be empty or repeated.</summary>
internal sealed record Sheet(ReadJob Job, TableSource Source, int RowCount, IReadOnlyList<Column> Columns)
{
    public Table ToTable()
    {
        // Spreadsheets often save columns with neither name nor content.
        var columns = Columns.Index().Where(pair => pair.Item.Name.Length > 0 || !pair.Item.Values.All(double.IsNaN))
            .Select(pair => pair.Item.Name.Length > 0 ? pair.Item : pair.Item.Renamed($"column{pair.Index + 1}"));
        string[] names = [.. Source.ColumnNames.Where(name => name.Length > 0)];
        Column[] typed = [.. columns.Select(Job.MissingCodes.Apply).Select(Job.PartialDates.FromNumbers)];
        Note[] notes = [.. Job.Notes(), .. Job.MissingCodes.Notes(Source)];
        return new(typed, RowCount, Source with { ColumnNames = names, Notes = notes, Vagueness = Job.PartialDates.Vagueness });
    }
}
