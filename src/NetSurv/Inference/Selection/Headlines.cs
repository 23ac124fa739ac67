using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;

namespace NetSurv.Inference;

/// <summary>
/// The few numbers by which candidates are compared: the cohort's average survival at 1 and 5 years, and the covariates' ratios.
/// </summary>
internal sealed class Headlines
{
    private const int MostPeople = 20_000;
    private static readonly double[] Years = [1, 5];

    private readonly Cohort people;
    private readonly string[] timeDependent;
    private readonly int[] rows;
    private readonly double[] shares;

    /// <summary>
    /// Each person counts once, however split. A large cohort is thinned at random, the same for every candidate.
    /// A covariate that is time-dependent in some candidates gets its ratios at 1 and 5 years in all of them.
    /// </summary>
    public Headlines(Cohort cohort, IEnumerable<string> timeDependent)
    {
        this.timeDependent = [.. timeDependent];
        var random = new RandomStream(0);
        int[] firsts =
            [.. Enumerable.Range(0, cohort.Count).Where(row => row == 0 || cohort.Data.SourceRow(row) != cohort.Data.SourceRow(row - 1))];
        IsThinned = firsts.Length > MostPeople;
        people = cohort.Take([.. firsts.Where(_ => !IsThinned || random.Below(firsts.Length) < MostPeople)]);
        rows = [.. Enumerable.Range(0, people.Count)];
        double total = rows.Sum(people.Weight);
        shares = [.. rows.Select(row => people.Weight(row) / total)];
    }

    public bool IsThinned { get; }

    public static string SurvivalName(Model model, double years) =>
        $"{Words.Exact(years)}-year {(model.IsExcess ? "relative " : "")}survival" +
        (model.State.Data.FirstEntry > 0 ? $", given {Words.Number(model.State.Data.FirstEntry)}" : "");

    /// <summary>A factor made by --split changes over follow-up, so no one row gives a person's survival.</summary>
    public static bool HasSurvival(Model model) =>
        new CohortRules(model.CohortOptions).SplitFactorIn(model.Form.Terms.Covariates.Expressions) is null;

    public OrderedDictionary<string, double> Of(Model model)
    {
        var (terms, span) = (model.Form.Terms, model.State.Data);
        var design = terms.Covariates.Bind(people.Data);
        double[] times = [.. Years.Where(time => time > span.FirstEntry && time <= span.LastExit)];
        OrderedDictionary<string, double> values = [];
        if (times.Length > 0 && HasSurvival(model))
        {
            var source = new ModelSource(model);
            var createCurves = source.Bind(new(people.Data, people.Population), withGradients: false);
            var mean = new MeanCurves(source, createCurves, new(rows, shares), RunContext.Default.Inner);
            var survival = SurvivalQuantities.Survival(new(mean, times, span.FirstEntry));
            foreach (var (i, time) in times.Index())
                values[SurvivalName(model, time)] = survival[i];
        }
        foreach (int j in terms.Where(term => term is { HasCovariate: true, HasTime: false })
            .Where(j => model.State.Statuses[j] == TermStatus.Estimated))
        {
            var term = terms.Terms[j];
            if (terms.Covariates.Parts(term.Covariate).Any(part => terms.Covariates.Variables[part.Variable] is BasisVariable))
                continue;
            string name = model.Description.RatioName ?? "exp(coefficient)";
            if (!terms.TimeDependentColumns.Contains(term.Covariate) && !timeDependent.Contains(term.Name))
                values[$"{name} of {terms.LabelOf(term)}"] = Math.Exp(model.State.Coefficients[j]);
            else if (terms.Covariates.Products.Length == 0 && times.Length > 0)
                AddRatiosOverTime(model, design, term, times, values);
        }
        return values;
    }

    /// <summary>A level against the reference, or one unit more than the mean, with the other covariates at their means.</summary>
    private void AddRatiosOverTime(Model model, DesignRows design, Term term, double[] times, OrderedDictionary<string, double> values)
    {
        int column = term.Covariate;
        var tile = new Tile(design.OffsetColumn + 2);
        var mean = new double[design.OffsetColumn + 1];
        foreach (var some in new RowTiles(0, rows.Length))
        {
            design.Fill(some, tile);
            tile.GatherWeights(mean.Length, shares, some);
            for (int c = 0; c < mean.Length; c++)
                mean[c] += Lanes.Dot(tile.Lanes(c), tile.Lanes(mean.Length));
        }
        var covariates = model.Form.Terms.Covariates;
        int variable = covariates.Parts(column)[0].Variable;
        if (covariates.Variables[variable] is FactorVariable factor)
            Array.Clear(mean, covariates.Start(variable), factor.Levels.Length);
        var curves = model.Form.Curves(model.State.Coefficients);
        Tile cumulative = new(1, 0), reference = new(1, 0), exposed = new(1, 0);
        curves.SetTimes(times);
        curves.Hazards(new(mean), cumulative, reference);
        mean[column]++;
        curves.Hazards(new(mean), cumulative, exposed);
        foreach (var (i, time) in times.Index())
        {
            values[$"{(model.IsExcess ? "excess " : "")}hazard ratio of {model.Form.Terms.LabelOf(term)} at {Words.Count(time, "year")}"] =
                exposed.At(0, i) / reference.At(0, i);
        }
    }
}
