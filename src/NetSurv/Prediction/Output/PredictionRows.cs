using System.Collections;
using NetSurv.Data;

namespace NetSurv.Prediction;

/// <summary>The rows of a result, computed a few blocks at a time as they are read. The notes are complete when all have been.</summary>
internal sealed class PredictionRows : IEnumerable<PredictionRow>
{
    private readonly Request request;
    private readonly List<Note> notes;
    private readonly RunContext run;
    private readonly IEnumerable<OutputBlock> blocks;
    private readonly Func<OutputBlock, RunContext, IntervalEstimate[]> estimate;

    /// <summary>By the delta method, each block is computed as it is read. The bootstrap computes them all now.</summary>
    public PredictionRows(Request request, OutputLayout layout, Table? data, List<Note> notes, RunContext run)
    {
        this.request = request;
        this.notes = notes;
        this.run = run;
        Count = layout.RowCount;
        if (request.Options.Bootstrap is null)
        {
            blocks = layout.Blocks();
            estimate = (block, context) => DeltaIntervals.Of(block, request, context);
            return;
        }
        OutputBlock[] all = [.. layout.Blocks()];
        var byBlock = all.Zip(new BootstrapIntervals(request, notes).Of(all, data!, run)).ToDictionary();
        blocks = all;
        estimate = (block, _) => byBlock[block];
    }

    public long Count { get; }

    public static void RemoveRepeats(List<Note> notes)
    {
        HashSet<Note> seen = [];
        notes.RemoveAll(note => !seen.Add(note));
    }

    public IEnumerator<PredictionRow> GetEnumerator() => Convert((block, estimates) => block.Labels().Zip(estimates, ToRow))
        .SelectMany(rows => rows)
        .GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>For each row of a table: converts the same results as blocks of columns, on all threads, and gives them in order.</summary>
    public IEnumerable<T> ConvertColumns<T>(Func<Column[], T> convert) =>
        Convert((block, estimates) => convert(ToColumns((RowBlock)block, estimates)));

    /// <summary>An average uses all the threads itself. Other blocks get one each.</summary>
    private IEnumerable<T> Convert<T>(Func<OutputBlock, IntervalEstimate[], T> convert)
    {
        var findings = new EstimateNotes(request);
        int waveSize = request.Options.Average ? 1 : 8 * Math.Clamp(run.Threads, 1, Environment.ProcessorCount);
        long done = 0;
        foreach (var wave in blocks.Chunk(waveSize))
        {
            var estimates = new IntervalEstimate[wave.Length][];
            var results = new T[wave.Length];
            run.For(wave.Length, i =>
            {
                estimates[i] = estimate(wave[i], wave.Length == 1 ? run : run.Inner);
                results[i] = convert(wave[i], estimates[i]);
            });
            for (int i = 0; i < wave.Length; i++)
            {
                findings.See(wave[i], estimates[i], run);
                done += wave[i].Count;
                yield return results[i];
            }
            if (request.IsPerRow)
                run.Report("Predicting", done, Count);
        }
        notes.AddRange(findings.Notes());
        RemoveRepeats(notes);
    }

    /// <summary>One of an estimate's numbers as it is reported; NaN if it is empty. Adding zero turns -0 into 0.</summary>
    private double Reported(double number, in IntervalEstimate of) =>
        double.IsFinite(number) && double.IsFinite(of.Value) ? (request.Options.Per ?? 1) * number + 0.0 : double.NaN;

    private PredictionRow ToRow((object?[] Key, double Point) label, IntervalEstimate of)
    {
        static double? Cell(double number) => double.IsNaN(number) ? null : number;

        return new(
            label.Key,
            request.Options.Quantity == Quantity.Cure ? null : Cell(label.Point),
            Cell(Reported(of.Value, of)),
            Cell(Reported(of.Error, of)),
            Cell(Reported(of.Lower, of)),
            Cell(Reported(of.Upper, of)));
    }

    private Column[] ToColumns(RowBlock block, IntervalEstimate[] estimates)
    {
        Column Numbers(Func<IntervalEstimate, double> part) =>
            new("", ColumnKind.Number, Array.ConvertAll(estimates, of => Reported(part(of), of)));

        var labels = block.LabelColumns();
        if (request.Options.Quantity == Quantity.Cure)
            labels[^1] = Numbers(_ => double.NaN);
        return [.. labels, Numbers(of => of.Value), Numbers(of => of.Error), Numbers(of => of.Lower), Numbers(of => of.Upper)];
    }
}
