using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// One copy of the data on its way through the cycles (Bartlett, Seaman, White and Carpenter 2015). A cycle draws the parameters of the
/// analysis model. Then, for each incomplete column, it draws those of the column's own model, and each missing value with probability
/// in proportion to p(value | predictors) times the likelihood of that patient's follow-up at that value.
/// </summary>
internal sealed class Chain
{
    /// <summary>The last Newton step is taken too, so this leaves an error of far less than a tenth of a standard error.</summary>
    public const double Tolerance = 0.01;

    private readonly IncompleteCohort shared;
    private readonly RandomStream random;
    private readonly double[]?[] fillEstimates;
    private double[] estimates;

    /// <summary>The raw columns, with the present guess at each missing value.</summary>
    private Table raw;

    public Chain(IncompleteCohort shared, double[] estimates, RandomStream random)
    {
        this.shared = shared;
        this.estimates = estimates;
        this.random = random;
        raw = shared.Start;
        fillEstimates = new double[shared.Steps.Length][];
    }

    /// <summary>After each cycle, the statistics of the imputed values, column after column.</summary>
    public List<double[]> Trace { get; } = [];

    /// <summary>The present covariates, derived ones too.</summary>
    public Table Completed => shared.Derive(raw);

    /// <summary>For each incomplete column, its present values in the missing rows.</summary>
    public double[][] Imputed => [.. shared.Steps.Select(ImputedIn)];

    /// <summary>A chain that goes on from here with other random numbers.</summary>
    public Chain Branch(RandomStream own)
    {
        var branch = new Chain(shared, estimates, own) { raw = raw };
        fillEstimates.CopyTo(branch.fillEstimates, 0);
        return branch;
    }

    public void Cycle(RunContext run)
    {
        run.Cancellation.ThrowIfCancellationRequested();
        double[] parameters = DrawAnalysisParameters(run);
        foreach (var (j, step) in shared.Steps.Index())
        {
            (fillEstimates[j], double[] fillParameters) = step.Model.Fit(Completed, fillEstimates[j], random, run);
            raw = raw.With(step.Column.CompletedBy(DrawValues(step, fillParameters, parameters)));
        }
        Trace.Add([.. shared.Steps.SelectMany(step => step.Model.Summarise(ImputedIn(step)))]);
    }

    /// <summary>A normal draw may be negative under a logarithm, or fall in a group of cut() that the model does not have.</summary>
    private static void MarkUnusable(Variable variable, Table rows, bool[] unusable)
    {
        var column = variable.Parse().Evaluate(rows);
        Predicate<double> isUsable = variable switch
        {
            FactorVariable factor => column.Distinct().Where(value => factor.Levels.Contains(column.Format(value))).ToHashSet().Contains,
            BasisVariable { Basis: FractionalPolynomial } => value => value > 0,
            _ => double.IsFinite,
        };
        for (int row = 0; row < unusable.Length; row++)
            unusable[row] |= !isUsable(column.Values[row]);
    }

    private double[] ImputedIn(FillStep step) => raw[step.Column.Column.Name].Values.Gather(step.Column.MissingRows);

    private double[] DrawAnalysisParameters(RunContext run)
    {
        var completed = Completed;
        var cohort = shared.Cohort.WithData(completed);
        var model = shared.Options.Model;
        var maximiser = model.CreateMaximiser() with { Tolerance = model.Tolerance ?? Tolerance, Trace = null };
        var fitter = shared.Form.Fitter();
        var maximum = fitter.Solve(cohort, maximiser, estimates, run).Maximum;
        if (maximum.Failure is not null)
            maximum = fitter.Solve(cohort, maximiser, null, run).Maximum;
        if (maximum.Failure is { } failure)
            throw new ConvergenceException($"The analysis model did not converge: {failure}. {fitter.Advice}", maximum.Iterations);

        estimates = maximum.Parameters;
        return ParameterDraw.From(maximum, parameters => shared.Survival.At(completed, parameters).Sum(), random);
    }

    private double[] DrawValues(FillStep step, double[] fillParameters, double[] parameters)
    {
        var rows = raw.Take(step.Column.MissingRows);
        var present = rows[step.Column.Column.Name];
        var choice = new WeightedChoice(present.Values, random);
        foreach (var candidates in step.Model.Propose(shared.Derive(rows), fillParameters, random))
        {
            var tried = shared.Derive(rows.With(present.WithValues(candidates.Values)));
            var unusable = new bool[rows.RowCount];
            foreach (var variable in step.Dependants)
                MarkUnusable(variable, tried, unusable);

            // The models must be able to read every row, so a value that has no chance gives its place to the present one.
            if (unusable.Contains(true))
            {
                double[] readable = [.. candidates.Values.Select((value, row) => unusable[row] ? present.Values[row] : value)];
                tried = shared.Derive(rows.With(present.WithValues(readable)));
            }
            double[] logLikelihoods = step.Survival.At(tried, parameters);
            for (int row = 0; row < unusable.Length; row++)
            {
                if (!unusable[row])
                    choice.Offer(row, candidates.Values[row], candidates.LogWeights[row] + logLikelihoods[row]);
            }
        }
        return choice.Chosen;
    }
}
