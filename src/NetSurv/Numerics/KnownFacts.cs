using System.Collections.Concurrent;

namespace NetSurv.Numerics;

/// <summary>
/// Keeps what has been worked out from an immutable owner, so that a search or a report, with its many fits, works it out once.
/// Threads that race find the same.
/// </summary>
internal sealed class KnownFacts
{
    private readonly ConcurrentDictionary<string, object> facts = new(concurrencyLevel: 1, capacity: 0);

    /// <summary>The fact of this name, which is found now if it is not yet known.</summary>
    public T Get<T>(string name, Func<T> find)
        where T : class => (T)(facts.TryGetValue(name, out object? known) ? known : facts.GetOrAdd(name, find()));
}
