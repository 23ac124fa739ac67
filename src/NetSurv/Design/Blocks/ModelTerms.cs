namespace NetSurv.Design;

/// <summary>One coefficient's column: a covariate, a function of time, their product, or the constant. -1 stands for none.</summary>
/// <param name="Name">As in the coefficient table.</param>
/// <param name="Covariate">A column of the covariate design.</param>
/// <param name="Basis">One of the model's bases in time.</param>
/// <param name="Column">A column of that basis.</param>
/// <param name="Source">The formula's term that the covariate comes from.</param>
internal sealed record Term(string Name, int Covariate = -1, int Basis = -1, int Column = -1, string? Source = null)
{
    /// <summary>What starts its name in a model with several predictors, such as <c>pi/</c>.</summary>
    internal string Prefix { get; private init; } = "";

    internal bool HasCovariate => Covariate >= 0;

    internal bool HasTime => Basis >= 0;

    internal bool IsConstant => !HasCovariate && !HasTime;

    internal bool IsTimeDependentEffect => HasCovariate && HasTime;

    public Term Under(string prefix) => this with { Name = prefix + Name, Prefix = prefix };
}

/// <summary>A linear predictor in covariates and time: the offset, plus the sum of coefficient x covariate x function of time.</summary>
internal sealed record ModelTerms(CovariateDesign Covariates, Basis[] Bases, Term[] Terms)
{
    /// <summary>The smooths and then the random effects. Their terms follow all the ordinary ones.</summary>
    public PenalisedBlock[] Penalised { get; init; } = [];

    internal int Count => Terms.Length;

    /// <summary>The number of terms that belong to no smooth or random effect.</summary>
    internal int OrdinaryCount => Penalised.Length == 0 ? Count : Penalised[0].Start;

    /// <summary>The random effect whose coefficients are kept apart from the terms; null if there is no random effect.</summary>
    internal RandomEffect? DiagonalEffect => Penalised is [.., RandomEffect { IsDiagonal: true } effect] ? effect : null;

    /// <summary>The terms as blocks of parameters: the ordinary ones, and then each smooth and random effect that has terms.</summary>
    internal ParameterBlock[] Blocks =>
    [
        BlockOf("terms", 0, OrdinaryCount),
        .. Penalised.Where(block => block.TermCount > 0).Select(block => BlockOf(block.Name, block.Start, block.Count)),
    ];

    /// <summary>The position of the constant, or -1.</summary>
    internal int Constant => Array.FindIndex(Terms, term => term.IsConstant);

    /// <summary>The design's columns that have time-dependent effects.</summary>
    internal int[] TimeDependentColumns => [.. Terms.Where(term => term.IsTimeDependentEffect).Select(term => term.Covariate).Distinct()];

    internal int[] TimeDependentVariables =>
        [.. TimeDependentColumns.SelectMany(Covariates.Parts).Select(part => part.Variable).Distinct()];

    /// <summary>
    /// One of the chosen terms for each distinct function of time among them; and for every term, the number of its function from 1,
    /// or 0 if it has none of them.
    /// </summary>
    public (Term[] Functions, int[] NumberOf) TimeFunctions(Func<Term, bool> isChosen)
    {
        static (int Basis, int Column) FunctionOf(Term term) => (term.Basis, term.Column);

        Term[] functions = [.. Terms.Where(isChosen).DistinctBy(FunctionOf)];
        var keys = Array.ConvertAll(functions, FunctionOf);
        return (functions, Array.ConvertAll(Terms, term => 1 + Array.IndexOf(keys, FunctionOf(term))));
    }

    /// <summary>Terms in Stata's order: covariates, baseline, time-dependent effects, constant.</summary>
    public static ModelTerms Of(
        CovariateDesign design, IEnumerable<Covariate> covariates, Basis? baseline, IEnumerable<(Covariate Covariate, Basis Basis)> effects,
        bool constant)
    {
        List<Basis> bases = baseline is null ? [] : [baseline];
        List<Term> terms = [];
        foreach (var covariate in covariates.DistinctBy(covariate => covariate.Index))
            terms.Add(new(covariate.Name, covariate.Index, Source: covariate.Source));
        for (int column = 0; column < baseline?.Count; column++)
            terms.Add(new($"_{baseline.Suffix(column)}", Basis: 0, Column: column));
        foreach (var (covariate, basis) in effects)
        {
            if (!bases.Contains(basis))
                bases.Add(basis);
            int position = bases.IndexOf(basis);
            for (int column = 0; column < basis.Count; column++)
                terms.Add(new($"{covariate.Name}:_{basis.Suffix(column)}", covariate.Index, position, column, covariate.Source));
            Limits.Check(
                terms.Count, Limits.Parameters, "The number of parameters", "Use fewer levels, intervals or time-dependent effects.");
        }
        if (constant)
            terms.Add(new("_cons"));
        Limits.Check(terms.Count, Limits.Parameters, "The number of parameters", "Use fewer levels, intervals or terms.");
        return new(design, [.. bases], [.. terms]);
    }

    /// <summary>A formula of the same covariates and offsets, each with one effect for all of follow-up.</summary>
    public Formula ProportionalFormula()
    {
        var covariates = Formula.OfSources(Terms.Select(term => term.Source).OfType<string>(), "⟦Covariates⟧");
        return covariates.Plus(Covariates.OffsetExpressions.Select(offset => new OffsetNode(offset)));
    }

    public ClusterVariable ClustersOf(RandomEffect effect) => (ClusterVariable)Covariates.Variables[effect.Variable];

    /// <summary>The same terms with other effects for the clusters of the diagonal random effect, if there is one.</summary>
    public ModelTerms WithClusterEffects(double[] effects)
    {
        if (DiagonalEffect is not { } diagonal)
            return this;
        Variable[] variables = [.. Covariates.Variables];
        variables[diagonal.Variable] = ClustersOf(diagonal) with { Effects = effects };
        return this with { Covariates = Covariates with { Variables = variables } };
    }

    /// <summary>The positions of the terms that pass a test.</summary>
    public int[] Where(Func<Term, bool> test) => [.. Enumerable.Range(0, Count).Where(j => test(Terms[j]))];

    /// <summary>A term's name with value labels in place of codes.</summary>
    public string LabelOf(Term term)
    {
        if (!term.HasCovariate)
            return term.Name;
        if (!term.HasTime)
            return term.Prefix + Covariates.LabelOf(term.Covariate);

        // A term whose formula wrote its own function of time, as x:log(_t) does, keeps that name.
        string ending = $":_{Bases[term.Basis].Suffix(term.Column)}";
        return term.Name.EndsWith(ending, StringComparison.Ordinal) ? Covariates.LabelOf(term.Covariate) + ending : term.Name;
    }

    /// <summary>A paragraph for the results, if there is anything to say: each basis's knots in years, or its powers.</summary>
    public IEnumerable<string> DescribeBases(Func<double, double> years)
    {
        string? Describe(Term term)
        {
            var basis = Bases[term.Basis].Raw;
            string owner = term.Source ?? "the baseline";
            if (basis is FractionalPolynomial polynomial)
                return $"Powers of time in {owner}: {string.Join(", ", polynomial.Powers.Select(Words.Exact))}";
            var knots = basis.AllKnots.Select(knot => Words.Number(years(knot), 5));
            return knots.Any() ? $"Knots of {owner} (years): {string.Join(", ", knots)}" : null;
        }

        string[] lines = [.. OneTermOfEachKind().Where(term => term.HasTime).Select(Describe).OfType<string>()];
        return lines.Length == 0 ? [] : [string.Join('\n', lines)];
    }

    /// <summary>Whether every term of the other model can be made from these. A further test of time bases may be supplied.</summary>
    public bool Spans(ModelTerms other, Func<Basis, Basis, bool>? basisSpans = null)
    {
        bool SpansCovariate(Term mine, Term theirs)
        {
            if (!mine.HasCovariate || !theirs.HasCovariate)
                return mine.HasCovariate == theirs.HasCovariate;
            var own = Covariates.VariablesOf(mine.Covariate);
            var wanted = other.Covariates.VariablesOf(theirs.Covariate);
            return own.Length == wanted.Length && wanted.All(variable => own.Any(candidate => candidate.Spans(variable)));
        }

        bool SpansTime(Term mine, Term theirs)
        {
            if (!mine.HasTime || !theirs.HasTime)
                return mine.HasTime == theirs.HasTime;
            var own = Bases[mine.Basis];
            var wanted = other.Bases[theirs.Basis];
            return own.Spans(wanted) || basisSpans?.Invoke(own, wanted) == true;
        }

        bool CanMake(Term theirs) => OneTermOfEachKind().Any(mine => SpansTime(mine, theirs) && SpansCovariate(mine, theirs));

        return Covariates.Offsets.SequenceEqual(other.Covariates.Offsets) && other.OneTermOfEachKind().All(CanMake);
    }

    private ParameterBlock BlockOf(string name, int start, int count) =>
        new(name, start, [.. Terms.Skip(start).Take(count).Select(term => term.Name)]);

    /// <summary>One term for each pair of a formula's term and a basis in time.</summary>
    private IEnumerable<Term> OneTermOfEachKind() => Terms.DistinctBy(term => (term.Source, term.Basis));
}
