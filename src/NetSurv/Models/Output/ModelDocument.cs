using System.Text.Json;
using NetSurv.Design;
using NetSurv.Results;
using static System.FormattableString;

namespace NetSurv.Models;

/// <summary>Lays out a fitted model's results, for every family.</summary>
internal sealed class ModelDocument(Model model, double level)
{
    private readonly IReadOnlyList<Coefficient> coefficients = model.Coefficients(level);
    private readonly Term[] terms = model.Form.Terms.Terms;
    private readonly string? ratioName = model.Description.RatioName;

    private string LowerHeading => $"[{Words.Exact(level)}% conf.";

    public ResultDocument Create(bool exponentiate) => new(Table(exponentiate))
    {
        TableName = "coefficients",
        Fields = [.. Fields(), .. SmoothTables.Fields(model, level), .. model.Description.Fields(model, level)],
        Text = [.. Text(exponentiate), .. SmoothTables.Text(model, level), .. model.Description.Details(model, level)],
        Notes = model.Notes,
    };

    /// <summary>The covariates' terms, except those that change with time or belong to a spline.</summary>
    public int[] RatioTerms()
    {
        var all = model.Form.Terms;
        int[] varying = all.TimeDependentColumns;
        bool HasOneRatio(Term term) => term is { HasCovariate: true, HasTime: false } && !varying.Contains(term.Covariate)
            && !all.Covariates.VariablesOf(term.Covariate).Any(variable => variable is BasisVariable);

        // With x + s(x) or g + s(x, by=g), the ratio for x or g differs with x.
        IEnumerable<string> VariableNames(Term term) => all.Covariates.VariablesOf(term.Covariate).Select(variable => variable.Name);
        var inSmooths = all.Penalised.OfType<Smooth>().SelectMany(smooth => terms.Skip(smooth.Start).Take(smooth.Count));
        var smoothed = inSmooths.Where(term => term.HasCovariate).SelectMany(VariableNames).ToHashSet();
        bool IsAlsoInSmooth(Term term) => VariableNames(term).Any(smoothed.Contains);

        return [.. all.Where(HasOneRatio).Where(j => j < all.OrdinaryCount && !IsAlsoInSmooth(terms[j]))];
    }

    /// <summary>Their exponentiated coefficients.</summary>
    public ResultTable? Ratios()
    {
        int[] shown = RatioTerms();
        return ratioName is null || shown.Length == 0 ? null : RatioTable(shown, Words.Capitalised(ratioName), Label);
    }

    /// <summary>Some coefficients exponentiated, under a heading, with their confidence intervals.</summary>
    public ResultTable RatioTable(int[] shown, string heading, Func<int, object?> label) => ResultTable.Of(
        shown,
        (new("Term"), label),
        (new(heading) { Format = "F3" }, j => Exp(coefficients[j].Estimate)),
        (new(LowerHeading) { Format = "F3" }, j => Exp(coefficients[j].Lower)),
        (new("interval]") { Format = "F3" }, j => Exp(coefficients[j].Upper)));

    private static double? Exp(double? value) => value is { } known ? Math.Exp(known) : null;

    /// <summary>A statistic in words: excessDeaths is "excess deaths = 12".</summary>
    private static string Describe(KeyValuePair<string, double> statistic) =>
        $"{JsonNamingPolicy.KebabCaseLower.ConvertName(statistic.Key).Replace('-', ' ')} = {Words.Number(statistic.Value, 6)}";

    private static string Name(TermStatus status) => JsonNamingPolicy.CamelCase.ConvertName(status.ToString());

    private ResultTable Table(bool exponentiate)
    {
        List<(ResultColumn, Func<Coefficient, object?>)> columns =
        [
            (new("term"), c => c.Term), (new("estimate"), c => c.Estimate), (new("se"), c => c.StandardError), (new("z"), c => c.Z),
            (new("p"), c => c.P), (new("lower"), c => c.Lower), (new("upper"), c => c.Upper), (new("bootstrapSe"), c => c.BootstrapError),
        ];
        if (model.State.Bootstrap is not null)
            columns.AddRange([(new("bootstrapLower"), c => c.BootstrapLower), (new("bootstrapUpper"), c => c.BootstrapUpper)]);
        if (model.Imputations is not null)
            columns.AddRange([(new("df"), c => c.DegreesOfFreedom), (new("missingInformation"), c => c.MissingInformation)]);
        if (exponentiate)
        {
            columns.AddRange(
                [(new("ratio"), c => Exp(c.Estimate)), (new("ratioLower"), c => Exp(c.Lower)), (new("ratioUpper"), c => Exp(c.Upper))]);
        }

        return ResultTable.Of(coefficients, [.. columns, (new("status"), c => Name(c.Status))]);
    }

    private IEnumerable<ResultField> Fields() =>
    [
        new("family", model.Family),
        new("observations", model.Account.Observations),
        new("events", model.Account.Deaths),
        .. model.Imputations is { } copies ? [new("imputations", copies)] : Array.Empty<ResultField>(),
        new("logLikelihood", model.LogLikelihood),
        new("logLikelihoodLogTime", model.LogLikelihoodLogTime),
        new("parameters", model.ParameterCount),
        new("aic", model.Aic),
        new("bic", model.Bic),
        new("converged", true),
        new("iterations", model.Iterations),
        new("knots", model.Form.KnotTimes),
        .. model.Statistics.Select(pair => new ResultField(pair.Key, pair.Value)),
        new("wald", model.WaldTest?.ToFields()),
        new("waldTimeDependence", model.Test(term => term.IsTimeDependentEffect)?.ToFields()),
        .. BootstrapField(),
        model.Account.ToField(),
    ];

    private IEnumerable<ResultField> BootstrapField()
    {
        if (model.State.Bootstrap is not { } bootstrap)
            yield break;
        ResultField[] parts =
        [
            new("replicates", bootstrap.Replicates),
            new("failed", bootstrap.Failed),
            new("seed", bootstrap.Seed),
            new("interval", bootstrap.Interval),
        ];
        yield return new("bootstrap", parts);
    }

    private IEnumerable<object> Text(bool exponentiate)
    {
        yield return model.Description.Title;
        yield return model.Account.ToString();
        yield return string.Join('\n', Summary());
        if (coefficients.Count > 0)
            yield return TextTable(exponentiate);
        if (!exponentiate && Ratios() is { } ratios)
            yield return ratios;
    }

    private IEnumerable<string> Likelihood()
    {
        string size = model.Smooths.Count == 0 ? Words.Count(model.ParameterCount, "parameter") : Invariant($"{model.Edf:F2} effective df");
        if (model.Imputations is { } copies)
        {
            yield return $"Pooled over {Words.Count(copies)} imputed copies, with {size}";
            yield return "Likelihoods cannot be pooled, so there is no AIC. FMI is the fraction of missing information";
            yield break;
        }
        string logTime = model is { IsExcess: false, LogLikelihoodLogTime: { } value }
            ? Invariant($" ({value:F4} on the log time scale, as Stata prints it)")
            : "";
        yield return Invariant($"{model.Description.Likelihood.Heading} = {model.LogLikelihood:F4}{logTime}");
        string criteria = model.Description.Likelihood.IsMaximised ? Invariant($"AIC = {model.Aic:F2}, BIC = {model.Bic:F2}, ") : "";
        yield return $"{criteria}{size}, {Words.Count(model.Iterations, "iteration")}";
    }

    private IEnumerable<string> Summary()
    {
        foreach (string line in Likelihood())
            yield return line;
        if (model.Statistics.Count > 0)
            yield return Words.Capitalised(string.Join(", ", model.Statistics.Select(Describe)));
        if (model.WaldTest is { } all)
            yield return $"Wald test of the {(model.Smooths.Count == 0 ? "" : "unpenalised ")}covariates: {all}";
        if (model.Test(term => term.IsTimeDependentEffect) is { } varying)
            yield return $"Wald test of time dependence: {varying}";
        if (model.State.Fit.Units is { } units)
        {
            yield return model.CohortOptions.Cluster is { } cluster
                ? $"Robust standard errors, for {Words.Count(units, "cluster")} of {cluster}"
                : "Robust standard errors";
        }

        if (model.State.Bootstrap is { } bootstrap)
        {
            yield return $"Bootstrap: {Words.Count(bootstrap.Replicates, "replicate")}, {Words.Count(bootstrap.Failed)} failed, seed " +
                $"{bootstrap.Seed}, {bootstrap.Interval} confidence intervals";
        }
    }

    private ResultTable TextTable(bool exponentiate)
    {
        double? Shown(double? value) => exponentiate ? Exp(value) : value;
        double? Error(int j, double? error) => exponentiate ? error * Exp(coefficients[j].Estimate) : error;
        static ResultColumn Digits(string heading) => new(heading) { Format = "0.0000000" };

        // The coefficients of a smooth or random effect mean little one by one, so the text leaves them to the other formats.
        int[] rows = [.. Enumerable.Range(0, coefficients.Count).Where(j => j < model.Form.Terms.OrdinaryCount || j >= terms.Length)];

        // Seven decimals suit most tables; a covariate in tiny or huge units needs significant digits.
        bool ordinary = rows.Select(j => coefficients[j])
            .All(c => c.Estimate is null || (c.StandardError > 2e-5 && Math.Abs(Shown(c.Upper)!.Value) < 1e7));
        ResultColumn Number(string heading) => ordinary ? Digits(heading) : new(heading) { Format = "g7" };
        string statistic = model.Imputations is null ? "z" : "t";
        List<(ResultColumn, Func<int, object?>)> columns =
        [
            (new("Term"), Label),
            (Number(exponentiate ? "exp(b)" : "Coefficient"), j => Shown(coefficients[j].Estimate)),
            (Number("Std. error"), j => Error(j, coefficients[j].StandardError)),
            (new(statistic) { Format = "F2" }, j => coefficients[j].Z),
            (new($"P>|{statistic}|") { Format = "F3" }, j => coefficients[j].P),
            (Number(LowerHeading), j => Shown(coefficients[j].Lower)),
            (Number("interval]"), j => Shown(coefficients[j].Upper)),
        ];
        if (model.State.Bootstrap is not null)
        {
            columns.Add((Number("Boot. SE"), j => Error(j, coefficients[j].BootstrapError)));
            columns.Add((Number($"[{Words.Exact(level)}% boot."), j => Shown(coefficients[j].BootstrapLower)));
            columns.Add((Number("interval]"), j => Shown(coefficients[j].BootstrapUpper)));
        }
        if (model.Imputations is not null)
            columns.Add((new("FMI") { Format = "F2" }, j => coefficients[j].MissingInformation));
        return ResultTable.Of(rows, columns) with
        {
            Caption = exponentiate && ratioName is not null ? $"For a covariate without time dependence, exp(b) is the {ratioName}." : null,
        };
    }

    private string Label(int j)
    {
        string label = j < terms.Length ? model.Form.Terms.LabelOf(terms[j]) : coefficients[j].Term;
        return coefficients[j].Status == TermStatus.Estimated ? label : $"{label} ({Name(coefficients[j].Status)})";
    }
}
