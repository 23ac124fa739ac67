using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>The rows under one pattern and, for a contrast, under what it is compared with. They suit any fit to the same data.</summary>
internal sealed class PatternRows
{
    private readonly Request request;
    private Calculation? ofFittedSource;

    /// <param name="request">What is predicted.</param>
    /// <param name="data">The rows.</param>
    /// <param name="pattern">The values to set in them.</param>
    /// <param name="descriptors">What else each row must have: its group, stratum and weight, or its own time.</param>
    /// <param name="notes">Gains a note for the rows that lack a value.</param>
    public PatternRows(Request request, PredictionData data, Pattern pattern, Expression[] descriptors, List<Note> notes)
    {
        this.request = request;
        Pattern = pattern;
        Table[] tables = [data.Under(pattern, "⟦At⟧")];
        if (request.Versus is not null)
            tables = [tables[0], data.Under(request.ComparedWith(pattern), "⟦Versus⟧")];
        Raw = data.Rows;
        Observed = data.With(descriptors);

        notes.AddRange(request.Clusters.Notes(tables[0], pattern));
        int[]? kept = CompleteRows(data, tables, descriptors, notes);
        Complete = kept ?? [.. Enumerable.Range(0, data.Rows.RowCount)];
        if (kept is not null)
        {
            tables = Array.ConvertAll(tables, table => table.Take(kept));
            Observed = Observed.Take(kept);
        }

        OwnPoints = data.OwnPoints?.Gather(kept);
        var followUp = kept is null ? data.FollowUp : data.FollowUp?.Take(kept);
        Sides = Array.ConvertAll(tables, table => Subjects(table, notes) with { FollowUp = followUp });
        if (KnownCauses(data, notes)?.Gather(kept) is { } causes)
            Sides = Array.ConvertAll(Sides, side => side with { KnownCauses = causes });
    }

    public Pattern Pattern { get; }

    /// <summary>All the rows, as they were read.</summary>
    public Table Raw { get; }

    /// <summary>The rows that have every value needed. Everything below has those rows only.</summary>
    public int[] Complete { get; }

    /// <summary>The rows without the pattern. Groups and standards describe the subjects as they are.</summary>
    public Table Observed { get; }

    /// <summary>The subjects under the pattern and then, for a contrast, under what it is compared with.</summary>
    public SubjectRows[] Sides { get; }

    /// <summary>Each row's own time or percentage, where the request asks for those.</summary>
    public double[]? OwnPoints { get; }

    public IEnumerable<(SubjectRows Side, Pattern Pattern)> SidesWithPatterns() =>
        Sides.Select((side, i) => (side, i == 0 ? Pattern : request.ComparedWith(Pattern)));

    /// <summary>Binding reads every row, so the calculation with standard errors from the request's own source is kept.</summary>
    public Calculation For(CurveSource source, bool withErrors) => source == request.Source && withErrors == request.HasDeltaErrors
        ? ofFittedSource ??= new(request, source, Sides, withErrors)
        : new(request, source, Sides, withErrors);

    /// <summary>Null if all the rows are complete.</summary>
    private int[]? CompleteRows(PredictionData data, Table[] tables, Expression[] descriptors, List<Note> notes)
    {
        var filter = new RowFilter(data.Rows);
        foreach (var table in tables)
        {
            foreach (var input in request.Inputs.Where(input => IsRead(table, input)))
                filter.DropMissing(input.EvaluateOperand(table), input.Name);
        }
        foreach (var descriptor in descriptors)
            filter.DropMissing(descriptor.EvaluateOperand(Observed), descriptor.Name);

        int[]? kept = filter.Kept();
        if (kept is [])
        {
            string where = Pattern.Values.Length > 0 ? $" at {Pattern}" : "";
            throw new InputException(Code.TooLittleData, $"No prediction can be made{where}: {filter.LeftOut.First().Reason}.");
        }
        notes.AddRange(filter.LeftOut.Select(part => request.IsPerRow
            ? Note.Of(Code.RowsLeftOut, $"{Words.Count(part.Rows, "row")} without a prediction: {part.Reason} (first at {part.First}).")
            : part.ToNote()));
        return kept;
    }

    private bool IsRead(Table table, Expression input) => PredictionData.Has(table, input) && !request.Clusters.IsIgnored(input);

    private SubjectRows Subjects(Table table, List<Note> notes)
    {
        var population = request.UsesOwnLifeTable ? PopulationJoin.Link(request.CohortRules, table, notes) : null;
        return new(table, population)
        {
            Reference = request.ReferenceRules is { } reference ? LinkToReference(reference, table, notes) : null,
            CountsAsZero = covariate => request.Rules.Has(Needs.NoModel) || !IsRead(table, covariate),
            Use = request switch
            {
                { IsHazardRatio: true } => HazardUse.Ratio,
                { IsOfOwnDeaths: true } => HazardUse.OwnDeath,
                _ => HazardUse.Curve,
            },
        };
    }

    /// <summary>The fit checked the coding of sex against its own table only.</summary>
    private static PopulationLink LinkToReference(CohortRules reference, Table table, List<Note> notes)
    {
        PopulationJoin.CheckKeys(reference, table);
        return PopulationJoin.Link(reference, table, notes);
    }

    private double[]? KnownCauses(PredictionData data, List<Note> notes)
    {
        if (!request.IsOfOwnDeaths || request.Model.Form.KnownCause is not { } cause)
            return null;
        var withCause = data.With(cause);
        if (PredictionData.Has(withCause, cause))
            return cause.Condition(withCause, row => !data.FollowUp!.Outcomes.IsDeath(row));
        notes.Add(Note.Warning(Code.Method, $"{data.Rows.Source.Name} lacks the model's {cause}, so every cause counts as unknown."));
        return null;
    }
}
