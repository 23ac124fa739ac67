namespace NetSurv.Design;

/// <summary>Adds the terms of s, te and ti to a model. Each term is a product of one column from each margin.</summary>
/// <param name="list">The terms so far.</param>
/// <param name="rows">The rows. With time, their column _t holds the exits.</param>
/// <param name="time">Null if the family's formula cannot use time.</param>
internal sealed class SmoothBuilder(TermList list, LearningRows rows, FormulaTime? time)
{
    /// <summary>In a choice of one column from each margin, this stands for the constant 1.</summary>
    private const int Constant = -1;

    /// <summary>Smooths share a margin where they can, as s(age, k=5) and ti(_t, age) do.</summary>
    private readonly Dictionary<(string Name, int Knots, string Given, bool IsCentred), Margin> made = [];

    /// <summary>One smooth, or one for each level of its by= factor.</summary>
    public IEnumerable<Smooth> Add(SmoothNode node)
    {
        var by = node.By is null ? null : ByVariable(node);

        // A number times a smooth is not confounded with the model's constant, so that smooth keeps a constant of its own.
        bool keepsConstant = node.HasMainEffects && by is LinearVariable;
        bool usesConstants = keepsConstant || (node.HasMainEffects && node.Margins.Length > 1);
        Margin[] margins = [.. node.Margins.Select(request => MarginOf(node, request, isCentred: !usesConstants))];
        InputException.RefuseIf(
            margins.DistinctBy(margin => margin.Summary.IsTime ? OfTime.Name : margin.Summary.Name).Count() < margins.Length,
            Code.InvalidOption,
            $"{node.Text} has the same variable twice. Give each variable, and time, once.");

        var choices = Choices(node, margins, usesConstants);
        double[]? means = usesConstants && !keepsConstant ? MeansOf(margins) : null;

        // The product of constants is left out where the model has it already: as its constant, or as the number's own term.
        if (usesConstants && (!keepsConstant || list.Find(new VariableColumn(by!, 0)) >= 0))
            choices.RemoveAt(0);
        double[][] penalties = [.. margins.Select((_, m) => choices.Select(choice => Penalty(margins, choice, m)).ToArray())];

        string name = $"{node.Function}({string.Join(',', margins.Select(margin => margin.Summary.Name))})";
        for (int column = 0; column < (by?.ColumnNames.Length ?? 1); column++)
        {
            VariableColumn[] multiplier = by is null ? [] : [new(by, column)];
            string own = by is null ? name : $"{name}:{by.ColumnNames[column]}";
            yield return new(own, list.Terms.Count, penalties, [.. margins.Select(margin => margin.Summary)])
            {
                Centring = means is null ? null : CentringOf(node, means, multiplier),
            };
            list.Terms.AddRange(choices.Select((choice, i) => TermOf($"{own}.{i + 1}", node, margins, choice, multiplier)));
        }
    }

    /// <summary>Every choice of one column from each margin. The last margin's changes fastest, and any constant comes first.</summary>
    private static List<int[]> Choices(SmoothNode node, Margin[] margins, bool usesConstants)
    {
        List<int[]> choices = [[]];
        foreach (var margin in margins)
        {
            int[] columns = [.. usesConstants ? [Constant] : Array.Empty<int>(), .. Enumerable.Range(0, margin.Rotated.Spline.Count)];
            Limits.Check(choices.Count * columns.Length, Limits.Parameters, $"The number of parameters in {node.Text}", "Use a smaller k.");
            choices = [.. choices.SelectMany(earlier => columns.Select(column => (int[])[.. earlier, column]))];
        }
        return choices;
    }

    /// <summary>
    /// An entry of the Kronecker product of one margin's roughness with the identity for the others. The identity sums the squared
    /// values at the knots, which gives 1 for a rotated column and the number of knots for the constant.
    /// </summary>
    private static double Penalty(Margin[] margins, int[] choice, int penalised)
    {
        double entry = choice[penalised] == Constant ? 0 : margins[penalised].Rotated.Roughness[choice[penalised]];
        for (int m = 0; m < margins.Length; m++)
            entry *= choice[m] == Constant ? margins[m].Summary.Knots.Length : 1;
        return entry;
    }

    private static LooseTerm TermOf(string name, SmoothNode node, Margin[] margins, int[] choice, VariableColumn[] multiplier)
    {
        var term = new LooseTerm(name, node.Text, multiplier);
        foreach (var (margin, column) in margins.Zip(choice).Where(part => part.Second != Constant))
        {
            term = margin.Variable is { } variable
                ? term with { Factors = [.. term.Factors, new(variable, column)] }
                : term with { TimeBasis = margin.TimeBasis, TimeColumn = column };
        }
        return term;
    }

    private LearningRows RowsFor(bool isTime) => isTime ? rows with { Weights = time!.ExitWeights } : rows;

    /// <summary>The mean of each of a tensor's columns, without the constant.</summary>
    private double[] MeansOf(Margin[] margins)
    {
        CardinalSpline[] splines = [.. margins.Select(margin => margin.Rotated.Spline)];
        double[][] values = [.. margins.Select(margin => margin.Values)];
        return SplineMargin.ProductMeans(splines, values, RowsFor(margins.Any(margin => margin.Summary.IsTime)))[1..];
    }

    private Variable ByVariable(SmoothNode node)
    {
        InputException.RefuseIf(
            time is not null && OfTime.IsIn(node.By!.Value), Code.NotApplicable, $"{node.Text}: by cannot be time. Write te(_t, x).");
        var learnt = node.By!.Learn(rows);
        var variable = list.Variables.Find(known => known.GetType() == learnt.GetType() && known.Spans(learnt));
        if (variable is null)
            list.Variables.Add(variable = learnt);
        if (variable is FactorVariable factor && node.HasMainEffects && !HasMainEffect(factor))
        {
            rows.Notes.Add(Note.Warning(
                Code.NoMainEffect,
                $"Each smooth of {node.Text} sums to zero, so the levels of {factor.Name} cannot differ on average. " +
                $"That is rarely intended: add {node.By.Text} to ⟦Covariates⟧."));
        }
        return variable;
    }

    /// <summary>The term of each level but the reference; -1 where the model has none.</summary>
    private int[] MainEffects(FactorVariable factor)
    {
        var levels = Enumerable.Range(0, factor.Levels.Length).Where(level => level != factor.Reference);
        return [.. levels.Select(level => list.Find(new VariableColumn(factor, level)))];
    }

    /// <summary>With two levels, the variable as a number serves as well as the factor.</summary>
    private bool HasMainEffect(FactorVariable factor)
    {
        bool IsItsNumber(Variable variable) =>
            variable is LinearVariable && factor.Spans(variable) && list.Find(new VariableColumn(variable, 0)) >= 0;

        return !MainEffects(factor).Contains(-1) || (factor.Levels.Length == 2 && list.Variables.Exists(IsItsNumber));
    }

    private Centring CentringOf(SmoothNode node, double[] means, VariableColumn[] multiplier)
    {
        var factor = multiplier is [var level] ? (FactorVariable)level.Variable : null;
        int[] mainEffects = factor is null ? [] : MainEffects(factor);
        InputException.RefuseIf(list.Find() < 0, Code.ConflictingOptions, $"{node.Text} needs a model with a constant.");
        InputException.RefuseIf(
            mainEffects.Contains(-1), Code.MissingOption, $"{node.Text} needs the main effect {node.By?.Text} in ⟦Covariates⟧.");
        bool isReference = factor is null || multiplier[0].Column == factor.Reference;
        return isReference ? new(means, list.Find(), mainEffects) : new(means, list.Find(multiplier), []);
    }

    private Margin MarginOf(SmoothNode node, MarginRequest request, bool isCentred)
    {
        bool isTime = OfTime.IsIn(request.Value);
        string name = Variable.NameOf(request.Value, rows.Data);
        var key = (name, request.KnotCount, string.Join(',', request.Knots?.Select(Words.Exact) ?? []), isCentred);
        if (made.TryGetValue(key, out var known))
            return known;

        var column = request.Value.NumbersOrDates(rows.Data);
        var own = RowsFor(isTime);
        double[] distinct = SortedDistinct(column.Values, own.Weights);
        double[] knots = KnotsOf(node, request, name, distinct);
        if (isTime && request.Knots is null)
            knots = time!.SuitKnots(node, request.Value, column.Values, knots, rows.Notes);
        else if (isTime)
            time!.CheckKnots(request.Value, knots, rows.Notes);
        var rotated = isCentred ? SplineMargin.Centred(knots, column.Values, own) : SplineMargin.WithoutConstant(knots);
        bool hasKnotAtEachValue = distinct.Length <= knots.Length;
        var range = column.Scan.Present;
        var summary = new SmoothMargin(name, list.Variables.Count, knots, range.Min, range.Max) { HasKnotAtEachValue = hasKnotAtEachValue };
        if (isTime)
        {
            var basis = time!.OnAxis(request.Value, rotated.Spline);
            list.Bases.Add(basis);
            summary = summary with { Variable = -1, Least = time.FirstExit, Greatest = time.LastExit };
            return made[key] = new(summary, rotated, column.Values, null, basis);
        }
        var variable = new BasisVariable(name, request.Value.Text, rotated.Spline);
        list.Variables.Add(variable);
        return made[key] = new(summary, rotated, column.Values, variable, null);
    }

    private double[] KnotsOf(SmoothNode node, MarginRequest request, string name, double[] distinct)
    {
        InputException.RefuseIf(
            distinct.Length < SmoothNode.FewestKnots,
            Code.TooLittleData,
            $"{node.Text} needs at least {SmoothNode.FewestKnots} distinct values of {name}, but there are only {distinct.Length}. " +
                $"Enter {name} as an ordinary term, or as by=factor({name}).");
        if (request.Knots is null && distinct.Length < request.KnotCount)
        {
            rows.Notes.Add(new(
                Code.KnotsMerged,
                $"{name} has only {distinct.Length} distinct values, so {node.Text} has a knot at each, " +
                $"in place of {request.KnotCount} knots."));
        }
        return request.Knots ?? SplineMargin.PlaceKnots(distinct, Math.Min(request.KnotCount, distinct.Length));
    }

    /// <summary>The distinct values of the rows that have weight. Sorting is quicker than hashing where most differ, as times do.</summary>
    private static double[] SortedDistinct(double[] values, double[]? weights)
    {
        double[] sorted = weights is null ? [.. values] : [.. values.Where((_, row) => weights[row] > 0)];
        Array.Sort(sorted);
        int count = 0;
        foreach (double value in sorted)
        {
            if (count == 0 || value != sorted[count - 1])
                sorted[count++] = value;
        }
        return sorted[..count];
    }

    /// <summary>A margin in the model: either a variable of the design or a basis in time. Values are the rows' own.</summary>
    private sealed record Margin(SmoothMargin Summary, SplineMargin Rotated, double[] Values, Variable? Variable, Basis? TimeBasis);
}
