using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>One pattern's rows, and the same rows under --versus, ready for any model of the same data.</summary>
internal sealed class Scenario
{
    private readonly Request request;
    private readonly Table[] sides;
    private readonly PopulationLink?[] links;
    private readonly double[]? knownCauses;

    public Scenario(Request request, PredictionData data, Pattern pattern, List<Note> notes, params Expression[] grouping)
    {
        (this.request, Pattern) = (request, pattern);
        sides = [data.Under(pattern, "⟦At⟧")];
        if (request.Versus is { } versus)
        {
            sides =
                [sides[0],
                    data.Under(
                        request.IsPerRow || request.Options.Average || request.Options.Zeros ? versus : request.VersusFor(pattern),
                        "⟦Versus⟧")];
        }

        // Groups and standards describe the people as they are, not as a pattern sets them.
        Original = data.Derive(data.Rows, Pattern.Empty, grouping);
        var filter = new RowFilter(data.Rows);
        foreach (var side in sides)
        {
            foreach (var input in request.Inputs.Where(input => PredictionData.Has(side, input)))
                filter.DropMissing(input.EvaluateOperand(side), input.Name);
        }
        foreach (var expression in grouping)
            filter.DropMissing(expression.EvaluateOperand(Original), expression.Name);
        int[]? kept = filter.Kept();
        if (kept is [])
        {
            throw new InputException(
                Code.TooLittleData,
                $"No prediction can be made{(pattern.Values.Length > 0 ? $" at {pattern}" : "")}: {filter.LeftOut.First().Reason}.");
        }

        notes.AddRange(filter.LeftOut.Select(part => request.IsPerRow
            ? new(Code.RowsLeftOut, $"{Words.Count(part.Rows, "row")} without a prediction: {part.Reason} (first at {part.First}).")
            : part.ToNote()));
        Complete = kept ?? [.. Enumerable.Range(0, data.Rows.RowCount)];
        if (kept is not null)
            (sides, Original) = ([.. sides.Select(side => side.Take(kept))], Original.Take(kept));
        FollowUp = kept is null ? data.FollowUp : data.FollowUp?.Take(kept);
        links = [.. sides.Select(side => request.UsesLifeTable ? PopulationJoin.Link(request.CohortRules, side, notes) : null)];
        if (request is not { IsOfOwnDeaths: true, Model.Form.KnownCause: { } cause })
            return;
        var withCause = data.Derive(data.Rows, Pattern.Empty, [cause]);
        if (PredictionData.Has(withCause, cause))
            knownCauses = cause.Condition(withCause, row => !data.FollowUp!.Died[row]).Gather(kept);
        else
            notes.Add(Note.Warning(Code.Method, $"{data.Rows.Source.Name} lacks the model's {cause}, so every cause counts as unknown."));
    }

    public Pattern Pattern { get; }

    /// <summary>The rows that have every value needed. Everything else here has those rows only.</summary>
    public int[] Complete { get; }

    public Table Original { get; }

    public Cohort? FollowUp { get; }

    public IEnumerable<Table> Sides => sides;

    public PopulationLink? Link => links[0];

    /// <summary>Binds the rows to a model, or to each member of an average.</summary>
    public Calculation For(Model model, bool withErrors) => new(request, [.. model.Members.Select(member =>
    {
        var (form, noModel) = (member.Model.Form, request.Rules.Has(Needs.NoModel));
        var covariance = withErrors ? form.CurveCovariance(member.Model.Covariance) : null;
        var use = request.IsHazardRatio ? HazardUse.Ratio : request.IsOfOwnDeaths ? HazardUse.OwnDeath : HazardUse.Curve;
        Subjects[] bound = [.. sides.Zip(links, (side, link) =>
            new Subjects(
                member.Model, form.Terms.Covariates.Bind(side, value => noModel || !PredictionData.Has(side, value)), link, FollowUp,
                covariance)
            {
                Use = use,
                KnownCauses = knownCauses,
            })];
        return (bound, member.Weight);
    })]);
}
