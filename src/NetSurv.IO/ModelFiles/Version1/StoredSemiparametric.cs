using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>What Cox and EM models share: a free baseline in each stratum.</summary>
internal abstract partial record StoredSemiparametric(
    string Ties, StoredStrata Strata, double[] Centres, StoredBaseline[] Baselines, StoredTerms Terms) : StoredForm
{
    protected static Choices<Ties> TieRules { get; } = new(("Efron", Models.Ties.Efron), ("Breslow", Models.Ties.Breslow));

    protected ModelForm Restore(Func<ModelTerms, Ties, Strata, SemiparametricForm> create, bool hasExcess, FieldPath at)
    {
        var terms = Terms.Restore(at["terms"]);
        at["terms"]["terms"].Require(terms.Terms.All(term => term.HasCovariate), "must each have a covariate");
        bool hasLaterSteps = terms.Bases is [Steps steps] && steps.Intervals.SequenceEqual(Enumerable.Range(1, steps.Breaks.Length - 2));
        at["terms"]["bases"].Require(terms.Bases is [] || hasLaterSteps, "must be empty, or steps for every interval but the first");
        var form = create(terms, TieRules.Restore(Ties, at["ties"]), Strata.Restore(terms.Covariates, at["strata"]));

        int columns = form.Columns.Length;
        at["centres"].Length(Centres, columns + 1, "one for each column, and one for the offset");
        var list = at["baselines"];
        list.Length(Baselines, form.Strata.Count, "one for each stratum");
        list.Require(Baselines.Any(baseline => baseline.Times.Length > 0), "must have a time of death");
        list.Require(Baselines.DistinctBy(baseline => baseline.Variances is null).Count() == 1, "must all have variances, or none may");
        return form with
        {
            Centres = at["centres"].Finite(Centres),
            Baselines = list.Each(Baselines, (baseline, place) => baseline.Restore(columns, hasExcess, place)),
        };
    }
}

internal sealed partial record StoredCox(string Ties, StoredStrata Strata, double[] Centres, StoredBaseline[] Baselines, StoredTerms Terms)
    : StoredSemiparametric(Ties, Strata, Centres, Baselines, Terms), IVersion1Record
{
    public static StoredCox From(CoxForm form) => new(
        TieRules.Store(form.Ties),
        StoredStrata.From(form.Strata),
        form.Centres,
        [.. form.Baselines.Select(StoredBaseline.From)],
        StoredTerms.From(form.Terms));

    public override ModelForm Restore(FieldPath at) =>
        Restore((terms, ties, strata) => new CoxForm(terms, ties, strata), hasExcess: false, at);
}

internal sealed partial record StoredEm(
    double? Bandwidth, string? Cause, string Ties, StoredStrata Strata, double[] Centres, StoredBaseline[] Baselines, StoredTerms Terms)
    : StoredSemiparametric(Ties, Strata, Centres, Baselines, Terms), IVersion1Record
{
    public static StoredEm From(EmForm form) => new(
        form.Bandwidth,
        form.Cause,
        TieRules.Store(form.Ties),
        StoredStrata.From(form.Strata),
        form.Centres,
        [.. form.Baselines.Select(StoredBaseline.From)],
        StoredTerms.From(form.Terms))
    {
        Smoothing = StoreSmoothing(form.Smoothing),
    };

    public override ModelForm Restore(FieldPath at)
    {
        double? bandwidth = Bandwidth is { } given ? at["bandwidth"].Positive(given) : null;
        EmForm Create(ModelTerms terms, Ties ties, Strata strata) =>
            new(terms, ties, strata, bandwidth, Cause) { Smoothing = RestoreSmoothing(at) };

        return Restore(Create, hasExcess: true, at);
    }
}

/// <summary>The factors that make strata, and each stratum's level in each of them.</summary>
internal sealed partial record StoredStrata(int[] Variables, int[][] Levels) : IVersion1Record
{
    public static StoredStrata From(Strata strata) => new(strata.Variables, strata.Levels);

    public Strata Restore(CovariateDesign design, FieldPath at)
    {
        var factors = at["variables"].Each(at["variables"].Distinct(Variables), (position, place) =>
            design.Variables[place.Index(position, design.Variables.Length, "variables")] as FactorVariable
                ?? throw place.Fault("must be the position of a factor"));
        at["levels"].AtLeast(Levels, 1);
        foreach (var (stratum, levels) in Levels.Index())
        {
            var place = at["levels"][stratum];
            place.Length(levels, factors.Length, "one for each factor");
            foreach (var (i, factor) in factors.Index())
                place[i].Index(levels[i], factor.Levels.Length, $"levels of {factor.Name}");
            place.Require(stratum == 0 || levels.AsSpan().SequenceCompareTo(Levels[stratum - 1]) > 0, "must come after the stratum before");
        }
        return new(Variables, Levels);
    }
}
