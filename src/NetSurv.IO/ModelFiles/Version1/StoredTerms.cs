using NetSurv.Design;

namespace NetSurv.IO;

/// <summary>A linear predictor: its covariates, its bases in time, and the terms that multiply them.</summary>
internal sealed partial record StoredTerms(StoredCovariates Covariates, StoredBasis[] Bases, StoredTerm[] Terms) : IVersion1Record
{
    public static StoredTerms From(ModelTerms terms) => new(
        StoredCovariates.From(terms.Covariates),
        [.. terms.Bases.Select(StoredBasis.From)],
        [.. terms.Terms.Select(term => new StoredTerm(term.Name, term.Covariate, term.Basis, term.Column, term.Source))])
    {
        Smooths = Store<Smooth, StoredSmooth>(terms, StoredSmooth.From),
        RandomEffects = Store<RandomEffect, StoredRandomEffect>(terms, StoredRandomEffect.From),
    };

    public ModelTerms Restore(FieldPath at)
    {
        var design = Covariates.Restore(at["covariates"]);
        var bases = at["bases"].Each(Bases, (basis, place) => basis.Restore(place));
        int width = design.Width;
        var terms = at["terms"].Each(Terms, (term, place) => term.Restore(width, bases, place));
        at["terms"].Distinct([.. terms.Select(term => (term.Covariate, term.Basis, term.Column))]);
        return RestorePenalised(new(design, bases, terms), at);
    }

    /// <summary>For the families whose first basis is the baseline.</summary>
    public ModelTerms RestoreWithBaseline(FieldPath at)
    {
        at["bases"].AtLeast(Bases, 1);
        return Restore(at);
    }
}

internal sealed partial record StoredTerm(string Name, int Covariate, int Basis, int Column, string? Source) : IVersion1Record
{
    private const int None = -1;

    public Term Restore(int width, Basis[] bases, FieldPath at)
    {
        if (Covariate != None)
            at["covariate"].Index(Covariate, width, "columns of the covariates");
        at["source"].Require(Source is not null || Covariate == None, "must be given for a covariate's term");
        at["source"].Require(Source is null || Covariate != None || Basis != None, "must be null for the constant");
        if (Basis == None)
            at["column"].Require(Column == None, "must be -1, since the term has no basis");
        else
            at["column"].Index(Column, bases[at["basis"].Index(Basis, bases.Length, "bases")].Count, "columns of its basis");
        return new(Name, Covariate, Basis, Column, Source);
    }
}

/// <summary>How raw columns become covariates.</summary>
internal sealed partial record StoredCovariates(StoredVariable[] Variables, int[][] Products, string[] Offsets) : IVersion1Record
{
    public static StoredCovariates From(CovariateDesign design) =>
        new([.. design.Variables.Select(StoredVariable.From)], design.Products, design.Offsets);

    public CovariateDesign Restore(FieldPath at)
    {
        var plain = new CovariateDesign(at["variables"].Each(Variables, (variable, place) => variable.Restore(place)), [], Offsets);
        at.Passes(() => _ = plain.Expressions.ToList());
        int width = plain.Width;
        return plain with
        {
            Products = at["products"].Each(
                Products, (parts, place) => place.Indices(place.AtLeast(parts, 2), width, "columns of the variables")),
        };
    }
}
