using System.Runtime.ExceptionServices;

namespace NetSurv;

/// <summary>How far a long call has come.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Done">Steps finished.</param>
/// <param name="Total">Steps in all, or null where that is not known beforehand.</param>
public readonly record struct ProgressReport(string Stage, long Done, long? Total);

/// <summary>Threads, cancellation and progress for a long call. No result depends on any of them.</summary>
public sealed record RunContext
{
    internal static RunContext Default { get; } = new();

    /// <summary>The most threads to use; all cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the call with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives progress, possibly from several threads at once.</summary>
    public IProgress<ProgressReport>? Progress { get; init; }

    /// <summary>For work inside a loop that is already parallel.</summary>
    internal RunContext Inner => this with { Threads = 1, Progress = null };

    internal void Report(string stage, long done, long? total = null) => Progress?.Report(new(stage, done, total));

    /// <summary>Runs steps that do not depend on each other.</summary>
    internal void All(params Action[] steps) => For(steps.Length, step => steps[step]());

    /// <summary>Runs tasks 0 to count - 1. If some throw, the lowest one's exception comes out, whatever the threads did.</summary>
    internal void For(int count, Action<int> task, string? stage = null) => For(count, () => 0, (i, _) => task(i), stage);

    /// <summary>The same, with scratch space that each thread makes once.</summary>
    internal void For<TScratch>(int count, Func<TScratch> createScratch, Action<int, TScratch> task, string? stage = null)
    {
        int next = -1, done = 0, firstFailed = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        var gate = new Lock();

        void Work()
        {
            int i = Interlocked.Increment(ref next);
            if (i >= count)
                return;
            try
            {
                for (var scratch = createScratch(); i < Math.Min(count, Volatile.Read(ref firstFailed)); i = Interlocked.Increment(
                    ref next))
                {
                    Cancellation.ThrowIfCancellationRequested();
                    task(i, scratch);
                    if (stage is not null)
                        Report(stage, Interlocked.Increment(ref done), count);
                }
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    if (i < firstFailed)
                        (firstFailed, failure) = (i, ExceptionDispatchInfo.Capture(error));
                }
            }
        }

        int workers = Math.Min(Threads, count);
        if (workers <= 1)
            Work();
        else
            Parallel.For(0, workers, _ => Work());
        failure?.Throw();
    }
}
