using System.Collections;
using NetSurv.Data;

namespace NetSurv.Results;

/// <summary>Rows that a writer may also take as blocks of columns, and format on the threads that make them.</summary>
internal interface IColumnBlocks : IEnumerable<object?[]>
{
    /// <summary>The number of rows, where it is known beforehand.</summary>
    long? RowCount { get; }

    /// <summary>Converts each block's columns, and gives the results in order.</summary>
    IEnumerable<T> ConvertColumns<T>(Func<Column[], T> convert);
}

/// <summary>Rows too many to hold, made a block at a time on all threads.</summary>
internal sealed class TableBlocks(long count, Func<long, Table> make, string stage, RunContext run) : IColumnBlocks
{
    public long? RowCount { get; init; }

    public IEnumerable<T> ConvertColumns<T>(Func<Column[], T> convert) => Convert(block => convert([.. block.Columns]));

    /// <summary>Converts each block, and gives the results in order. Only a few are held at once.</summary>
    public IEnumerable<T> Convert<T>(Func<Table, T> convert)
    {
        int wave = 8 * Math.Clamp(run.Threads, 1, Environment.ProcessorCount);
        for (long first = 0; first < count; first += wave)
        {
            var results = new T[Math.Min(wave, count - first)];
            run.For(results.Length, i => results[i] = convert(make(first + i)));
            foreach (var result in results)
                yield return result;
            run.Report(stage, first + results.Length, count);
        }
    }

    public IEnumerator<object?[]> GetEnumerator() => Convert(block => block)
        .SelectMany(block => Enumerable.Range(0, block.RowCount).Select(row => block.Columns.Select(column => column[row]).ToArray()))
        .GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
