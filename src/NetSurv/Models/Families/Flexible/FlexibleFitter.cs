using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a flexible parametric model, freely or with a non-negative hazard, as its <see cref="ExcessHazardRule"/> says.</summary>
internal sealed class FlexibleFitter(FlexibleForm form) : LikelihoodFitter(form)
{
    /// <summary>Past this, theta is too large to mean anything.</summary>
    private const double LargestLogTheta = 4;

    private readonly FlexibleForm form = form;

    public override string Advice =>
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, merge small levels, " +
        "end follow-up sooner (⟦CensorAt⟧), or start from a simpler model (⟦From⟧). ⟦Trace⟧ shows the iterations.";

    protected override IntervalHazardSource IntervalHazards => (cohort, design) => new FlexibleIntervalHazard(form, cohort, design);

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) =>
        LevelledLikelihood.For(
            form.Terms, cohort, (terms, rows, inner) => new FlexibleLikelihood(form with { Terms = terms }, rows, inner), run);

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        if (form.ExcessHazard == ExcessHazardRule.NonNegative)
            return SolveNonNegative(cohort, maximiser, start, run);

        var free = base.Solve(cohort, maximiser, start, run);
        bool mustStayFree = form.ExcessHazard == ExcessHazardRule.Free;
        if (free.Maximum.Failure is not null)
        {
            return mustStayFree || FailureCauses.WasCutShort(free.Maximum, maximiser)
                ? free
                : SolveInstead("did not converge", cohort, maximiser, run);
        }

        var fitted = (FlexibleForm)free.Form;
        if (NegativeHazard.Find(fitted, free.Maximum.Parameters, cohort, run) is not { } negative)
            return free;
        free = free with { Notes = [.. free.Notes, negative.ToWarning(form, cohort.Options.HasExpectedMortality)] };
        var rebound = Rebound.Of(fitted, free.Maximum.Parameters, cohort, negative.TimesOfFalls());
        if (!rebound.IsDegenerate)
            return free;
        return mustStayFree ? MarkDegenerate(free, rebound) : SolveInstead($"rebounds: {rebound.Reason}", cohort, maximiser, run);
    }

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        if (form.EstimatesTheta && maximum.Unbounded[^1] && maximum.Parameters[^1] < 0)
            yield return Note.Warning(Code.TermUnbounded, "Theta goes to zero, which is the hazard scale: use ⟦Scale=hazard⟧.");
    }

    public override IEnumerable<string> CausesOfFailure(Cohort cohort, Maximum maximum)
    {
        if (form.EstimatesTheta && maximum.Parameters[^1] > LargestLogTheta)
            yield return "Theta diverges to infinity, so the data do not determine it: fix it with ⟦Theta⟧, or use ⟦Scale=hazard⟧ or odds.";
        if (FailureCauses.LateEntry(cohort) is { } lateEntry)
        {
            yield return $"{lateEntry}, so the data cannot identify the cumulative hazard up to entry, which this model needs. Use " +
                "a log-hazard model, which does not, or widen ⟦Period⟧ to include new patients.";
        }
    }

    private static Solution MarkDegenerate(Solution free, Rebound rebound)
    {
        var warning = Note.Warning(
            Code.Rebound,
            $"This fit rebounds: {rebound.Reason}. Its likelihood, AIC and predictions cannot be trusted. Leave out ⟦ExcessHazard=free⟧.");
        return free with
        {
            Notes = [warning, .. free.Notes],
            Statistics = new(free.Statistics) { [FitSummary.ReboundGain] = rebound.Gain },
        };
    }

    /// <summary>The non-negative fit, with a warning of what was wrong with the free one.</summary>
    private Solution SolveInstead(string fault, Cohort cohort, Maximiser maximiser, RunContext run)
    {
        var constrained = SolveNonNegative(cohort, maximiser, null, run);
        string hazard = cohort.Options.HasExpectedMortality ? "excess hazard" : "hazard";
        string outcome = constrained.Maximum.Failure is null
            ? $"These results are for the fit whose {hazard} is nowhere negative, as with ⟦ExcessHazard=non-negative⟧."
            : "The fit with ⟦ExcessHazard=non-negative⟧ was tried in its place.";
        var warning = Note.Warning(Code.Rebound, $"The unconstrained fit, which is stpm2's, {fault}. {outcome}");
        return constrained with { Notes = [warning, .. constrained.Notes] };
    }

    private Solution SolveNonNegative(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        var constrained = form with { ExcessHazard = ExcessHazardRule.NonNegative };
        var fitter = new FlexibleFitter(constrained);
        return new NonNegativeFit(constrained, cohort, run).Solve(
            (settings, from, penalised) => fitter.Solve(cohort, settings, from, [.. constrained.Blocks, penalised], run), maximiser, start);
    }
}
