using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Population;

/// <summary>From all the long tables of all the files, picks the rows and figures that make up one life table.</summary>
internal static class LifeTableParts
{
    /// <summary>A shorter table that is not used is taken for part of a sheet of notes, and is not mentioned.</summary>
    private const int FewestAges = 15;

    public static List<LifeTablePart> Of(IReadOnlyList<LongTable> tables, PopulationOptions options, List<Note> notes)
    {
        var choice = new ColumnChoice(options.PopulationColumn);
        var where = Expression.ParseOptional(options.PopulationWhere, "⟦PopulationWhere⟧");
        List<LifeTableSeries> chosen = [];
        foreach (var file in tables.GroupBy(table => table.File))
            chosen.AddRange(ChooseInFile([.. file], choice, where));
        if (chosen.Count == 0)
        {
            var absent = where is null ? [] : AbsentValues.In(where, tables.MaxBy(table => table.Table.RowCount)!.Table.Find);
            throw new InputException(Code.NoRows, $"No row of the life table meets {where}.{AbsentValues.AsHints(absent)}");
        }

        chosen = WithoutUnpairedCounts(chosen);
        if (chosen.Exists(series => KeyColumns.Find(series.Source.Table.Columns, choice).Sex is not null))
            chosen.RemoveAll(series => series.Source.IsBothSexes);
        if (where is null)
            NoteUnusedSheets(tables, chosen, notes);
        bool hasOwnScale = options.PopulationScale is not null;
        return CountedRates.Combine([.. chosen.Select(series => new LifeTablePart(series, choice, hasOwnScale, notes))]);
    }

    /// <summary>A file may have sheets of notes and of other figures, but it must have a life table.</summary>
    private static List<LifeTableSeries> ChooseInFile(List<LongTable> tables, ColumnChoice choice, Expression? where)
    {
        List<(string Coverage, LifeTableSeries Series)> found = [];
        LongTable? withAges = null;
        bool isUnderstood = false;
        foreach (var whole in tables)
        {
            var keys = KeyColumns.Find(whole.Table.Columns, choice);
            if (keys.Age is null || whole.Table.RowCount == 0)
                continue;
            withAges ??= whole;
            if (where is not null && tables.Count > 1 && LifeTableSeries.Choose(whole, keys, choice).Count == 0)
                continue;
            var table = where is null ? whole : whole.Where(where);
            var series = LifeTableSeries.Choose(table, table == whole ? keys : KeyColumns.Find(table.Table.Columns, choice), choice);
            isUnderstood |= series.Count > 0 || table.Table.RowCount == 0;
            if (table.Table.RowCount > 0)
                found.AddRange(series.Select(one => (Coverage(keys), one)));
        }
        if (!isUnderstood)
            throw withAges is null ? NoAges(tables.MaxBy(table => table.Table.RowCount)!) : NoFigures(withAges, choice);

        // Where sheets or blocks give several functions for the same sexes and years, the best serves.
        static LifeTableRole Rank(LifeTableSeries series) => series.Meaning.IsCount ? LifeTableRole.DeathCount : series.Meaning.Role;
        var alike = found.GroupBy(item => item.Coverage, item => item.Series);
        return [.. alike.SelectMany(same => same.GroupBy(Rank).MinBy(kind => kind.Key)!)];
    }

    private static string Coverage(KeyColumns keys) =>
        string.Join('\n', new[] { keys.Sex, keys.Year }.OfType<Column>().SelectMany(key => key.Distinct().Select(key.Format)));

    /// <summary>Deaths are of use only with person-years, which may be in another file.</summary>
    private static List<LifeTableSeries> WithoutUnpairedCounts(List<LifeTableSeries> chosen)
    {
        var counts = chosen.FindAll(series => series.Meaning.IsCount);
        if (counts.DistinctBy(series => series.Meaning.Role).Count() != 1)
            return chosen;
        var others = chosen.FindAll(series => !series.Meaning.IsCount);
        if (counts.Find(series => !others.Exists(other => other.Source.File == series.Source.File)) is not { } alone)
            return others;
        string has = alone.Meaning.Role == LifeTableRole.DeathCount ? "deaths but no population" : "a population but no deaths";
        throw new InputException(Code.LifeTableLayout, $"{alone.Source.Table.Source.Name} seems to have {has}, " +
            $"and no rate or probability. {alone.Source.Seen()} {ColumnChoice.Advice}");
    }

    private static void NoteUnusedSheets(IReadOnlyList<LongTable> tables, List<LifeTableSeries> chosen, List<Note> notes)
    {
        var used = chosen.Select(series => (series.Source.File, series.Source.Sheet)).ToHashSet();
        string[] unused = [.. tables.Where(table => table.Table.RowCount >= FewestAges && !used.Contains((table.File, table.Sheet)))
            .Select(table => table.Sheet ?? Path.GetFileName(table.File)).Distinct()];
        if (unused.Length > 0)
            notes.Add(Note.Of(Code.LifeTableReading, $"Not used for the life table: {Words.List(unused)}."));
    }

    private static InputException NoAges(LongTable table) => table.Table.RowCount == 0
        ? new(Code.NoRows, $"The life table {table.Table.Source.Name} has no rows.")
        : new(Code.LifeTableLayout, $"The life table {table.Table.Source.Name} has no age column. {table.Seen()} {ColumnChoice.Advice}");

    private static InputException NoFigures(LongTable table, ColumnChoice choice)
    {
        string name = table.Table.Source.Name;
        if (choice.Figures is [(_, var wanted), ..])
        {
            string suggestion = Words.Suggestion(wanted, table.Table.Columns.Select(column => column.Name));
            return new(Code.UnknownColumn, $"⟦PopulationColumn⟧: there is no column {wanted} in {name}.{suggestion} {table.Seen()}");
        }
        return new(Code.LifeTableLayout, table.BareColumn is not null
            ? $"{name} does not say whether its figures are death rates or probabilities. " +
                "Give ⟦PopulationColumn='rate:*'⟧, 'survival:*' or 'death:*'."
            : $"No column of {name} is named like a death rate or probability (rate, mx, qx, prob). {table.Seen()} {ColumnChoice.Advice}");
    }
}
