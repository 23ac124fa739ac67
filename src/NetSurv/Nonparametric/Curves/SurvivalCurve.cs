using System.Text.Json;
using NetSurv.Cohorts;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>
/// Net, relative, observed or expected survival, or a probability of death, in continuous time with exact expected hazards.
/// </summary>
public sealed partial class SurvivalCurve : GroupedResult
{
    private SurvivalCurve(GroupedCohort cohort, CurveOptions options, CurveMethod method, GroupCurves curves)
        : base(cohort, curves.Notes, curves.Groups)
    {
        Options = options;
        Method = method;
        Rows = curves.Rows;
        Test = curves.Test;
        Versus = curves.Versus;
    }

    /// <summary>The options it was made with.</summary>
    public CurveOptions Options { get; }

    /// <summary>The method used.</summary>
    public CurveMethod Method { get; }

    /// <summary>By group and then by time. With <see cref="CurveOptions.Versus"/> they are contrasts, and leave that group out.</summary>
    public IReadOnlyList<CurveRow> Rows { get; }

    /// <summary>The test between groups, stratified where the curves are standardised; null where there is nothing to compare.</summary>
    public ChiSquaredTest? Test { get; }

    /// <summary>Whether <see cref="Test"/> is Grafféo's test of net survival, and not a test of all-cause survival.</summary>
    public bool TestsNetSurvival => Method.NeedsLifeTable();

    /// <summary>What the curve shows, for a title or an axis: "Net survival (Pohar Perme)".</summary>
    public string Title => Options.Versus is null ? Quantity
        : $"{Quantity}: {(Options.Contrast == CurveContrast.Ratio ? "ratio to" : "difference from")} {Options.Versus}";

    /// <summary>The values of the group that the others are compared with; null if the rows are no contrasts.</summary>
    internal ResultField[]? Versus { get; }

    /// <summary>The same curves at <see cref="CurveOptions.FigureTimes"/>; null without those.</summary>
    internal SurvivalCurve? ForFigure { get; private init; }

    internal string Quantity => Options.Reference is null ? MethodName : $"{MethodName} (reference-adjusted)";

    private string MethodName => Method switch
    {
        CurveMethod.PoharPerme => "Net survival (Pohar Perme)",
        CurveMethod.Ederer1 => "Relative survival (Ederer I)",
        CurveMethod.Ederer2 => "Relative survival (Ederer II)",
        CurveMethod.Hakulinen => "Relative survival (Hakulinen)",
        CurveMethod.KaplanMeier => "Observed survival (Kaplan-Meier)",
        CurveMethod.Expected => $"Expected survival ({(Options.PotentialFollowUp is null ? "Ederer I" : "Hakulinen")})",
        CurveMethod.CrudeDisease => "Crude probability of death from the disease",
        CurveMethod.Incidence => "Cumulative incidence (Aalen-Johansen)",
        CurveMethod.AllCause => "All-cause survival",
        _ => "Crude probability of death from other causes",
    };

    /// <summary>Estimates the curve of each group.</summary>
    /// <exception cref="InputException">An option cannot be used, or the method needs a life table that the cohort lacks.</exception>
    public static SurvivalCurve Estimate(Cohort cohort, CurveOptions options, RunContext? run = null)
    {
        run ??= RunContext.Default;
        if (cohort.Copies is { } copies)
            return Pooled(copies, options, run);
        var method = options.Method ?? DefaultMethod(cohort, options);
        options.CheckFor(method);
        var grouped = GroupedCohort.ForSurvival(CohortFor(cohort, options, method, run), options, "A survival curve");
        grouped.NoteOutcomes("A curve", WhatNeedsId(grouped, options, method));
        var builder = new CurveBuilder(grouped, options, method, run) { Tests = options.TestsGroups };
        var curves = builder.Build();
        if (options.FigureTimes is not { } figureTimes)
            return new(grouped, options, method, curves);

        GroupCurves At(HashSet<double> times) => curves with { Rows = Array.FindAll(curves.Rows, row => times.Contains(row.Time)) };
        return new(grouped, options, method, At(builder.TableTimes)) { ForFigure = new(grouped, options, method, At([.. figureTimes])) };
    }

    /// <inheritdoc/>
    public override ResultDocument ToDocument()
    {
        List<ResultField> fields = [new("quantity", Title), new("level", Options.Level), Account.ToField(), .. PoolingFields];
        fields.Add(new("method", JsonNamingPolicy.KebabCaseLower.ConvertName(Method.ToString())));
        if (Versus is not null)
            fields.AddRange([new("contrast", Options.Contrast == CurveContrast.Ratio ? "ratio" : "difference"), new("versus", Versus)]);
        if (By.Count > 0)
            fields.Add(new("test", Test?.ToFields()));

        // Of the default times, text shows every tenth.
        var shown = Options.Times is null ? Rows.Chunk(Rows.Count / Groups.Count).SelectMany(EveryTenth) : Rows;
        List<object> text = [Title + GroupedCohort.StandardTitle(Options) + PoolingTitle, Account.ToString(), Table(shown)];
        if (Test is not null)
        {
            string name = Method == CurveMethod.KaplanMeier
                ? "Log-rank test of equal survival"
                : $"Log-rank type test of equal {(TestsNetSurvival ? "net" : "all-cause")} survival";
            text.Add($"{name} over all follow-up{(Options.Standardise is null ? "" : ", stratified")}: {Test}");
        }
        return new(Table(Rows)) { Fields = fields, Text = text, Notes = Notes };
    }

    private static CurveMethod DefaultMethod(Cohort cohort, CurveOptions options)
    {
        if (options.Competing is not null)
            return CurveMethod.Incidence;
        return cohort.Options.HasExpectedMortality ? CurveMethod.PoharPerme : CurveMethod.KaplanMeier;
    }

    /// <summary>The cohort with the events, and the rows, that the method can use.</summary>
    private static Cohort CohortFor(Cohort cohort, CurveOptions options, CurveMethod method, RunContext run)
    {
        if (options.ParseCompeting() is { } competing)
            cohort = CompetingEvents.WithEitherEvent(cohort, competing, run);
        if (options.Reference is { } reference)
        {
            cohort.RequirePopulation("Besides ⟦Reference⟧, the patients' own expected mortality");
            var rules = ReferenceRates.RulesFor(cohort.Options, reference);
            PopulationJoin.CheckKeys(rules, cohort.Data);
            return cohort.WithValuesFor(rules.PopulationInputs());
        }
        if (method.NeedsLifeTable())
            cohort.RequirePopulation("Every ⟦Method⟧ but kaplan-meier, all-cause and incidence");
        return cohort.ExpectedRates is null ? cohort : cohort.AllCause();
    }

    /// <summary>Risk sets are the same however follow-up is cut into rows. Whatever counts people, or follows them on, is not.</summary>
    private static string? WhatNeedsId(GroupedCohort grouped, CurveOptions options, CurveMethod method)
    {
        if (method is CurveMethod.Ederer1 or CurveMethod.Hakulinen or CurveMethod.Expected || options.Brenner)
            return "each episode counts as a new patient, and the estimates are wrong.";
        bool takesRowsAsUnits = grouped.Cohort.Options is { Cluster: null } given && (given.Robust || method == CurveMethod.Incidence);
        return takesRowsAsUnits ? "the standard errors treat a person's episodes as independent." : null;
    }

    private static IEnumerable<CurveRow> EveryTenth(CurveRow[] curve) => curve.Where((_, i) => i % 10 == 0);

    private ResultTable Table(IEnumerable<CurveRow> rows)
    {
        bool hasLimits = Method != CurveMethod.Expected;
        bool hasSizes = Rows.Any(row => row.EffectiveSize is not null);
        return Keyed(
            rows,
            row => row.Group,
            (Shown("time", "Time"), row => row.Time),
            (Shown("atRisk", "At risk", "0.#"), row => row.AtRisk),
            (Shown("estimate", "Estimate", "F4"), row => row.Estimate),
            (Shown("se", "SE", "F4") with { InText = hasLimits }, row => row.StandardError),
            (Shown("lower", $"Lower {Words.Exact(Options.Level)}%", "F4") with { InText = hasLimits }, row => row.Lower),
            (Shown("upper", $"Upper {Words.Exact(Options.Level)}%", "F4") with { InText = hasLimits }, row => row.Upper),
            (Shown("effectiveSize", "Effective size", "F1") with { InText = hasSizes }, row => row.EffectiveSize));
    }
}
