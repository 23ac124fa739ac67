using NetSurv.Cohorts;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>What a continuous curve estimates.</summary>
public enum CurveMethod
{
    /// <summary>Net survival, with each patient weighted by the inverse of their expected survival.</summary>
    PoharPerme,

    /// <summary>Observed survival over the mean expected survival of all who started.</summary>
    Ederer1,

    /// <summary>Observed survival over the expected survival of those at risk.</summary>
    Ederer2,

    /// <summary>Observed survival over the expected survival of those who could still be followed.</summary>
    Hakulinen,

    /// <summary>Observed survival from all causes.</summary>
    KaplanMeier,

    /// <summary>The expected survival of Ederer I; or, given potential follow-up, of Hakulinen.</summary>
    Expected,

    /// <summary>The probability of having died of the disease, where other causes compete.</summary>
    CrudeDisease,

    /// <summary>The probability of having died of other causes, where the disease competes.</summary>
    CrudeOther,
}

/// <summary>How to estimate a continuous curve.</summary>
public sealed record CurveOptions : SurvivalOptions
{
    /// <summary>If null, Pohar Perme; or Kaplan-Meier for a cohort without a life table.</summary>
    public CurveMethod? Method { get; init; }

    /// <summary>
    /// Where to read the curve off, rising; about a hundred round times over follow-up if null. Many cost no more than few.
    /// </summary>
    public IReadOnlyList<double>? Times { get; init; }
}

/// <summary>A curve at one time.</summary>
/// <param name="Group">The group it belongs to.</param>
/// <param name="Time">The time; deaths exactly then are included.</param>
/// <param name="AtRisk">The number at risk just before it.</param>
/// <param name="Estimate">The curve's value; null before the first entry and after the last exit, unless all have died.</param>
/// <param name="StandardError">Its standard error; null for expected survival.</param>
/// <param name="Lower">The lower confidence limit.</param>
/// <param name="Upper">The upper confidence limit.</param>
public sealed record CurveRow(
    CohortGroup Group, double Time, double AtRisk, double? Estimate, double? StandardError, double? Lower, double? Upper)
{
    /// <summary>The number of equally weighted patients that the Pohar Perme weights amount to; null for other methods.</summary>
    public double? EffectiveSize { get; init; }
}

/// <summary>
/// Net, relative, observed or expected survival, or a crude probability of death, in continuous time with exact expected hazards.
/// </summary>
public sealed class SurvivalCurve : GroupedResult
{
    private SurvivalCurve(
        GroupedCohort cohort, CurveOptions options, CurveMethod method, CurveRow[] rows, ChiSquaredTest? test, List<Note> notes)
        : base(cohort, notes) => (Options, Method, Rows, Test) = (options, method, rows, test);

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
        int times = Rows.Count / Groups.Count;
        List<ResultField> fields = [new("quantity", Title), new("level", Options.Level), Account.ToField()];
        List<object> text =
        [
            Title + GroupedCohort.StandardTitle(Options),
            Account.ToString(),
            Table(Options.Times is null ? Rows.Where((_, i) => i % times % 10 == 0) : Rows),
        ];
        if (By.Count > 0)
            fields.Add(new("test", Test?.ToFields()));
        if (Test is not null)
        {
            text.Add(
                $"{(TestsNetSurvival ? "Log-rank type test of equal net survival" : "Log-rank test of equal survival")} over " +
                "all follow-up" +
                $"{(Options.Standardise is null ? "" : ", stratified")}: {Test}");
        }
        return new(Table(Rows)) { Fields = fields, Text = text, Notes = Notes };
    }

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
