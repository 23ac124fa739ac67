using System.Numerics;
using NetSurv.Data;
using Parquet;
using Parquet.Schema;

namespace NetSurv.IO;

/// <summary>Reads the flat columns of a Parquet file, one at a time.</summary>
internal static class ParquetInput
{
    public static Sheet Read(ReadJob job)
    {
        try
        {
            // Off the caller's synchronisation context, on which waiting for the library could deadlock.
            return Task.Run(() => ReadAsync(job)).GetAwaiter().GetResult();
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            // A file that is cut short lacks the signature at its end.
            Span<byte> end = new byte[4];
            job.File.Read(job.File.Length - end.Length, end);
            if (!end.SequenceEqual("PAR1"u8))
                throw FileFormats.Damaged(job.File, "Parquet", "it ends too early", error);
            throw new InputException(Code.UnsupportedFile,
                $"{job.File.Name} uses a part of Parquet that cannot be read ({error.Message.TrimEnd('.')}). Save it as CSV.", error);
        }
    }

    private static async Task<Sheet> ReadAsync(ReadJob job)
    {
        await using var reader = await ParquetReader.CreateAsync(job.File.From(0), leaveStreamOpen: true);
        string[] names = [.. reader.Schema.Fields.Select(field => field.Name)];
        var groups = reader.Metadata!.RowGroups;
        job.File.CheckDecompressed(groups.Sum(group => group.Columns.Sum(chunk => chunk.MetaData?.TotalUncompressedSize ?? 0)));
        long rows = groups.Sum(group => group.NumRows);
        DataField[] fields = [.. job.Kept(names).Select(position => reader.Schema.Fields[position])
            .Where(field => IsPlain(field, job)).Cast<DataField>()];
        double[][] cells = job.Allocate(rows, fields.Length);

        var source = new TableSource(job.File.Name) { ColumnNames = names };
        List<Column> columns = [];
        foreach (var (c, field) in fields.Index())
        {
            var pool = new TextPool();
            if (await TryReadColumn(reader, field, pool, cells[c], job))
                columns.Add(IsText(field) ? job.DeclaredText(field.Name, cells[c], pool, source) : Numeric(field, cells[c], job));
            job.Run.Report(job.Stage, c + 1, fields.Length);
        }
        return new(job, source, (int)rows, columns);
    }

    private static bool IsPlain(Field field, ReadJob job)
    {
        if (field is DataField { IsArray: false } flat && (IsText(flat) || NumberReader(AsStored(flat).ClrType) is not null))
            return true;
        job.SkipUnreadable(field.Name, "does not hold plain numbers, dates or text");
        return false;
    }

    /// <summary>The library lacks some of the format's encodings. A column in one of those does not stop the others.</summary>
    private static async Task<bool> TryReadColumn(ParquetReader reader, DataField field, TextPool pool, double[] cells, ReadJob job)
    {
        var chunks = reader.Metadata!.RowGroups.SelectMany(group => group.Columns).Select(chunk => chunk.MetaData)
            .OfType<Parquet.Meta.ColumnMetaData>().Where(chunk => chunk.PathInSchema is [var name] && name == field.Name).ToList();

        bool isReadable = !chunks.Exists(chunk => WouldBeMisread(chunk, reader.Metadata!.CreatedBy));
        try
        {
            if (isReadable)
                await ReadColumn(reader, AsStored(field), pool, cells, job.Run);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            isReadable = false;
        }
        if (isReadable)
            return true;
        string encodings = Words.List(chunks.SelectMany(chunk => chunk.Encodings).Distinct().Select(encoding => $"{encoding}"));
        string compression = Words.List(chunks.Select(chunk => $"{chunk.Codec}").Distinct());
        job.SkipUnreadable(field.Name, $"cannot be decoded (encoding {encodings}; compression {compression})",
            "Save the file as CSV, or as Parquet with version 1 data pages and Snappy compression.");
        return false;
    }

    /// <summary>
    /// The library does not always fail on what it lacks: run-length booleans, and the old LZ4 codec with Hadoop's frames,
    /// which only its own writer leaves out.
    /// </summary>
    private static bool WouldBeMisread(Parquet.Meta.ColumnMetaData chunk, string? writer)
    {
        bool isRunLength = chunk.Type == Parquet.Meta.Type.BOOLEAN && !chunk.Encodings.Contains(Parquet.Meta.Encoding.PLAIN);
        bool isOwnWriter = writer?.Contains("Parquet.Net", StringComparison.OrdinalIgnoreCase) == true;
        bool isFramed = chunk.Codec == Parquet.Meta.CompressionCodec.LZ4 && !isOwnWriter;
        return chunk.NumValues > 0 && (isRunLength || isFramed);
    }

    private static async Task ReadColumn(ParquetReader reader, DataField field, TextPool pool, double[] cells, RunContext run)
    {
        int first = 0;
        for (int g = 0; g < reader.RowGroupCount; g++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            using var group = reader.OpenRowGroupReader(g);
            var target = cells.AsMemory(first, (int)group.RowCount);
            if (target.IsEmpty)
                continue;
            await (IsText(field) ? ReadTexts(group, field, pool, target) : NumberReader(field.ClrType)!(group, field, target));
            first += target.Length;
        }
    }

    /// <summary>
    /// Dates, decimals and small integers as the plain integers that are stored: only so can the library read every encoding.
    /// </summary>
    private static DataField AsStored(DataField field)
    {
        var stored = field.SchemaElement?.Type switch
        {
            Parquet.Meta.Type.INT32 => typeof(int),
            Parquet.Meta.Type.INT64 => typeof(long),
            _ => null,
        };
        bool isUnsigned = field.ClrType == typeof(uint) || field.ClrType == typeof(ulong);
        return stored is null || isUnsigned ? field : new ParquetSchema(new DataField(field.Name, stored, field.IsNullable)).DataFields[0];
    }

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
        TypeCode.Single => (group, field, target) =>
            ReadValues<float>(group, field, target, value => float.IsFinite(value) ? ShortFloat.Meant(value) : double.NaN),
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
