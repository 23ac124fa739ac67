using NetSurv.Data;
using NetSurv.Numerics;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Inference;

/// <summary>Stacked copies of simulated patients, made without the product's imputation.</summary>
internal static class Stacks
{
    /// <summary>Copies of the same patients, in which every third has a stage drawn at random.</summary>
    public static Table[] Copies(int count, int patients)
    {
        var table = Patients.Draw(patients);
        return [.. Enumerable.Range(0, count).Select(copy =>
        {
            var random = new RandomStream(7, copy);
            var stages = table["stage"].Values.Select((stage, row) => row % 3 == 0 ? 1 + random.Below(3) : stage);
            return table.With(Column.FromNumbers("stage", stages));
        })];
    }

    /// <summary>The copies one below the other, numbered in the column "copy".</summary>
    public static Table Of(IReadOnlyList<Table> copies, int firstNumber = 1) => new(
    [
        .. copies[0].Columns.Select(column => Column.FromNumbers(column.Name, copies.SelectMany(copy => copy[column.Name].Values))),
        Column.FromNumbers("copy", copies.SelectMany((copy, k) => Enumerable.Repeat((double)(firstNumber + k), copy.RowCount))),
    ]);
}
