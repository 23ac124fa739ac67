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
        Models = [model, .. options.Competing];
        Options = options;
        Rules = QuantityRules.Of(options.Quantity, HasCompetingCauses);
        if (HasCompetingCauses)
            CompetingChecks.Check(Models);
        Source = CurveSource.Of(Models);
        Traits = Source.Parts[0].Traits;

        var cohort = HasCompetingCauses ? CompetingChecks.WithAllDerivedColumns(Models) : model.CohortOptions;
        CohortRules = new(cohort with { Id = options.Id ?? cohort.Id, Imputation = options.Imputation ?? cohort.Imputation });
        Where = Expression.ParseOptional(options.Where, "⟦Where⟧");
        By = options.By is null ? [] : [.. Syntax.Split(options.By, ',').Select(text => Expression.Parse(text, "⟦By⟧"))];
        Standard = Standard.Parse(options.Standardise, options.StandardWeights, cohort);
        PointColumn = Expression.ParseOptional(options.TimesColumn, "⟦Times⟧")
            ?? Expression.ParseOptional(options.CentilesColumn, "⟦Centiles⟧");

        ReferenceRules = options.Reference is null ? null : new(cohort with { Population = options.Reference });
        bool needsOtherCauses = Rules.Has(Needs.LifeTable | Needs.FollowUp);
        UsesOwnLifeTable = cohort.Population is not null && (Traits.NeedsLifeTable || (needsOtherCauses && ReferenceRules is null));
        Covariates = Rules.Has(Needs.NoModel) ? [] : Source.Covariates;
        Inputs = [.. Covariates, .. UsesOwnLifeTable ? CohortRules.PopulationInputs() : [], .. ReferenceRules?.PopulationInputs() ?? []];
        (Patterns, Versus) = RequestPatterns.Read(this);
        Clusters = new(this);
        Clusters.Check();

        // With a bootstrap the table is there to be refitted, and supplies rows only if something needs them.
        bool patternsSuffice = options.Zeros || PatternsGive([.. Inputs.Where(input => !Clusters.IsOptional(input))]);
        bool needsRows = options.Keep.Count > 0 || PointColumn is not null || IsVersusObserved || !patternsSuffice;
        IsPerRow = hasData && !options.Average && (needsRows || options.Bootstrap is null);
        UsesOwnExits = IsPerRow && options.Times is null && PointColumn is null && PointsAreTimes;
        IsHazardRatio = options is { Quantity: Quantity.Hazard, Average: false, Uncured: false } && IsRelative && !ChangesStratum();
        RequestChecks.Check(this, hasData);
        Points = [.. WantedPoints().Distinct().Order()];
        Scale = IntervalScales.For(this);
        HasDeltaErrors = DeltaIntervals.Apply(this);
    }

    /// <summary>The model, and then those of any competing causes.</summary>
    public IReadOnlyList<Model> Models { get; }

    public bool HasCompetingCauses => Models.Count > 1;

    public Model Model => Models[0];

    public PredictionOptions Options { get; }

    public QuantityRules Rules { get; }

    public CurveSource Source { get; }

    public CurveTraits Traits { get; }

    public CohortRules CohortRules { get; }

    public ClusterChoice Clusters { get; }

    public Expression? Where { get; }

    public Expression[] By { get; }

    public Standard? Standard { get; }

    /// <summary>Gives each row its own time or percentage.</summary>
    public Expression? PointColumn { get; }

    /// <summary>Whether the subjects must be placed in the life table that the model was fitted with.</summary>
    public bool UsesOwnLifeTable { get; }

    /// <summary>How subjects are placed in the reference table; null without one.</summary>
    public CohortRules? ReferenceRules { get; }

    /// <summary>The covariates and offsets that the quantity depends on.</summary>
    public Expression[] Covariates { get; }

    /// <summary>All that must be known of a subject: the covariates, and the place in the life table.</summary>
    public Expression[] Inputs { get; }

    public List<Pattern> Patterns { get; }

    public Pattern? Versus { get; }

    /// <summary>Whether the patterns are compared with the rows as they are.</summary>
    public bool IsVersusObserved => Versus is { Values: [] };

    /// <summary>Whether each row of the table gets a prediction of its own.</summary>
    public bool IsPerRow { get; }

    /// <summary>Whether the subjects are the rows of the table, one by one or averaged.</summary>
    public bool UsesRows => IsPerRow || Options.Average;

    /// <summary>Whether each row's prediction is at its own time of exit.</summary>
    public bool UsesOwnExits { get; }

    /// <summary>Whether each row has one point of its own, in place of <see cref="Points"/>: its exit, or a column's value.</summary>
    public bool UsesOwnTimes => UsesOwnExits || PointColumn is not null;

    public bool IsOfOwnDeaths => UsesOwnExits && Options.Quantity == Quantity.CauseProbability;

    /// <summary>Whether the contrast divides one prediction by the other.</summary>
    public bool IsRelative => Options.Contrast is Contrast.Ratio or Contrast.Fraction;

    /// <summary>Whether it is the ratio of two subjects' hazards, from which a shared baseline cancels.</summary>
    public bool IsHazardRatio { get; }

    /// <summary>Times or percentages, in rising order.</summary>
    public double[] Points { get; }

    public bool PointsAreTimes => Options.Quantity is not (Quantity.Centile or Quantity.Cure);

    /// <summary>The latest time that is asked for; null if the request does not say.</summary>
    public double? LastTime => PointsAreTimes && !UsesOwnTimes ? Points[^1] : null;

    /// <summary>Whether the delta method gives this prediction's standard errors.</summary>
    public bool HasDeltaErrors { get; }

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

        Expression?[] ofAverage = Options.Average ? [CohortRules.Weights, CohortRules.Where, .. AveragedPeople.Inputs(CohortRules)] : [];
        Expression[] used = [.. Inputs, .. By, .. ofAverage.Concat([Where, Standard?.Strata, PointColumn]).OfType<Expression>()];
        List<string> names = [.. CohortRules.RawColumns(used), .. used.SelectMany(value => value.ColumnNames), .. Options.Keep];
        bool refits = Options.Bootstrap is not null;
        if (UsesOwnExits || refits)
            names.AddRange(Models.SelectMany(model => model.CohortOptions.ColumnNames()));
        if (CohortRules.Imputation is { } copies)
            names.AddRange(IsPerRow ? CohortRules.ColumnNames() : [copies.Name]);
        if (HasCompetingCauses)
            names.AddRange(EventOverlap.ColumnNames(Models));
        if (refits)
            names.AddRange(CohortRules.RawColumns(Source.Covariates));
        if (Model.Form.KnownCause is { } cause && (IsOfOwnDeaths || refits))
            names.AddRange(CohortRules.RawColumns([cause]));
        return names;
    }

    /// <summary>Whether every pattern, and what it is compared with, sets all the columns behind these inputs.</summary>
    public bool PatternsGive(Expression[] inputs)
    {
        bool IsComplete(Pattern pattern) => CohortRules.RawColumns(inputs, pattern.Sets).All(pattern.Sets);

        return Patterns.DistinctBy(pattern => pattern.ColumnList)
            .All(pattern => IsComplete(pattern) && (Versus is null || IsComplete(ComparedWith(pattern))));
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
        _ when UsesOwnTimes => [],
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
