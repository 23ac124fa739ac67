using NetSurv.Cohorts;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>
/// Net, relative, observed or expected survival, or a crude probability of death, in continuous time with exact expected hazards.
/// </summary>
public sealed class SurvivalCurve : GroupedResult
{
    private SurvivalCurve(
        GroupedCohort cohort, CurveOptions options, CurveMethod method, CurveRow[] rows, ChiSquaredTest? test, List<Note> notes)
        : base(cohort, notes)
    {
        Options = options;
        Method = method;
        Rows = rows;
        Test = test;
    }

    /// <summary>The options it was made with.</summary>
    public CurveOptions Options { get; }

    /// <summary>The method used.</summary>
    public CurveMethod Method { get; }

    /// <summary>By group and then by time.</summary>
    public IReadOnlyList<CurveRow> Rows { get; }

    /// <summary>The test between groups, stratified where the curves are standardised; null where there is nothing to compare.</summary>
    public ChiSquaredTest? Test { get; }

    /// <summary>Whether <see cref="Test"/> is Grafféo's test of net survival, and not the ordinary log-rank test.</summary>
    public bool TestsNetSurvival => Method != CurveMethod.KaplanMeier;

    /// <summary>What the curve shows, for a title or an axis: "Net survival (Pohar Perme)".</summary>
    public string Title => Method switch
    {
        CurveMethod.PoharPerme => "Net survival (Pohar Perme)",
        CurveMethod.Ederer1 => "Relative survival (Ederer I)",
        CurveMethod.Ederer2 => "Relative survival (Ederer II)",
        CurveMethod.Hakulinen => "Relative survival (Hakulinen)",
        CurveMethod.KaplanMeier => "Observed survival (Kaplan-Meier)",
        CurveMethod.Expected => $"Expected survival ({(Options.PotentialFollowUp is null ? "Ederer I" : "Hakulinen")})",
        CurveMethod.CrudeDisease => "Crude probability of death from the disease",
        _ => "Crude probability of death from other causes",
    };

    /// <summary>Estimates the curve of each group.</summary>
    /// <exception cref="InputException">An option cannot be used, or the method needs a life table that the cohort lacks.</exception>
    public static SurvivalCurve Estimate(Cohort cohort, CurveOptions options, RunContext? run = null)
    {
        var method = options.Method ?? (cohort.Options.HasExpectedMortality ? CurveMethod.PoharPerme : CurveMethod.KaplanMeier);
        if (method == CurveMethod.KaplanMeier)
            cohort = cohort.ExpectedRates is null ? cohort : cohort.AllCause();
        else
            cohort.RequirePopulation("Every ⟦Method⟧ but kaplan-meier");
        InputException.RefuseIf(
            method == CurveMethod.Hakulinen && options.PotentialFollowUp is null,
            Code.MissingOption,
            "⟦Method=hakulinen⟧ needs ⟦PotentialFollowUp⟧: the date or time to which those who died would have been followed.");
        InputException.RefuseIf(
            method is not (CurveMethod.Hakulinen or CurveMethod.Expected) && options.PotentialFollowUp is not null,
            Code.OptionWithoutEffect,
            "⟦PotentialFollowUp⟧ has an effect only with ⟦Method=hakulinen⟧ or expected.");
        var grouped = GroupedCohort.ForSurvival(cohort, options, "A survival curve");
        var (rows, test, notes) = new CurveBuilder(grouped, options, method).Build(run ?? RunContext.Default);
        return new(grouped, options, method, rows, test, notes);
    }

    /// <inheritdoc/>
    public override ResultDocument ToDocument()
    {
        List<ResultField> fields = [new("quantity", Title), new("level", Options.Level), Account.ToField()];
        if (By.Count > 0)
            fields.Add(new("test", Test?.ToFields()));

        // Of the default times, text shows every tenth.
        var shown = Options.Times is null ? Rows.Chunk(Rows.Count / Groups.Count).SelectMany(EveryTenth) : Rows;
        List<object> text = [Title + GroupedCohort.StandardTitle(Options), Account.ToString(), Table(shown)];
        if (Test is not null)
        {
            string name = TestsNetSurvival ? "Log-rank type test of equal net survival" : "Log-rank test of equal survival";
            text.Add($"{name} over all follow-up{(Options.Standardise is null ? "" : ", stratified")}: {Test}");
        }
        return new(Table(Rows)) { Fields = fields, Text = text, Notes = Notes };
    }

    private static IEnumerable<CurveRow> EveryTenth(CurveRow[] curve) => curve.Where((_, i) => i % 10 == 0);

    private ResultTable Table(IEnumerable<CurveRow> rows)
    {
        bool hasLimits = Method != CurveMethod.Expected;
        return Keyed(
            rows,
            row => row.Group,
            (Shown("time", "Time"), row => row.Time),
            (Shown("atRisk", "At risk", "0.#"), row => row.AtRisk),
            (Shown("estimate", "Estimate", "F4"), row => row.Estimate),
            (Shown("se", "SE", "F4") with { InText = hasLimits }, row => row.StandardError),
            (Shown("lower", $"Lower {Words.Exact(Options.Level)}%", "F4") with { InText = hasLimits }, row => row.Lower),
            (Shown("upper", $"Upper {Words.Exact(Options.Level)}%", "F4") with { InText = hasLimits }, row => row.Upper),
            (Shown("effectiveSize", "Effective size", "F1") with { InText = Method == CurveMethod.PoharPerme }, row => row.EffectiveSize));
    }
}
