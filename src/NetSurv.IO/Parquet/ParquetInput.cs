using System.Numerics;
using NetSurv.Data;
using Parquet;
using Parquet.Schema;

namespace NetSurv.IO;

/// <summary>Reads the flat columns of a Parquet file, one row group at a time.</summary>
internal static class ParquetInput
{
    public static Sheet Read(ReadJob job)
    {
        try
        {
            // Off the caller's synchronisation context, on which waiting for the library could deadlock.
            return Task.Run(() => ReadAsync(job)).GetAwaiter().GetResult();
        }
        catch (NotSupportedException error)
        {
            throw new InputException(
                Code.UnsupportedFile,
                $"{job.File.Name} uses a part of Parquet that cannot be read ({error.Message}). Save it as CSV.", error);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            throw FileFormats.Damaged(job.File, "Parquet", error.Message, error);
        }
    }

    private static async Task<Sheet> ReadAsync(ReadJob job)
    {
        await using var reader = await ParquetReader.CreateAsync(job.File.From(0), leaveStreamOpen: true);
        string[] names = [.. reader.Schema.Fields.Select(field => field.Name)];
        List<DataField> fields = [];
        foreach (var field in job.Kept(names).Select(position => reader.Schema.Fields[position]))
        {
            if (field is DataField { IsArray: false } flat && (IsText(flat) || NumberReader(AsStored(flat).ClrType) is not null))
            {
                fields.Add(flat);
                continue;
            }
            string problem = $"Column {Mention.Column(field.Name)} of {job.File.Name} does not hold plain numbers, dates or text";
            InputException.RefuseIf(job.Options.Columns is not null, Code.UnsupportedFile, $"{problem}. Convert it first.");
            job.Note($"{problem}, and is skipped.");
        }
        var groups = reader.Metadata!.RowGroups;
        job.File.CheckDecompressed(groups.Sum(group => group.Columns.Sum(chunk => chunk.MetaData?.TotalUncompressedSize ?? 0)));
        long rows = groups.Sum(group => group.NumRows);
        double[][] cells = job.Allocate(rows, fields.Count);
        TextPool[] pools = [.. fields.Select(_ => new TextPool())];
        for (int g = 0, first = 0; g < groups.Count; first += (int)groups[g++].NumRows)
        {
            using var group = reader.OpenRowGroupReader(g);
            for (int c = 0; c < fields.Count; c++)
            {
                job.Run.Cancellation.ThrowIfCancellationRequested();
                var target = cells[c].AsMemory(first, (int)group.RowCount);
                var field = AsStored(fields[c]);
                await (IsText(field) ? ReadTexts(group, field, pools[c], target) : NumberReader(field.ClrType)!(group, field, target));
            }
            job.Run.Report(job.Stage, g + 1, groups.Count);
        }

        var source = new TableSource(job.File.Name) { ColumnNames = names };
        Column Typed(DataField field, int c) =>
            IsText(field) ? job.DeclaredText(field.Name, cells[c], pools[c], source) : Numeric(field, cells[c], job);
        return new(job, source, (int)rows, [.. fields.Select(Typed)]);
    }

    /// <summary>
    /// Dates, decimals and small integers as the plain integers that are stored: only so can the library read every encoding.
    /// </summary>
    private static DataField AsStored(DataField field) =>
        field.SchemaElement?.Type is (Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64) and var stored
        && field.ClrType != typeof(uint) && field.ClrType != typeof(ulong)
            ? new ParquetSchema(new DataField(field.Name, stored == Parquet.Meta.Type.INT32 ? typeof(int) : typeof(long), field.IsNullable))
                .DataFields[0]
            : field;

    private static Column Numeric(DataField field, double[] values, ReadJob job)
    {
        var stored = field.SchemaElement!;
        if (field.ClrType == typeof(DateTime) || field.ClrType == typeof(DateOnly))
        {
            var unit = stored.LogicalType?.TIMESTAMP?.Unit;
            double perSecond = unit?.NANOS is not null
                ? 1e9
                : unit?.MICROS is not null || stored.ConvertedType == Parquet.Meta.ConvertedType.TIMESTAMP_MICROS ? 1e6 : 1e3;
            return new StoredDates(0, stored.Type == Parquet.Meta.Type.INT64 ? 86_400 * perSecond : 1).ToColumn(field.Name, values, job);
        }
        if (field is DecimalDataField { Scale: var decimals } && !ReferenceEquals(AsStored(field), field))
        {
            double scale = Math.Pow(10, decimals);
            foreach (ref double value in values.AsSpan())
                value /= scale;
        }
        return new(field.Name, ColumnKind.Number, values);
    }

    private static bool IsText(DataField field) => field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private static Func<ParquetRowGroupReader, DataField, Memory<double>, Task>? NumberReader(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Double => ReadNumbers<double>,
        TypeCode.Single => ReadNumbers<float>,
        TypeCode.Decimal => ReadNumbers<decimal>,
        TypeCode.Int64 => ReadNumbers<long>,
        TypeCode.UInt64 => ReadNumbers<ulong>,
        TypeCode.Int32 => ReadNumbers<int>,
        TypeCode.UInt32 => ReadNumbers<uint>,
        TypeCode.Boolean => (group, field, target) => ReadValues<bool>(group, field, target, yes => yes ? 1 : 0),
        TypeCode.DateTime => (group, field, target) =>
            ReadValues<DateTime>(group, field, target, time => (time - DateTime.UnixEpoch).TotalDays),
        _ => null,
    };

    private static Task ReadNumbers<T>(ParquetRowGroupReader group, DataField field, Memory<double> target)
        where T : struct, INumberBase<T> =>
            ReadValues<T>(group, field, target, value => T.IsFinite(value) ? double.CreateTruncating(value) : double.NaN);

    /// <summary>The values come packed, with a level for each row that tells whether it has one.</summary>
    private static async Task ReadValues<T>(ParquetRowGroupReader group, DataField field, Memory<double> target, Func<T, double> convert)
        where T : struct
    {
        var values = new T[target.Length];
        int[]? levels = field.MaxDefinitionLevel > 0 ? new int[target.Length] : null;
        await group.ReadRawAsync<T>(field, values, levels is null ? default(Memory<int>?) : levels, null);
        var cells = target.Span;
        for (int row = 0, next = 0; row < cells.Length; row++)
            cells[row] = levels is null || levels[row] > 0 ? convert(values[next++]) : double.NaN;
    }

    private static Task ReadTexts(ParquetRowGroupReader group, DataField field, TextPool pool, Memory<double> target) =>
        ReadValues<ReadOnlyMemory<char>>(group, field, target, text => pool.Add(text.Trim().ToString()));
}
