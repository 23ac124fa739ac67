using NetSurv.Data;
using NetSurv.Results;
using Parquet;
using Parquet.Schema;

namespace NetSurv.IO;

/// <summary>Writes a table as Parquet. Every column may have missing values.</summary>
internal static class ParquetResult
{
    private const int GroupRows = 1 << 20;

    public static void Write(ResultTable table, Stream stream)
    {
        var columns = ResultColumns.Of(table);
        Task.Run(() => WriteAsync(columns, stream)).GetAwaiter().GetResult();
    }

    private static async Task WriteAsync(WrittenColumn[] columns, Stream stream)
    {
        DataField[] fields = [.. columns.Select(Field)];
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        for (int first = 0; first < columns[0].Column.Length; first += GroupRows)
        {
            using var group = writer.CreateRowGroup();
            foreach (var (stored, field) in columns.Zip(fields))
            {
                var column = stored.Column;
                double[] values = column.Values[first..Math.Min(column.Length, first + GroupRows)];
                Task Write<T>(Func<double, T> convert)
                    where T : struct => group.WriteAsync<T>(
                        field, Array.ConvertAll(values, value => double.IsNaN(value) ? default(T?) : convert(value)).AsMemory());

                await (column.Kind switch
                {
                    ColumnKind.Text => Write(code => column.Texts[(int)code].AsMemory()),
                    ColumnKind.Date => Write(Dates.FromDays),
                    _ => stored.IsFlag ? Write(value => value != 0) : stored.IsCount ? Write(value => (long)value) : Write(value => value),
                });
            }
        }
    }

    private static DataField Field(WrittenColumn stored) => stored.Column.Kind switch
    {
        ColumnKind.Text => new DataField<string>(stored.Column.Name),
        ColumnKind.Date => new DataField<DateOnly?>(stored.Column.Name),
        _ when stored.IsFlag => new DataField<bool?>(stored.Column.Name),
        _ when stored.IsCount => new DataField<long?>(stored.Column.Name),
        _ => new DataField<double?>(stored.Column.Name),
    };
}
