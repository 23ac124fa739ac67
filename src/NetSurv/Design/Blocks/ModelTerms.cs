namespace NetSurv.Design;

/// <summary>One coefficient's column: a covariate, a function of time, their product, or the constant. -1 stands for none.</summary>
/// <param name="Name">As in the coefficient table.</param>
/// <param name="Covariate">A column of the covariate design.</param>
/// <param name="Basis">One of the model's bases in time.</param>
/// <param name="Column">A column of that basis.</param>
/// <param name="Source">The formula's term that the covariate comes from.</param>
internal sealed record Term(string Name, int Covariate = -1, int Basis = -1, int Column = -1, string? Source = null)
{
    internal bool HasCovariate => Covariate >= 0;

    internal bool HasTime => Basis >= 0;

    internal bool IsConstant => !HasCovariate && !HasTime;

    internal bool IsTimeDependentEffect => HasCovariate && HasTime;
}

/// <summary>A linear predictor in covariates and time: the offset, plus the sum of coefficient x covariate x function of time.</summary>
internal sealed record ModelTerms(CovariateDesign Covariates, Basis[] Bases, Term[] Terms)
{
    internal int Count => Terms.Length;

    /// <summary>The position of the constant, or -1.</summary>
    internal int Constant => Array.FindIndex(Terms, term => term.IsConstant);

    /// <summary>The design's columns that have time-dependent effects.</summary>
    internal int[] TimeDependentColumns => [.. Terms.Where(term => term.IsTimeDependentEffect).Select(term => term.Covariate).Distinct()];

    internal int[] TimeDependentVariables =>
        [.. TimeDependentColumns.SelectMany(Covariates.Parts).Select(part => part.Variable).Distinct()];

    /// <summary>Terms in Stata's order: covariates, baseline, time-dependent effects, constant.</summary>
    public static ModelTerms Of(
        CovariateDesign design, IEnumerable<Covariate> covariates, Basis? baseline, IEnumerable<(Covariate Covariate, Basis Basis)> effects,
        bool constant)
    {
        List<Basis> bases = baseline is null ? [] : [baseline];
        List<Term> terms = [.. covariates.DistinctBy(covariate => covariate.Index)
            .Select(covariate => new Term(covariate.Name, covariate.Index, Source: covariate.Source))];
        for (int column = 0; column < baseline?.Count; column++)
            terms.Add(new($"_{baseline.Suffix(column)}", Basis: 0, Column: column));
        foreach (var (covariate, basis) in effects)
        {
            if (!bases.Contains(basis))
                bases.Add(basis);
            for (int column = 0; column < basis.Count; column++)
            {
                terms.Add(new(
                    $"{covariate.Name}:_{basis.Suffix(column)}", covariate.Index, bases.IndexOf(basis), column, covariate.Source));
            }

            Limits.Check(
                terms.Count, Limits.Parameters, "The number of parameters", "Use fewer levels, intervals or time-dependent effects.");
        }
        if (constant)
            terms.Add(new("_cons"));
        Limits.Check(terms.Count, Limits.Parameters, "The number of parameters", "Use fewer levels, intervals or terms.");
        return new(design, [.. bases], [.. terms]);
    }

    /// <summary>The positions of the terms that pass a test.</summary>
    public int[] Where(Func<Term, bool> test) => [.. Enumerable.Range(0, Count).Where(j => test(Terms[j]))];

    /// <summary>A term's name with value labels in place of codes.</summary>
    public string LabelOf(Term term) => !term.HasCovariate ? term.Name
        : Covariates.LabelOf(term.Covariate) + (term.HasTime ? $":_{Bases[term.Basis].Suffix(term.Column)}" : "");

    /// <summary>A paragraph for the results, if there is anything to say: each basis's knots in years, or its powers.</summary>
    public IEnumerable<string> DescribeBases(Func<double, double> years)
    {
        string[] lines =
            [.. Terms.Where(term => term.HasTime).DistinctBy(term => (term.Basis, term.Source)).Select(term => Bases[term.Basis].Raw switch
        {
            FractionalPolynomial polynomial =>
                $"Powers of time in {term.Source ?? "the baseline"}: {string.Join(", ", polynomial.Powers.Select(Words.Exact))}",
            { AllKnots: [_, ..] knots } =>
                $"Knots of {term.Source ?? "the baseline"} (years): " +
                $"{string.Join(", ", knots.Select(knot => Words.Number(years(knot), 5)))}",
            _ => null,
        }).OfType<string>()];
        return lines.Length == 0 ? [] : [string.Join('\n', lines)];
    }

    /// <summary>Whether every term of the other model can be made from these. A test of time bases may be supplied.</summary>
    public bool Spans(ModelTerms other, Func<Basis, Basis, bool>? basisSpans = null)
    {
        bool SameCovariate(Term mine, Term theirs)
        {
            if (!mine.HasCovariate || !theirs.HasCovariate)
                return mine.HasCovariate == theirs.HasCovariate;
            var (own, wanted) = (Covariates.Parts(mine.Covariate), other.Covariates.Parts(theirs.Covariate));
            return own.Length == wanted.Length
                && wanted.All(part =>
                    own.Any(candidate => Covariates.Variables[candidate.Variable].Spans(other.Covariates.Variables[part.Variable])));
        }

        bool SameTime(Term mine, Term theirs) => mine.HasTime == theirs.HasTime
            && (!mine.HasTime || Bases[mine.Basis].Spans(other.Bases[theirs.Basis])
                || basisSpans?.Invoke(Bases[mine.Basis], other.Bases[theirs.Basis]) == true);

        return Covariates.Offsets.SequenceEqual(other.Covariates.Offsets)
            && other.Terms.DistinctBy(term => (term.Source, term.Basis)).All(theirs =>
                Terms.DistinctBy(term => (term.Source, term.Basis)).Any(mine => SameTime(mine, theirs) && SameCovariate(mine, theirs)));
    }
}
