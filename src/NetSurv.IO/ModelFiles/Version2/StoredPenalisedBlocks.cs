using NetSurv.Design;

namespace NetSurv.IO;

internal sealed partial record StoredTerms
{
    /// <summary>Null without smooths.</summary>
    public StoredSmooth[]? Smooths { get; init; }

    /// <summary>Null without random effects.</summary>
    public StoredRandomEffect[]? RandomEffects { get; init; }

    private static TStored[]? Store<TBlock, TStored>(ModelTerms terms, Func<TBlock, TStored> store) =>
        terms.Penalised.OfType<TBlock>().Any() ? [.. terms.Penalised.OfType<TBlock>().Select(store)] : null;

    /// <summary>The penalised blocks follow the ordinary terms without gaps, and a diagonal random effect comes last.</summary>
    private ModelTerms RestorePenalised(ModelTerms terms, FieldPath at)
    {
        PenalisedBlock[] blocks =
        [
            .. at["smooths"].Each(Smooths ?? [], (smooth, place) => smooth.Restore(terms, place)),
            .. at["randomEffects"].Each(RandomEffects ?? [], (effect, place) => effect.Restore(terms, place)),
        ];
        int[] ends = [.. blocks.Select(block => block.Start + block.TermCount)];
        int[] nextStarts = [.. blocks.Skip(1).Select(block => block.Start), terms.Count];
        at["terms"].Require(blocks.Length == 0 || ends.SequenceEqual(nextStarts), "must end with the penalised terms, block after block");
        at["randomEffects"].Require(blocks.SkipLast(1).All(block => block.TermCount > 0), "may have a diagonal one only at the end");
        int clusterVariables = terms.Covariates.Variables.Count(variable => variable is ClusterVariable);
        at["randomEffects"].Length(RandomEffects ?? [], clusterVariables, "one for each variable of clusters");
        return terms with { Penalised = blocks };
    }
}

internal sealed record StoredSmooth(
    string Name, int Start, double[][] Penalties, double[] Weights, double Edf, StoredMargin[] Margins, StoredCentring? Centring)
{
    public static StoredSmooth From(Smooth smooth) => new(
        smooth.Name,
        smooth.Start,
        smooth.Penalties,
        smooth.Weights!,
        smooth.Edf,
        [.. smooth.Margins.Select(StoredMargin.From)],
        smooth.Centring is { } centring ? new(centring.Means, centring.Gaining, centring.Losing) : null);

    public Smooth Restore(ModelTerms terms, FieldPath at)
    {
        const string Rule = "one for each margin";
        at["margins"].Require(Margins.Length is >= 1 and <= SmoothNode.MostMargins, $"must hold 1 to {SmoothNode.MostMargins} margins");
        int count = at["penalties"].Length(Penalties, Margins.Length, Rule)[0].Length;
        foreach (var (m, diagonal) in Penalties.Index())
        {
            var place = at["penalties"][m];
            place.NotNegative(place.Finite(place.Length(place.AtLeast(diagonal, 1), count, "one for each term")));
        }
        var own = terms.Terms[at["start"].Between(Start, 0, terms.Count - count)..(Start + count)];
        bool hasTime = own.Any(term => term.HasTime);
        at["margins"].Require(Margins.Count(margin => margin.Variable < 0) == (hasTime ? 1 : 0), "must have time once if the terms do");
        at["start"].Require(own.Where(term => term.HasTime).DistinctBy(term => term.Basis).Count() <= 1, "must lead to terms of one basis");

        var margins = at["margins"].Each(Margins, (margin, place) => margin.Restore(terms.Covariates, place));
        return new(Name, Start, Penalties, margins)
        {
            Weights = at["weights"].Each(at["weights"].Length(Weights, Margins.Length, Rule), (weight, place) => place.Positive(weight)),
            Edf = at["edf"].Finite(Edf),
            Centring = Centring?.Restore(count, terms.Count, at["centring"]),
        };
    }
}

internal sealed record StoredMargin(string Name, int Variable, double[] Knots, double Least, double Greatest, bool HasKnotAtEachValue)
{
    public static StoredMargin From(SmoothMargin margin) =>
        new(margin.Name, margin.Variable, margin.Knots, margin.Least, margin.Greatest, margin.HasKnotAtEachValue);

    public SmoothMargin Restore(CovariateDesign design, FieldPath at)
    {
        bool isTime = Variable == -1;
        at["variable"].Require(
            isTime || design.Variables[at["variable"].Index(Variable, design.Variables.Length, "variables")] is BasisVariable,
            "must be the position of a spline, or -1 for time");
        at["greatest"].Require(Least < Greatest, "must be above least");
        double least = isTime ? at["least"].Positive(Least) : at["least"].Finite(Least);
        return new(Name, Variable, at["knots"].Knots(Knots, SmoothNode.FewestKnots), least, at["greatest"].Finite(Greatest))
        {
            HasKnotAtEachValue = HasKnotAtEachValue,
        };
    }
}

internal sealed record StoredCentring(double[] Means, int Gaining, int[] Losing)
{
    public Centring Restore(int count, int terms, FieldPath at) => new(
        at["means"].Finite(at["means"].Length(Means, count, "one for each term")),
        at["gaining"].Index(Gaining, terms, "terms"),
        at["losing"].Indices(Losing, terms, "terms"));
}

internal sealed record StoredRandomEffect(
    string Name, int Start, int Variable, double Weight, double Edf, double[] Observations, double[] Deaths, StoredProfilePoint[] Profile,
    double[][] Slopes, double[] Noise)
{
    public static StoredRandomEffect From(RandomEffect effect) => new(
        effect.Name, effect.Start, effect.Variable, effect.Weights![0], effect.Edf, effect.Observations, effect.Deaths,
        [.. effect.Profile.Select(point => new StoredProfilePoint(point.Sd, point.Z))], effect.Slopes, effect.Noise);

    public RandomEffect Restore(ModelTerms terms, FieldPath at)
    {
        var variables = terms.Covariates.Variables;
        var clusters = variables[at["variable"].Index(Variable, variables.Length, "variables")] as ClusterVariable
            ?? throw at["variable"].Fault("must be the position of a variable of clusters");
        at.Require(terms.Constant >= 0, "needs a constant among the terms");
        at["slopes"].Require(Slopes.Length > 0 == clusters.IsDiagonal, "must be given for a diagonal random effect, and for no other");
        at["profile"].Rising([.. Profile.Select((point, i) => at["profile"][i]["sd"].NotNegative(point.Sd))]);
        at["profile"].Rising([.. Profile.Select((point, i) => at["profile"][i]["z"].Finite(point.Z))]);

        double[] ByCluster(double[] values, FieldPath place) =>
            place.Finite(place.Length(values, clusters.Levels.Length, "one for each cluster"));
        double[] NotNegative(double[] values, string field) => at[field].NotNegative(ByCluster(values, at[field]));

        int start = at["start"].Between(Start, 0, terms.Count);
        return new(Name, start, Variable, clusters.IsDiagonal, NotNegative(Observations, "observations"), NotNegative(Deaths, "deaths"))
        {
            Weights = [at["weight"].Positive(Weight)],
            Edf = at["edf"].Finite(Edf),
            Profile = [.. Profile.Select(point => new ProfilePoint(point.Sd, point.Z))],
            Slopes = at["slopes"].Each(Slopes, ByCluster),
            Noise = clusters.IsDiagonal ? NotNegative(Noise, "noise") : at["noise"].Length(Noise, 0, "since it is not diagonal"),
        };
    }
}

internal sealed record StoredProfilePoint(double Sd, double Z);
