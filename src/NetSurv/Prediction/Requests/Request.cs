using System.Globalization;
using System.Text.Json;
using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Prediction options, parsed and checked against the model.</summary>
internal sealed class Request
{
    private const int GridPoints = 100;

    public Request(Model model, PredictionOptions options, bool hasData)
    {
        Model = model;
        Options = options;
        Rules = QuantityRules.Of(options.Quantity);
        Source = CurveSource.Of(model);
        Traits = model.Form.Traits;
        CohortRules = new(model.CohortOptions);
        Where = Expression.ParseOptional(options.Where, "⟦Where⟧");
        By = options.By is null ? [] : [.. Syntax.Split(options.By, ',').Select(text => Expression.Parse(text, "⟦By⟧"))];
        Standard = Standard.Parse(options.Standardise, options.StandardWeights, model.CohortOptions);
        UsesLifeTable = model.CohortOptions.Population is not null
            && (Rules.Has(Needs.LifeTable | Needs.FollowUp) || Traits.NeedsLifeTable);
        Covariates = Rules.Has(Needs.NoModel) ? [] : Source.Covariates;
        Inputs = [.. Covariates, .. UsesLifeTable ? CohortRules.PopulationInputs() : []];
        (Patterns, Versus) = ReadPatterns();

        // With a bootstrap the table is there to be refitted, and supplies rows only if the patterns need them.
        bool isOnlyRefitted = options.Bootstrap is not null && options.Keep.Count == 0 && PatternsSayEverything();
        IsPerRow = hasData && !options.Average && !isOnlyRefitted;
        UsesOwnTimes = IsPerRow && options.Times is null && options.Quantity is not (Quantity.Centile or Quantity.Cure);
        IsHazardRatio = options is { Quantity: Quantity.Hazard, Contrast: Contrast.Ratio, Average: false, Uncured: false }
            && !ChangesStratum();
        RequestChecks.Check(this, hasData);
        Points = [.. WantedPoints().Distinct().Order()];
        Scale = IntervalScales.For(this);
    }

    public Model Model { get; }

    public PredictionOptions Options { get; }

    public QuantityRules Rules { get; }

    public CurveSource Source { get; }

    public CurveTraits Traits { get; }

    public CohortRules CohortRules { get; }

    public Expression? Where { get; }

    public Expression[] By { get; }

    public Standard? Standard { get; }

    public bool UsesLifeTable { get; }

    /// <summary>The covariates and offsets that the quantity depends on.</summary>
    public Expression[] Covariates { get; }

    /// <summary>All that must be known of a subject: the covariates, and the place in the life table.</summary>
    public Expression[] Inputs { get; }

    public List<Pattern> Patterns { get; }

    public Pattern? Versus { get; }

    /// <summary>Whether each row of the table gets a prediction of its own.</summary>
    public bool IsPerRow { get; }

    /// <summary>Whether the subjects are the rows of the table, one by one or averaged.</summary>
    public bool UsesRows => IsPerRow || Options.Average;

    /// <summary>Whether each row's prediction is at its own time of exit.</summary>
    public bool UsesOwnTimes { get; }

    public bool IsOfOwnDeaths => UsesOwnTimes && Options.Quantity == Quantity.CauseProbability;

    /// <summary>Whether it is the ratio of two subjects' hazards, from which a shared baseline cancels.</summary>
    public bool IsHazardRatio { get; }

    /// <summary>Times or percentages, in rising order.</summary>
    public double[] Points { get; }

    /// <summary>The scale on which the confidence intervals are symmetric.</summary>
    public IntervalScale Scale { get; }

    public bool KeepsAll => Options.Keep is ["all"];

    /// <summary>The quantity's name, as in "crude-disease".</summary>
    public string Name => field ??= JsonNamingPolicy.KebabCaseLower.ConvertName(Options.Quantity.ToString());

    /// <summary>
    /// What a pattern is compared with. Where neither the rows nor zeros complete <see cref="Versus"/>, the pattern itself does.
    /// </summary>
    public Pattern ComparedWith(Pattern pattern) => UsesRows || Options.Zeros ? Versus! : VersusCompletedFrom(pattern);

    /// <summary>A derived column is not taken over if <see cref="Versus"/> sets what it is derived from.</summary>
    public Pattern VersusCompletedFrom(Pattern pattern)
    {
        bool IsLeftOpen(string name) => !CohortRules.RawColumns([Expression.OfColumn(name, "⟦At⟧")]).Append(name).Any(Versus!.Sets);

        return new([.. Versus!.Values, .. pattern.Values.Where(value => IsLeftOpen(value.Name))]);
    }

    /// <summary>Whether a column has another value in some pattern than in what that is compared with.</summary>
    public bool IsContrasted(string name)
    {
        if (Versus is null || !(Versus.Sets(name) || UsesRows || Options.Zeros))
            return false;
        return Patterns.Any(pattern => !Equals(pattern.Find(name)?[0], Versus.Find(name)?[0]));
    }

    /// <summary>The names of the table's columns that the prediction may read; null for all of them.</summary>
    public IReadOnlyList<string>? ColumnNames()
    {
        if (KeepsAll)
            return null;

        Expression?[] optional = [Where, Standard?.Strata, Options.Average ? CohortRules.Weights : null];
        Expression[] used = [.. Inputs, .. By, .. optional.OfType<Expression>()];
        List<string> names = [.. CohortRules.RawColumns(used), .. used.SelectMany(value => value.ColumnNames), .. Options.Keep];
        bool refits = Options.Bootstrap is not null;
        if (UsesOwnTimes || refits)
            names.AddRange(CohortRules.ColumnNames());
        if (refits)
            names.AddRange(CohortRules.RawColumns(Source.Covariates));
        if (Model.Form.KnownCause is { } cause && (IsOfOwnDeaths || refits))
            names.AddRange(CohortRules.RawColumns([cause]));
        return names;
    }

    private (List<Pattern> Patterns, Pattern? Versus) ReadPatterns()
    {
        Model[] fits = [.. Source.Fits];
        Expression[] usable = [.. Source.Covariates, .. CohortRules.PopulationInputs()];
        string[] known = [.. fits.SelectMany(fit => fit.State.Inputs).Select(input => input.Name)
            .Concat(CohortRules.RawColumns(usable))
            .Concat(usable.SelectMany(value => value.ColumnNames))
            .Distinct(StringComparer.OrdinalIgnoreCase)];

        var at = new PatternReader(fits, known, "⟦At⟧");
        List<Pattern> patterns = [.. Options.At.SelectMany(at.Read), .. Options.Patterns.SelectMany(at.Read)];
        if (patterns.Count == 0)
            patterns.Add(Pattern.Empty);

        var against = new PatternReader(fits, known, "⟦Versus⟧");
        List<Pattern> versus = Options.Versus is { } text ? against.Read(text) : [];
        if (Options.VersusPattern is { } typed)
            versus.AddRange(against.Read(typed));
        InputException.RefuseIf(versus.Count > 1, Code.InvalidOption, "⟦Versus⟧ takes one pattern, without ranges. Put the range in ⟦At⟧.");
        return (patterns, versus.SingleOrDefault());
    }

    private bool PatternsSayEverything()
    {
        bool IsComplete(Pattern pattern) => CohortRules.RawColumns(Inputs, pattern.Sets).All(pattern.Sets);

        return Options.Zeros || Patterns.All(pattern => IsComplete(pattern) && (Versus is null || IsComplete(VersusCompletedFrom(pattern))));
    }

    /// <summary>Whether the contrast is in a column, raw or derived, that the model's strata rest on.</summary>
    private bool ChangesStratum()
    {
        Expression[] strata = [.. Traits.Strata.Select(variable => Model.Form.Terms.Covariates.Variables[variable].Parse())];
        bool UnderliesStrata(string name) => CohortRules
            .RawColumns(strata, isGiven: other => other.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Contains(name, StringComparer.OrdinalIgnoreCase);

        var names = Patterns.Append(Versus ?? Pattern.Empty).SelectMany(pattern => pattern.Values).Select(value => value.Name).Distinct();
        return names.Any(name => UnderliesStrata(name) && IsContrasted(name));
    }

    private IEnumerable<double> WantedPoints() => Options.Quantity switch
    {
        Quantity.Cure => [0],
        Quantity.Centile => Options.Centiles ?? [50],
        _ => Options.Times ?? DefaultTimes(),
    };

    /// <summary>Times over follow-up, to five digits. They crowd towards its start, so that the first days show.</summary>
    private IEnumerable<double> DefaultTimes()
    {
        double first = Math.Max(Options.Given ?? 0, Model.State.Data.FirstEntry);
        double last = Model.State.Data.LastExit;
        InputException.RefuseIf(
            first >= last,
            Code.TooLittleData,
            $"⟦Given⟧ is past the end of follow-up ({Words.Number(last)} years), so there is no default grid. Give ⟦Times⟧.");
        return Enumerable.Range(1, GridPoints)
            .Select(i => first + (last - first) * Math.Pow((double)i / GridPoints, 2))
            .Select(time => Math.Clamp(double.Parse(Words.Number(time, 5), CultureInfo.InvariantCulture), first, last));
    }
}
