using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>Lays out a selection's results.</summary>
internal static class SelectionDocument
{
    /// <summary>Text shows this many of the best candidates, and those that failed.</summary>
    private const int ShownCandidates = 50;

    public static ResultDocument Of(ModelSelection selection)
    {
        var all = selection.Candidates;
        var best = selection.Best;
        var options = selection.Options;
        var shown = all.Take(ShownCandidates).Concat(all.Skip(ShownCandidates).Where(candidate => candidate.Model is null).Take(10))
            .ToList();
        string criterion = options.Criterion.ToString().ToUpperInvariant();
        var sensitivities = Sensitivities(selection);
        return new(Candidates(selection, all))
        {
            Fields = [new("family", best.Family), new("criterion", criterion.ToLowerInvariant()), new("alpha", options.Alpha),
                new("sensitivity", sensitivities), best.Account.ToField()],
            Text =
            [
                best.Description.Title,
                best.Account.ToString(),
                Candidates(selection, shown) with
                {
                    Caption = $"{Words.Count(all.Count, "candidate")}, best first by {criterion}" +
                        (options.Alpha is { } alpha ? $" after the one chosen by closed tests at {Words.Exact(alpha)}" : "") +
                        (shown.Count < all.Count ? $"; {shown.Count} are shown, and CSV and JSON have all" : ""),
                },
                .. selection.Sensitivities.Count > 0 ? new object[] { sensitivities } : [],
                $"Chosen: {all[0].Label}",
            ],
            Notes = selection.Notes,
        };
    }

    private static ResultTable Candidates(ModelSelection selection, IEnumerable<Candidate> rows)
    {
        var all = selection.Candidates;
        double leastAic = all.Min(c => c.Model?.Aic)!.Value;
        double leastBic = all.Min(c => c.Model?.Bic)!.Value;
        bool byBic = selection.Options.Criterion == Criterion.Bic;

        // A column that is empty for every candidate stays out of the text.
        (ResultColumn, Func<Candidate, object?>) Column(
            string name, string? heading, string? format, Func<Candidate, object?> cell, bool inText = true) =>
            (new(name) { Heading = heading, Format = format, InText = inText && all.Any(candidate => cell(candidate) is not null) }, cell);
        object? Survival(Candidate candidate, double years) =>
            candidate.Estimates.TryGetValue(Headlines.SurvivalName(selection.Best, years), out double value) ? value : null;

        return ResultTable.Of(
            rows,
            Column("df", null, null, c => c.Df),
            Column("dftvc", null, null, c => c.TimeDependentDf),
            Column("knots", null, null, c => c.Knots?.ToArray()),
            Column("knotCentiles", "knot centiles", null, c => c.KnotCentiles?.ToArray()),
            Column("powers", null, null, c => c.Powers?.ToArray()),
            Column("otherPowers", "other powers", null, c => c.OtherPowers),
            Column("logLikelihood", "log likelihood", "F3", c => c.Model?.LogLikelihood),
            Column("parameters", null, null, c => c.Model?.ParameterCount, inText: false),
            Column("aic", "AIC", "F2", c => c.Model?.Aic),
            Column("bic", "BIC", "F2", c => c.Model?.Bic),
            Column("deltaAic", "AIC - least", "F2", c => c.Model?.Aic - leastAic, !byBic),
            Column("deltaBic", "BIC - least", "F2", c => c.Model?.Bic - leastBic, byBic),
            Column("weight", null, "F3", c => c.Model is null ? null : c.Weight),
            Column("bootstrapShare", "chosen", "F3", c => c.BootstrapShare),
            Column("survival1", "1 year", "F4", c => Survival(c, 1)),
            Column("survival5", "5 years", "F4", c => Survival(c, 5)),
            Column("converged", null, null, c => c.Model is not null, all.Any(c => c.Model is null)),
            Column("problem", null, null, c => c.Trouble?.MessageIn(OptionSpelling.CommandLine), inText: false));
    }

    private static ResultTable Sensitivities(ModelSelection selection)
    {
        bool resampled = selection.Options.Bootstrap is not null;
        ResultColumn Number(string name, string heading, bool inText = true) =>
            new(name) { Heading = heading, Format = "g4", InText = inText };

        return ResultTable.Of(
            selection.Sensitivities,
            (new("estimate") { Heading = "Across the candidates" }, row => row.Name),
            (Number("best", "chosen"), row => row.Best),
            (Number("average", "weighted"), row => row.Average),
            (Number("leastClose", "[within 10"), row => row.LeastClose),
            (Number("greatestClose", "of the best]"), row => row.GreatestClose),
            (Number("least", "[in"), row => row.Least),
            (Number("greatest", "all]"), row => row.Greatest),
            (Number("bootstrapSe", "boot. SE", resampled), row => row.BootstrapError),
            (Number("bootstrapLower", $"[{Words.Exact(selection.Options.Level)}% boot.", resampled), row => row.BootstrapLower),
            (Number("bootstrapUpper", "interval]", resampled), row => row.BootstrapUpper));
    }
}
