using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>Fits one model to every imputed copy, and pools the fits.</summary>
internal static class PooledFit
{
    public static Model Of(Cohort stacked, FitOptions options, RunContext run)
    {
        // The coefficients of different copies can be averaged only if they mean the same, so knots and levels are learnt once.
        var copies = stacked.Copies!;
        List<Note> designNotes = [];
        var ofAll = options.Build(Fitting.RowsFor(copies.Together(run), options, []), designNotes, run);
        var form = PooledSmoothing.ForOneCopy(ofAll, copies.Count);

        Model Fit(Cohort copy, FitOptions own, double[]? start, RunContext inner)
        {
            List<Note> notes = [];
            var rows = Fitting.RowsFor(copy, options, notes);
            return Fitting.FitForm(rows, form, own, [.. notes, .. designNotes], inner, start);
        }

        var first = copies.One(0, (copy, _, inner) => Fit(copy, options, null, inner), run);
        double[]? start = first.State.Statuses.Contains(TermStatus.Unbounded) ? null : first.State.Coefficients;
        var untraced = options with { Trace = null };
        Model[] fits = [first, .. copies.Each((copy, _, inner) => Fit(copy, untraced, start, inner), run, first: 1)];
        return Pool(fits, copies, stacked.Options.Imputation!);
    }

    private static Model Pool(Model[] fits, ImputedCohorts copies, string column)
    {
        var first = fits[0].State;
        var pooled = new PooledImputations(
            [.. fits.Select(fit => new CopyFit(fit.Form, fit.State.Coefficients, fit.State.Covariance, fit.State.Statuses))],
            CompleteDf(fits[0]));

        // A likelihood and the statistics that rest on it belong to one copy. Only the mark of a degenerate fit is kept.
        var degenerate = fits.Select(fit => fit.State.Fit).FirstOrDefault(fit => fit.IsDegenerate);
        var state = first with
        {
            Form = PooledSmoothing.Summary([.. fits.Select(fit => fit.Form)]),
            Coefficients = pooled.Means(),
            Covariance = pooled.TotalCovariance(),
            Statuses = [.. first.Statuses.Select((_, j) => StatusOf(j, fits, copies))],
            Fit = first.Fit with
            {
                LogLikelihood = double.NaN,
                Iterations = fits.Max(fit => fit.Iterations),
                Statistics = degenerate?.Statistics.Where(pair => pair.Key == FitSummary.ReboundGain).ToDictionary() ?? [],
            },
            Cohort = first.Cohort with { Imputation = column },
            Inputs = [.. first.Inputs.Select((_, i) => Widest([.. fits.Select(fit => fit.State.Inputs[i])]))],
            Notes = [.. copies.Merge([.. fits.Select(fit => fit.Notes)], [.. fits.Select(fit => fit.Account)])],
            Combination = pooled,
        };
        return new(state with { Notes = [.. state.Notes, .. AboutFewCopies(new(state), fits.Length)] });
    }

    /// <summary>A survival model's information comes from its deaths, or with clusters from those.</summary>
    private static double CompleteDf(Model fit)
    {
        double units = fit.CohortOptions.SamplingWeights is null
            ? fit.Account.Deaths
            : fit.Account.RowsUsed * fit.Account.Deaths / fit.Account.Observations;
        double df = Math.Min(units, fit.Account.Observations) - fit.Edf;
        return Math.Max(1, Math.Min(df, fit.State.Fit.Units - 1 ?? df));
    }

    /// <summary>A term is unbounded if it is so in any copy, for the mean of the copies is then infinite too.</summary>
    private static TermStatus StatusOf(int j, Model[] fits, ImputedCohorts copies)
    {
        TermStatus[] statuses = [.. fits.Select(fit => fit.State.Statuses[j])];
        int omitted = Array.IndexOf(statuses, TermStatus.Omitted);
        int kept = Array.FindIndex(statuses, status => status != TermStatus.Omitted);
        if (omitted >= 0 && kept >= 0)
        {
            throw new InputException(
                Code.NeverObserved,
                $"{fits[0].Form.ParameterNames[j]} can be estimated in {copies.NameOf(kept)} but not in {copies.NameOf(omitted)}, so it " +
                    "cannot be pooled. That happens to a level that is never observed, but only imputed. Merge it with another level.");
        }
        return statuses.Contains(TermStatus.Unbounded) ? TermStatus.Unbounded : statuses[0];
    }

    /// <summary>An input column as all the copies together have it.</summary>
    private static InputColumn Widest(InputColumn[] inputs) => inputs[0] with
    {
        Min = inputs.Min(input => input.Min),
        Max = inputs.Max(input => input.Max),
        Mean = inputs.Average(input => input.Mean),
        Texts = [.. inputs.SelectMany(input => input.Texts).Distinct()],
    };

    /// <summary>A standard error has a relative Monte Carlo error of about FMI / sqrt(2 (m - 1)) (von Hippel 2020).</summary>
    private static IEnumerable<Note> AboutFewCopies(Model pooled, int count)
    {
        const double Tolerable = 0.1, Aim = 0.05;
        var unpenalised = pooled.Coefficients().Where((_, j) => !pooled.Form.Terms.Penalised.Any(block => block.Penalises(j)));
        if (unpenalised.MaxBy(row => row.MissingInformation) is not { MissingInformation: { } fraction } worst)
            yield break;
        if (fraction / Math.Sqrt(2 * (count - 1)) > Tolerable)
        {
            yield return Note.Of(
                Code.ImputedCopies,
                $"{100 * fraction:F0}% of the information on {worst.Term} is missing, so with {count} copies its standard error is " +
                    $"uncertain by over 10%. About {Math.Ceiling(1 + Math.Pow(fraction / Aim, 2) / 2):F0} copies would bring that to 5%.");
        }
    }
}
