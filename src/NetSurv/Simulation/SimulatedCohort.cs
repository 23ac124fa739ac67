using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Simulation;

/// <summary>
/// Simulated patients, with the columns <c>id</c>, the covariates, <c>time</c> or <c>exit</c>, and <c>dead</c>. Each leaves at the
/// earliest of death from the disease, death from other causes and censoring. The rows are made as they are read.
/// </summary>
public sealed class SimulatedCohort
{
    private readonly Table first;
    private readonly TableBlocks blocks;

    private SimulatedCohort(SimulationOptions options, RunContext run)
    {
        var source = new PatientSource(options);
        List<Note> notes = [.. source.Population?.Notes ?? []];
        if (options.Model is not null && options.CensorAt.Count == 0)
        {
            notes.Add(new(
                Code.CensoringTime,
                $"Follow-up ends at {Words.Number(options.Model.State.Data.LastExit)} years, as the model's did. " +
                "⟦CensorAt⟧ changes that."));
        }

        // Making the first block now shows a fault in the options before anything is written.
        first = source.Block(0, options.Seed, notes);
        blocks = new(source.Blocks, block => block == 0 ? first : source.Block(block, options.Seed), "Simulating", run)
        {
            RowCount = options.Patients,
        };
        Options = options;
        Notes = notes;
    }

    /// <summary>The options it was drawn with.</summary>
    public SimulationOptions Options { get; }

    /// <summary>What was assumed in drawing it.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Sets up the simulation.</summary>
    /// <exception cref="InputException">An option cannot be used.</exception>
    public static SimulatedCohort Draw(SimulationOptions options, RunContext? run = null) => new(options, run ?? RunContext.Default);

    /// <summary>All the patients, in memory.</summary>
    public Table ToTable()
    {
        Limits.Check(Options.Patients, Array.MaxLength, "The number of rows in a table", "Write the cohort to a file.");
        double[][] values = [.. first.Columns.Select(_ => GC.AllocateUninitializedArray<double>((int)Options.Patients))];
        foreach (var (index, block) in blocks.Convert(block => block).Index())
        {
            for (int c = 0; c < values.Length; c++)
                block.Columns[c].Values.CopyTo(values[c], index * PatientSource.BlockSize);
        }
        return new([.. first.Columns.Zip(values, (column, all) => column.WithValues(all))], (int)Options.Patients, first.Source);
    }

    /// <summary>The patients for a writer, which needs memory for only a few thousand at a time.</summary>
    public ResultDocument ToDocument() => new(new([.. first.Columns.Select(column => new ResultColumn(column.Name))], blocks))
    {
        Fields = [new("patients", Options.Patients), new("seed", Options.Seed)],
        Notes = Notes,
    };
}
