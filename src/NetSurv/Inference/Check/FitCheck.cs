using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>What is measured of a Brownian bridge.</summary>
public enum BridgeTest
{
    /// <summary>Its largest absolute value, which has Kolmogorov's distribution.</summary>
    Max,

    /// <summary>Its variance over its length: the Cramér-von Mises statistic in Watson's centred form, as in relsurv.</summary>
    Cvm,
}

/// <summary>How to test a model's fit.</summary>
public sealed record FitCheckOptions
{
    /// <summary>Each death counts by the number at risk to this power, so 1 stresses early follow-up.</summary>
    public double Rho { get; init; }

    /// <summary>The statistic.</summary>
    public BridgeTest Test { get; init; }
}

/// <summary>The test that one term's effect over time is as the model has it.</summary>
/// <param name="Term">Its name, or <c>overall</c> for the linear predictor.</param>
/// <param name="Statistic">Null where the term varies in fewer than two risk sets.</param>
/// <param name="P">The probability of a larger statistic.</param>
/// <param name="Residuals">For each of <see cref="FitCheck.Deaths"/>, its value less the risk set's mean, weighted by hazard.</param>
/// <param name="Shares">For each of <see cref="FitCheck.Times"/>, the weight up to it, from 0 to 1: the bridge's own time scale.</param>
/// <param name="Bridge">The bridge at each of those times. It starts from 0 and ends there.</param>
public sealed record TermCheck(
    string Term, double? Statistic, double? P, IReadOnlyList<double> Residuals, IReadOnlyList<double> Shares, IReadOnlyList<double> Bridge);

/// <summary>A death that has residuals.</summary>
/// <param name="Row">Its row in the data, from 1.</param>
/// <param name="Time">In years.</param>
/// <param name="Weight">The row's weight.</param>
public readonly record struct CheckedDeath(int Row, double Time, double Weight);

/// <summary>
/// Tests of proportional (excess) hazards by partial residuals (Stare, Pohar and Henderson 2005). Where the model is right, the
/// standardised residuals cumulate to a Brownian bridge; an effect that fades or grows bends it away from zero.
/// </summary>
public sealed class FitCheck
{
    private const double MostRho = 10;

    private FitCheck(FitCheckOptions options, PartialResiduals residuals, List<Note> notes, RunContext run)
    {
        Options = options;
        Notes = notes;
        Deaths = residuals.Deaths;
        var bridges = new BrownianBridges(residuals, options);
        var rows = new TermCheck[residuals.Names.Length];
        (Deaths.Count > 30_000 ? run : run.Inner).For(rows.Length, term => rows[term] = bridges.Of(term));
        Rows = rows;
        Times = bridges.Times;
        if (rows.Where(row => row.Statistic is null).Select(row => row.Term).ToList() is { Count: > 0 } untested)
        {
            notes.Add(new(
                Code.NotApplicable,
                $"There is no test of {Words.List(untested)}: a test needs at least two death times at which those at risk " +
                "differ in the term."));
        }
    }

    /// <summary>The options it was made with.</summary>
    public FitCheckOptions Options { get; }

    /// <summary>Each term's test, and last the overall one.</summary>
    public IReadOnlyList<TermCheck> Rows { get; }

    /// <summary>The deaths, in order of time.</summary>
    public IReadOnlyList<CheckedDeath> Deaths { get; }

    /// <summary>The distinct death times, in rising order.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>What a reader must know of the tests.</summary>
    public IReadOnlyList<Note> Notes { get; }

    internal Model Model { get; private init; } = null!;

    /// <summary>The names of the columns that a check of this model reads.</summary>
    public static IReadOnlyList<string> ColumnNames(Model model) =>
        [.. model.CohortOptions.ColumnNames(), .. model.Form.Terms.Covariates.Expressions.SelectMany(expression => expression.ColumnNames)];

    /// <summary>Checks a model against the table that it was fitted to.</summary>
    /// <exception cref="InputException">The model has no such test, or the data are not its own.</exception>
    public static FitCheck Of(Model model, Table data, FitCheckOptions? options = null, RunContext? run = null) =>
        Of(model, Cohort.From(data, model.CohortOptions, run), options, run);

    /// <summary>Checks a model against the cohort that it was fitted to.</summary>
    /// <exception cref="InputException">The model has no such test, or the data are not its own.</exception>
    public static FitCheck Of(Model model, Cohort cohort, FitCheckOptions? options = null, RunContext? run = null)
    {
        options ??= new();
        run ??= RunContext.Default;
        InputException.RefuseIf(
            !(Math.Abs(options.Rho) <= MostRho), Code.InvalidOption, $"⟦Rho⟧ must be from -{MostRho} to {MostRho}; 0 and 1 are usual.");
        model.RequireSingleFit("has no residuals. Check one of its models.");
        InputException.RefuseIf(
            model.Form.Traits.NeedsLifeTable,
            Code.NotApplicable,
            $"The test applies to em, piecewise, log-hazard, penalised, flexible, cure and cox models, not to a {model.Family} model.");
        cohort = Fitting.RowsOf(model, cohort, "The test of fit", run);
        InputException.RefuseIf(
            cohort.ExpectedRates?.AsSpan().ContainsAnyExcept(0) == true,
            Code.NotApplicable,
            "The residuals need the expected rate of everyone at risk at each death, but ⟦ExpectedRate⟧ gives only the rate at exit. " +
                "Refit with ⟦Population⟧.");

        var residuals = new PartialResiduals(model, cohort, run);
        List<Note> notes = cohort.MidpointNote("The test") is { } midpoints ? [midpoints] : [];
        if (DeathTimeNotes.Describe([(residuals.DeathCounts, residuals.AtRisk)]) is { } coarse)
            notes.Add(new(Code.TiedTimes, $"{coarse}. The tests take time as continuous, so their p-values are only a guide."));
        if (residuals.SharesHazards)
            notes.Add(Note.Of(Code.TiedTimes, "Neighbouring death times share each person's fitted hazard; the risk sets are exact."));
        string names = Words.List(CheckedCovariate.Of(model).Where(tested => tested.ChangesWithTime).Select(tested => tested.Name));
        if (names.Length > 0)
        {
            notes.Add(new(
                Code.Method,
                $"The effect of {names} already changes with time. Its test is of any remaining time dependence, " +
                    "and its p-value is too large."));
        }
        if (cohort.Options.Cluster is not null && !cohort.HasIndependentDeaths())
            notes.Add(Note.Warning(Code.PseudoLikelihood, "The tests take the deaths as independent; they do not allow for ⟦Cluster⟧."));
        return new(options, residuals, notes, run) { Model = model };
    }

    /// <summary>The height that a Brownian bridge stays within, above and below zero, with a probability in percent.</summary>
    public static double BridgeLimit(double level = 95)
    {
        Numerics.Normal.CriticalValue(level);
        return MathNet.Numerics.RootFinding.Brent.FindRoot(x => BrownianBridges.KolmogorovP(x) - (1 - level / 100), 0.3, 10, 1e-12);
    }

    /// <summary>The tests, ready to be written.</summary>
    public ResultDocument ToDocument()
    {
        var table = ResultTable.Of(
            Rows,
            (new("term"), row => row.Term),
            (new("statistic") { Format = "F3" }, row => row.Statistic),
            (new("p") { Format = "F4" }, row => row.P));
        string statistic = Options.Test == BridgeTest.Max ? "maximum" : "Cramér-von Mises statistic";
        string caption = $"Brownian bridge tests of proportional hazards: {statistic}, rho = {Words.Exact(Options.Rho)}";
        return new(table with { Caption = caption })
        {
            Fields = [new("test", Options.Test == BridgeTest.Max ? "max" : "cvm"), new("rho", Options.Rho)],
            Notes = Notes,
        };
    }

    /// <summary>The residuals, term after term, ready to be written.</summary>
    public ResultDocument ResidualsToDocument() => new(new(
        [new("term"), new("row"), new("time"), new("weight"), new("residual")],
        Rows.SelectMany(row => Deaths.Select((death, i) =>
            new object?[] { row.Term, death.Row, death.Time, death.Weight, row.Residuals[i] }))));

    /// <summary>The bridges, term after term, ready to be written.</summary>
    public ResultDocument BridgesToDocument() => new(new(
        [new("term"), new("time"), new("share"), new("bridge")],
        Rows.SelectMany(row => Times.Select((time, i) => new object?[] { row.Term, time, row.Shares[i], row.Bridge[i] }))));
}
