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

    private bool? changesStratum;

    public Request(Model model, PredictionOptions options, bool hasData)
    {
        (Model, Options, Rules, Traits) = (model, options, QuantityRules.Of(options.Quantity), model.Form.Traits);
        CohortRules = new(model.CohortOptions);
        Where = Expression.ParseOptional(options.Where, "⟦Where⟧");
        By = options.By is null ? [] : [.. Syntax.Split(options.By, ',').Select(text => Expression.Parse(text, "⟦By⟧"))];
        Standard = Standard.Parse(options.Standardise, options.StandardWeights, model.CohortOptions);
        Covariates = Rules.Has(Needs.NoModel)
            ? []
            : [.. model.Members.SelectMany(member => member.Model.Form.Terms.Covariates.Expressions).DistinctBy(value => value.Text)];
        UsesLifeTable = model.CohortOptions.Population is not null
            && (Rules.Has(Needs.LifeTable | Needs.FollowUp) || Traits.NeedsLifeTable);

        Expression[] usable =
            [.. model.Members.SelectMany(member => member.Model.Form.Terms.Covariates.Expressions), .. CohortRules.PopulationInputs()];
        string[] known = [.. model.State.Inputs.Select(input => input.Name).Concat(CohortRules.RawColumns(usable))
            .Concat(usable.SelectMany(value => value.ColumnNames)).Distinct(StringComparer.OrdinalIgnoreCase)];
        Patterns = options.At.Count == 0 ? [Pattern.Empty] : [.. options.At.SelectMany(text => Pattern.Parse(text, "⟦At⟧", model, known))];
        Versus = options.Versus is null ? null : Pattern.Parse(options.Versus, "⟦Versus⟧", model, known) is [var only] ? only
            : throw new InputException(Code.InvalidOption, "⟦Versus⟧ takes one pattern, without ranges. Put the range in ⟦At⟧.");

        // With a bootstrap the table is there to be refitted, and supplies rows only if the patterns need them.
        bool patternsSuffice = options.Zeros || Patterns.Concat(Versus is null ? [] : Patterns.Select(VersusFor))
            .All(pattern =>
                CohortRules.RawColumns(Inputs, name => pattern.Find(name) is not null).All(name => pattern.Find(name) is not null));
        IsPerRow = hasData && !options.Average && !(options.Bootstrap is not null && patternsSuffice && options.Keep.Count == 0);
        UsesOwnTimes = IsPerRow && options.Times is null && options.Quantity is not (Quantity.Centile or Quantity.Cure);
        RequestChecks.Check(this, hasData);
        Points = options.Quantity == Quantity.Cure ? [0]
            : [.. (options.Quantity == Quantity.Centile ? options.Centiles ?? [50] : options.Times ?? Grid()).Distinct().Order()];
    }

    public Model Model { get; }

    public PredictionOptions Options { get; }

    public QuantityRules Rules { get; }

    public CurveTraits Traits { get; }

    public CohortRules CohortRules { get; }

    public Expression? Where { get; }

    public Expression[] By { get; }

    public Standard? Standard { get; }

    public Expression[] Covariates { get; }

    public bool UsesLifeTable { get; }

    /// <summary>All that must be known of a person.</summary>
    public IEnumerable<Expression> Inputs => Covariates.Concat(UsesLifeTable ? CohortRules.PopulationInputs() : []);

    public List<Pattern> Patterns { get; }

    public Pattern? Versus { get; }

    public bool IsPerRow { get; }

    public bool UsesOwnTimes { get; }

    /// <summary>Times or percentages, in rising order.</summary>
    public double[] Points { get; }

    public bool KeepsAll => Options.Keep is ["all"];

    public string Name => JsonNamingPolicy.KebabCaseLower.ConvertName(Options.Quantity.ToString());

    /// <summary>Two people's ratio of hazards, from which a shared baseline cancels.</summary>
    public bool IsHazardRatio => Options is { Quantity: Quantity.Hazard, Contrast: Contrast.Ratio, Average: false, Uncured: false }
        && (Traits.Strata.Length == 0 || !(changesStratum ??= FindChangeOfStratum()));

    public bool IsOfOwnDeaths => UsesOwnTimes && Options.Quantity == Quantity.CauseProbability;

    /// <summary>Whether the delta method captures all of this prediction's uncertainty.</summary>
    public bool HasDeltaLimits => !Rules.Has(Needs.FollowUp)
        && (Traits.DeltaMethod == DeltaMethod.Everything || IsHazardRatio || Rules.Has(Needs.Predictor | Needs.NoModel)
        || (Traits.DeltaMethod == DeltaMethod.OneTime && !Rules.Has(Needs.Integral) && !(Options.Given > 0)));

    public IntervalScale Scale => Options switch
    {
        { Contrast: Contrast.Ratio } => IntervalScale.Log,
        { Contrast: Contrast.Difference } => IntervalScale.Plain,
        { Average: true } or { Given: > 0 } => Options.Quantity == Quantity.AllCauseSurvival ? IntervalScale.Log : Rules.Scale,
        _ => Rules.ToSurvival?.Then(Options.Uncured ? IntervalScale.LogLog : Traits.Link switch
        {
            SurvivalLink.Logit => IntervalScale.Logit,
            SurvivalLink.Probit => IntervalScale.Probit,
            _ => IntervalScale.LogLog,
        }) ?? Rules.Scale,
    };

    /// <summary>What is predicted, in words: "Ratio of excess hazard".</summary>
    public string Label
    {
        get
        {
            string what = string.Format(
                CultureInfo.InvariantCulture, Rules.Label, Model.IsExcess ? "relative " : "", Model.IsExcess ? "excess " : "");
            what = (Options.Average ? Standard is null ? "average " : "standardised " : "") + what;
            what = Options.Contrast switch
            {
                Contrast.Ratio => Options.Quantity == Quantity.Hazard ? $"{what} ratio" : $"ratio of {what}",
                Contrast.Difference => $"difference in {what}",
                _ => what,
            };
            if (Options.Uncured)
                what += " of the uncured";
            if (Options.Given > 0)
                what += $", given survival to {Words.Number(Options.Given.Value)} years";
            if (Options.Per is { } per)
                what += $" per {Words.Count(per)}{(Rules.Has(Needs.SurvivalCurve) && Rules.Has(Needs.Hazard) ? " person-years" : "")}";
            return char.ToUpperInvariant(what[0]) + what[1..];
        }
    }

    /// <summary>--versus, completed from a pattern. A derived column is not taken over if --versus sets what it is derived from.</summary>
    public Pattern VersusFor(Pattern pattern) => new([.. Versus!.Values, .. pattern.Values.Where(value =>
        CohortRules.RawColumns([Expression.OfColumn(value.Name, "⟦At⟧")]).Append(value.Name).All(name => Versus.Find(name) is null))]);

    /// <summary>Whether a raw column has another value in this pattern than in --versus.</summary>
    public bool Differs(Pattern pattern, string name) => Versus is not null && !Equals(pattern.Find(name)?[0], Versus.Find(name)?[0])
        && (Versus.Find(name) is not null || IsPerRow || Options.Average || Options.Zeros);

    public IReadOnlyList<string>? ColumnNames()
    {
        Expression[] used = [.. Inputs.Concat(By).Append(Where).Append(Standard?.Strata)
            .Append(Options.Average ? CohortRules.Weights : null).OfType<Expression>()];
        return KeepsAll ? null :
        [
            .. CohortRules.RawColumns(used), .. used.SelectMany(value => value.ColumnNames), .. Options.Keep,
            .. UsesOwnTimes || Options.Bootstrap is not null ? CohortRules.ColumnNames() : [],
            .. Options.Bootstrap is null ? [] : CohortRules.RawColumns(Model.Form.Terms.Covariates.Expressions),
            .. Model.Form.KnownCause is { } cause && (IsOfOwnDeaths || Options.Bootstrap is not null)
                ? CohortRules.RawColumns([cause])
                : [],
        ];
    }

    /// <summary>Whether a pattern differs from --versus in a column, raw or derived, that the strata rest on.</summary>
    private bool FindChangeOfStratum()
    {
        Expression[] strata = [.. Traits.Strata.Select(variable => Model.Form.Terms.Covariates.Variables[variable].Parse())];
        bool Underlies(string name) => CohortRules.RawColumns(strata, given => given.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Contains(name, StringComparer.OrdinalIgnoreCase);

        return Patterns.Append(Versus ?? Pattern.Empty).SelectMany(pattern => pattern.Values).Select(value => value.Name).Distinct()
            .Any(name => Underlies(name) && Patterns.Any(pattern => Differs(pattern, name)));
    }

    /// <summary>Times over follow-up that crowd towards its start, so that the first days show.</summary>
    private IEnumerable<double> Grid()
    {
        double first = Math.Max(Options.Given ?? 0, Model.State.Data.FirstEntry), last = Model.State.Data.LastExit;
        InputException.RefuseIf(
            first >= last,
            Code.TooLittleData,
            $"⟦Given⟧ is past the end of follow-up ({Words.Number(last)} years), so there is no default grid. Give ⟦Times⟧.");
        return Enumerable.Range(1, GridPoints).Select(i => first + (last - first) * Math.Pow((double)i / GridPoints, 2))
            .Select(time => Math.Clamp(double.Parse(Words.Number(time, 5), CultureInfo.InvariantCulture), first, last));
    }
}
