using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>
/// Copies of a table whose missing covariates are drawn so as to suit a model of the excess hazard. That is valid where, given survival
/// and the other columns, whether a value is missing does not depend on the value itself. Analyse <see cref="ToTable"/> with
/// <see cref="CohortOptions.Imputation"/> set to <see cref="CopyColumn"/>.
/// </summary>
public sealed class ImputedData
{
    /// <summary>The column that numbers the copies, from 1.</summary>
    public const string CopyColumn = StackedCopies.OwnColumn;

    private readonly ImputedStack stack;

    private ImputedData(Table data, IncompleteCohort shared, Chain start, CopyResult[] copies, IEnumerable<Note> modelNotes, RunContext run)
    {
        Options = shared.Options;
        Account = shared.Cohort.Account;
        stack = new(data, shared, [.. copies.Select(copy => copy.Imputed)], run);
        double[][] imputed = [.. shared.Steps.Select((_, j) => copies.SelectMany(copy => copy.Imputed[j]).ToArray())];
        Columns = [.. shared.Steps.Zip(imputed, ImputedColumn.Of)];
        Traces = [.. shared.Steps.SelectMany(step => step.Model.Statistics.Select(name => (step.Column, Name: name))).Select((line, i) =>
            new CycleTrace(
                line.Column.Column.Name,
                line.Name,
                line.Column.Formula.Kind == FillKind.Factor,
                [.. start.Trace.Select(cycle => cycle[i])],
                [.. copies.Select(copy => copy.Trace.Select(cycle => cycle[i]).ToArray())]))];
        var negatives = shared.Steps.Zip(imputed, (step, values) => ImputedColumn.AboutNegativeValues(step.Column, values));
        Notes = [.. shared.Cohort.Notes, .. shared.Notes, .. modelNotes, .. negatives.OfType<Note>(), .. AboutCycles()];
    }

    /// <summary>The options it was made with.</summary>
    public ImputationOptions Options { get; }

    /// <summary>What became of the rows. One that is left out stays in every copy, as it was.</summary>
    public CohortAccount Account { get; }

    /// <summary>Each incomplete column's observed and imputed values.</summary>
    public IReadOnlyList<ImputedColumn> Columns { get; }

    /// <summary>How the imputed values moved through the cycles. They have settled where no trend is left.</summary>
    internal IReadOnlyList<CycleTrace> Traces { get; }

    /// <summary>Notes and warnings.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Imputes the copies, on all threads.</summary>
    /// <exception cref="InputException">An option or a value cannot be used.</exception>
    /// <exception cref="ConvergenceException">A model could not be fitted to one of the copies, which the message names.</exception>
    public static ImputedData Draw(Table data, CohortOptions cohort, ImputationOptions options, RunContext? run = null)
    {
        run ??= RunContext.Default;
        options.Validate();
        data = data.Renumbered();
        var random = new RandomStream(options.Seed);
        var shared = new IncompleteCohort(data, cohort, options, random, run);
        Model Fit(Table completed, FitOptions model) => Fitting.FitForm(shared.Cohort.WithData(completed), shared.Form, model, [], run);

        // The first guess ignores survival. One long chain forgets it, so that each copy need only forget where it branched off.
        var start = new Chain(shared, Fit(shared.Derive(shared.Start), options.Model).State.Coefficients, random);
        for (int cycle = 1; cycle <= options.SharedCycles; cycle++)
        {
            RunCycle(start, $"cycle {cycle} of the shared burn-in", run);
            run.Report("Settling", cycle, options.SharedCycles);
        }
        var settled = Fit(start.Completed, options.Model with { Trace = null, From = null });
        var warnings = settled.Notes.Where(note => note.IsWarning).Except(shared.Cohort.Notes);

        var copies = new CopyResult[options.Imputations];
        run.For(copies.Length, copy => copies[copy] = RunCopy(start, copy + 1, options, run.Inner), "Imputing");
        return new(data, shared, start, copies, warnings.Select(note => note.After("In the analysis model: ")), run);
    }

    /// <summary>All the copies one below the other, in memory: the data's columns, and <see cref="CopyColumn"/>.</summary>
    public Table ToTable() => stack.ToTable();

    /// <summary>The same rows for a writer. They are made as they are read.</summary>
    public ResultDocument CopiesToDocument() => new(stack.ToResultTable());

    /// <summary>How much was missing, and the observed values beside the imputed ones, ready to be written.</summary>
    public ResultDocument ToDocument() => ImputationDocument.Of(this);

    private static CopyResult RunCopy(Chain start, int number, ImputationOptions options, RunContext run)
    {
        var chain = start.Branch(new(options.Seed, number));
        for (int cycle = 1; cycle <= options.Cycles; cycle++)
            RunCycle(chain, $"cycle {cycle} of copy {number}", run);
        return new(chain.Imputed, chain.Trace);
    }

    private static void RunCycle(Chain chain, string place, RunContext run)
    {
        try
        {
            chain.Cycle(run);
        }
        catch (ConvergenceException failure)
        {
            throw new ConvergenceException(failure.Problem.After($"Nothing is imputed, because {place} failed. "), failure.Iterations);
        }
    }

    private IEnumerable<Note> AboutCycles() => Traces.Where(trace => trace.Drifts || trace.IsSlow).DistinctBy(trace => trace.Column)
        .Select(trace => Note.Warning(
            Code.NotSettled,
            $"The imputed values of {Mention.Column(trace.Column)} have not converged after {Words.Count(Options.Cycles, "cycle")}: " +
                (trace.Drifts ? "they are still drifting" : "the copies are still too much alike") +
                ". Give more ⟦Cycles⟧, and look at them with ⟦Plot⟧."));

    /// <summary>Of a finished chain only this is kept: its values for the missing cells, and its trace.</summary>
    private sealed record CopyResult(double[][] Imputed, List<double[]> Trace);
}
