namespace NetSurv;

/// <summary>A fit found no maximum. The message says what to try; there is no model.</summary>
public sealed class ConvergenceException : Exception
{
    internal ConvergenceException(string message, int iterations, IReadOnlyList<Note>? notes = null)
        : base(message)
    {
        Iterations = iterations;
        Notes = notes ?? [];
    }

    /// <summary>The iterations made before giving up.</summary>
    public int Iterations { get; }

    /// <summary>The notes and warnings gathered up to then, which often name the cause.</summary>
    public IReadOnlyList<Note> Notes { get; }
}
