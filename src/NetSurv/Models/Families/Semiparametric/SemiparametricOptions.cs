using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>How deaths at one time enter the partial likelihood.</summary>
public enum Ties
{
    /// <summary>They leave the risk set gradually, which is the closer approximation and R's default.</summary>
    Efron,

    /// <summary>Each faces the whole risk set, as by Stata's default.</summary>
    Breslow,
}

/// <summary>What the models with a free baseline hazard take.</summary>
public abstract record SemiparametricOptions : FitOptions
{
    private protected SemiparametricOptions()
    {
    }

    /// <summary>How deaths at one time are handled.</summary>
    public Ties Ties { get; init; }

    /// <summary>Columns or expressions, as <c>sex + stage</c>, whose combinations each get a baseline.</summary>
    public string? Strata { get; init; }

    /// <summary>A formula of the covariates that get a hazard ratio for each interval between <see cref="Breaks"/>.</summary>
    public string? TimeDependent { get; init; }

    /// <summary>The times at which those ratios change. The intervals are (from, to], and cover all of follow-up.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    internal override Formula[] Formulas() =>
        [.. base.Formulas(), Formula.Parse(TimeDependent, "⟦TimeDependent⟧", allowOffsets: false), Models.Strata.Parse(Strata)];

    private protected (ModelTerms Terms, Strata Strata) BuildTerms(Cohort cohort, List<Note> notes, RunContext run)
    {
        var formulas = Formulas();
        InputException.RefuseIf(
            (formulas[1].Terms.Count > 0) != (Breaks is not null),
            Code.MissingOption,
            "⟦TimeDependent⟧ and ⟦Breaks⟧ go together: name the covariates whose effects change, and the times at which they do.");
        var (design, covariates) = new DesignBuilder(cohort.Data, cohort.CovariateWeights(), notes, run).Build(formulas);
        notes.AddRange(FitWarnings.AboutMainEffects(covariates[0], covariates[1]));
        double[] breaks = Breaks is null ? [] : Cover(cohort, notes);
        Basis steps = new Steps(breaks, [.. Enumerable.Range(1, Math.Max(0, breaks.Length - 2))]);
        return (
            ModelTerms.Of(design, covariates[0], null, covariates[1].Select(covariate => (covariate, steps)), constant: false),
            Models.Strata.Learn(formulas[2], design, cohort.Data));
    }

    /// <summary>The breaks from zero to the last death or beyond, with deaths in every interval.</summary>
    private double[] Cover(Cohort cohort, List<Note> notes)
    {
        NumberList.RequireRising(Breaks!, "⟦Breaks⟧");
        InputException.RefuseIf(Breaks!.Count == 0 || Breaks[0] < 0, Code.InvalidOption, "⟦Breaks⟧ takes times of 0 or more, in years.");
        Limits.Check(Breaks.Count, Limits.Parameters, "The number of ⟦Breaks⟧", "Use wider intervals.");
        double[] given = [0, .. Breaks.Where(time => time > 0)], ends = [.. given.Select(TimeIndex.Tied)];
        var seen = new bool[given.Length + 1];
        for (int row = 0; row < cohort.Count; row++)
        {
            if (!cohort.Outcomes.IsDeath(row))
                continue;
            int found = Array.BinarySearch(ends, cohort.Exit[row]);
            seen[found >= 0 ? found : ~found] = true;
        }
        int last = Array.LastIndexOf(seen, true), empty = Array.IndexOf(seen, false, 1);
        double end = cohort.Exit.Max();
        double[] breaks = last < given.Length ? given[..(last + 1)] : [.. given, end];

        // Ten years in whole days may end a little after 10; that sliver belongs to the last interval.
        if (last == given.Length && last > 2 && end - given[^1] < (given[^1] - given[^2]) / 10 && seen[last - 1])
            (breaks, last) = ([.. given[..^1], end], last - 1);
        InputException.RefuseIf(
            last == 1, Code.TooLittleData,
            "⟦Breaks⟧ has no time before the last death, so the effects have nowhere to change. Times are in years.");
        if (empty >= 0 && empty < last)
        {
            throw new InputException(
                Code.TooLittleData,
                $"There are no deaths from {Words.Number(breaks[empty - 1])} to {Words.Number(breaks[empty])} years, so that interval " +
                "has no hazard ratio. Use wider ⟦Breaks⟧.");
        }
        if (breaks.Length < given.Length)
        {
            notes.Add(new(
                Code.Intervals, $"There are no deaths after {Words.Number(breaks[^1])} years, so the later ⟦Breaks⟧ are not used."));
        }
        return breaks;
    }
}
