namespace NetSurv;

/// <summary>A fit found no maximum. The message says what to try; there is no model.</summary>
public sealed class ConvergenceException : Exception
{
    internal ConvergenceException(string template, int iterations, IReadOnlyList<Note>? notes = null)
        : this(new Problem(Code.NoConvergence, template), iterations, notes)
    {
    }

    internal ConvergenceException(Problem problem, int iterations, IReadOnlyList<Note>? notes = null)
        : base(problem.Message)
    {
        Problem = problem;
        Iterations = iterations;
        Notes = notes ?? [];
    }

    /// <summary>The failure's code, and the option concerned.</summary>
    public Problem Problem { get; }

    /// <summary>The iterations made before giving up.</summary>
    public int Iterations { get; }

    /// <summary>The notes and warnings gathered up to then, which often name the cause.</summary>
    public IReadOnlyList<Note> Notes { get; }
}
