namespace NetSurv.Design;

/// <summary>One column of one variable.</summary>
internal readonly record struct VariableColumn(Variable Variable, int Column);

/// <summary>A term whose columns are not numbered yet: a product of variables' columns, and perhaps of a function of time.</summary>
internal sealed record LooseTerm(string Name, string? Source, VariableColumn[] Factors, Basis? TimeBasis = null, int TimeColumn = -1);

/// <summary>A model's terms while they are being changed. A new variable moves the design's columns, so those are numbered last.</summary>
internal sealed class TermList
{
    private readonly string[] offsets;

    public TermList(ModelTerms model)
    {
        var design = model.Covariates;
        offsets = design.Offsets;
        Variables = [.. design.Variables];
        Bases = [.. model.Bases];

        VariableColumn[] FactorsOf(Term term) => term.HasCovariate
            ? [.. design.Parts(term.Covariate).Select(part => new VariableColumn(Variables[part.Variable], part.Column))]
            : [];

        Terms = [.. model.Terms.Select(term =>
            new LooseTerm(term.Name, term.Source, FactorsOf(term), term.HasTime ? Bases[term.Basis] : null, term.Column))];
    }

    public List<Variable> Variables { get; }

    public List<Basis> Bases { get; }

    public List<LooseTerm> Terms { get; }

    public int PositionOf(Variable variable) => Variables.FindIndex(known => ReferenceEquals(known, variable));

    /// <summary>The position of the term that is this column alone, or with none the constant; -1 if there is no such term.</summary>
    public int Find(params VariableColumn[] factors) =>
        Terms.FindIndex(term => term.TimeBasis is null && term.Factors.SequenceEqual(factors));

    public ModelTerms Build()
    {
        Limits.Check(Terms.Count, Limits.Parameters, "The number of parameters", "Use fewer knots, levels or terms.");
        var plain = new CovariateDesign([.. Variables], [], offsets);
        int[] starts = [.. Enumerable.Range(0, Variables.Count + 1).Select(plain.Start)];
        List<int[]> products = [];

        int ColumnOf(VariableColumn[] factors)
        {
            int[] parts = [.. factors.Select(factor => starts[PositionOf(factor.Variable)] + factor.Column)];
            if (parts.Length <= 1)
                return parts.Length == 0 ? -1 : parts[0];
            if (!products.Exists(parts.SequenceEqual))
                products.Add(parts);
            return starts[^1] + products.FindIndex(parts.SequenceEqual);
        }

        int PositionOfBasis(Basis? basis) => Bases.FindIndex(known => ReferenceEquals(known, basis));

        Term[] terms = [.. Terms.Select(term =>
            new Term(term.Name, ColumnOf(term.Factors), PositionOfBasis(term.TimeBasis), term.TimeColumn, term.Source))];
        return new(plain with { Products = [.. products] }, [.. Bases], terms);
    }
}
