using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Models;
using static NetSurv.InputException;

namespace NetSurv.Prediction;

/// <summary>
/// Checks that models can stand for competing causes: that each gives one cause's whole hazard, and that all followed the same people.
/// <see cref="EventOverlap"/> checks that no death counts twice.
/// </summary>
internal static class CompetingChecks
{
    private const double HalfDay = 0.5 / 365;

    /// <summary>What to call a model in a message. The cause of interest is number 0.</summary>
    public static string NameOf(int number, int count) => (number, count) switch
    {
        (0, _) => "the first model",
        (_, 2) => "the ⟦Competing⟧ model",
        _ => $"⟦Competing⟧ model {number}",
    };

    public static void Check(IReadOnlyList<Model> models)
    {
        Limits.Check(models.Count, 50, "The number of competing causes", "Merge the rare ones.");
        foreach (var (number, model) in models.Index())
        {
            string name = NameOf(number, models.Count);
            model.RequireSingleFit("cannot stand for a competing cause. Use one of its fits.", Capitalised(name));
            RefuseIf(
                model.Form.Traits.IsStep,
                Code.NotApplicable,
                $"⟦Competing⟧ needs parametric models, but {name} is a {model.Family} model. Fit a flexible model in its place.");
            RefuseIf(
                model.IsExcess,
                Code.NotApplicable,
                $"⟦Competing⟧ needs models of one cause each, but {name} has expected mortality, which already stands for the other " +
                    "causes. Predict crude-disease from it, or refit it without ⟦Population⟧ and ⟦ExpectedRate⟧.");
            if (number > 0 && DifferenceInPeople(models[0], model) is { } difference)
            {
                throw new InputException(
                    Code.DifferentData,
                    $"The first model and {name} were not fitted to the same people and follow-up: {difference}. " +
                        "Fit both to one file with the same ⟦Where⟧ and ⟦CensorAt⟧, without the rows that lack a covariate of either.");
            }
        }
    }

    /// <summary>
    /// The first model's cohort options, with the derived columns that the other models' covariates rest on. If only a later model was
    /// fitted to episodes, its identifier and entry tell the people apart.
    /// </summary>
    public static CohortOptions WithAllDerivedColumns(IReadOnlyList<Model> models)
    {
        var definitions = new Dictionary<string, string[]>(StringComparer.OrdinalIgnoreCase);
        List<(string Name, Expression Value)> lets = [.. new CohortRules(models[0].CohortOptions).Lets];
        foreach (var model in models)
        {
            Expression[] covariates = [.. model.Form.Terms.Covariates.Expressions];
            var derived = new CohortRules(model.CohortOptions).LetsBehind(covariates);
            string[] names = [.. covariates.Concat(derived.Select(let => let.Value)).SelectMany(value => value.ColumnNames)];
            if (model != models[0])
            {
                // The first model's other derived columns stay, to select, group or weight the rows, unless this model needs the name.
                var fresh = names.Where(name => !definitions.ContainsKey(name)).ToHashSet(StringComparer.OrdinalIgnoreCase);
                lets.RemoveAll(let => fresh.Contains(let.Name));
                lets.AddRange(derived.Where(let => fresh.Contains(let.Name)));
            }
            foreach (string name in names)
            {
                // A column of the file has no definitions.
                string[] own = [.. derived.Where(let => name.Equals(let.Name, StringComparison.OrdinalIgnoreCase))
                    .Select(let => let.Value.Text.Replace(" ", ""))];
                RefuseIf(
                    !definitions.TryAdd(name, own) && !definitions[name].SequenceEqual(own),
                    Code.ConflictingOptions,
                    $"The ⟦Competing⟧ models give {Mention.Column(name)} different meanings. Refit them with the same ⟦Let⟧.");
            }
        }
        var first = models[0].CohortOptions;
        var ofEpisodes = models.Select(model => model.CohortOptions).FirstOrDefault(options => options.Id is not null) ?? first;
        return first with
        {
            Let = [.. lets.Select(let => $"`{let.Name}`={let.Value.Text}")],
            Id = ofEpisodes.Id,
            Entry = first.Entry ?? ofEpisodes.Entry,
        };
    }

    private static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name[1..];

    /// <summary>A model holds no rows, so this goes by sums of the times of entry and exit. Null if they agree.</summary>
    private static string? DifferenceInPeople(Model first, Model other)
    {
        var (a, b) = (first.State.Data, other.State.Data);
        int moreRows = Math.Abs(first.Account.RowsUsed - other.Account.RowsUsed);
        string sizes = $"{Words.Count(first.Account.RowsUsed, "row")} with {Words.Number(a.PersonYears, 8)} person-years against " +
            $"{Words.Count(other.Account.RowsUsed)} with {Words.Number(b.PersonYears, 8)}";

        // A death within an interval ends follow-up at its midpoint in its own model, but at its end in the others.
        if (first.CohortOptions.LastAlive is not null || other.CohortOptions.LastAlive is not null)
            return moreRows == 0 ? null : sizes;

        // A death at time zero is followed for half a day in its own model, and is left out of the others.
        double moreObservations = Math.Abs(first.Account.Observations - other.Account.Observations);
        double slack = HalfDay * Math.Min(Math.Max(moreRows, moreObservations), Math.Max(a.Deaths, b.Deaths));
        bool Differ(double x, double y) => Math.Abs(x - y) > slack + 1e-9 * (1 + x);

        if (Differ(a.PersonYears, b.PersonYears))
            return sizes;
        return Differ(a.SquaredTimes, b.SquaredTimes) ? "they have other times of entry or exit" : null;
    }
}
