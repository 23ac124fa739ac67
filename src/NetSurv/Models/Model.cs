using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>A fitted model of any family. It is immutable, and holds no patient rows.</summary>
public sealed class Model
{
    internal Model(ModelState state)
    {
        State = state;
        Covariance = new(state.Coefficients.Length, state.Covariance);
    }

    /// <summary>The family's name on the command line, such as <c>flexible</c>.</summary>
    public string Family => Description.Family;

    /// <summary>The log likelihood at the estimates; NaN for a model that is pooled over imputed copies, as are AIC and BIC.</summary>
    public double LogLikelihood => State.Fit.LogLikelihood;

    /// <summary>
    /// The same with times of death on the log scale, which Stata prints without expected mortality; null for partial and grouped
    /// likelihoods.
    /// </summary>
    public double? LogLikelihoodLogTime =>
        Description.Likelihood == LikelihoodKind.Individual ? LogLikelihood + State.Data.LogTimesOfDeaths : null;

    /// <summary>The number of parameters that were not omitted.</summary>
    public int ParameterCount => State.Statuses.Count(status => status != TermStatus.Omitted);

    /// <summary>The effective degrees of freedom. Without smooths or random effects, this is <see cref="ParameterCount"/>.</summary>
    public double Edf
    {
        get
        {
            int penalised = State.Statuses[Form.Terms.OrdinaryCount..Form.Terms.Count].Count(status => status != TermStatus.Omitted);
            return ParameterCount - penalised + Smooths.Sum(smooth => smooth.Edf);
        }
    }

    /// <summary>The smooths and then the random effects. <see cref="ModelEffects"/> gives their curves and their clusters.</summary>
    public IReadOnlyList<SmoothSummary> Smooths => field ??= [.. Form.Terms.Penalised.Select(SmoothSummary.Of)];

    /// <summary>Akaike's criterion, -2 ln L + 2 edf; NaN for the EM method, which maximises no likelihood.</summary>
    public double Aic => Description.Likelihood.IsMaximised ? -2 * LogLikelihood + 2 * Edf : double.NaN;

    /// <summary>Schwarz's criterion, -2 ln L + edf ln(deaths); NaN for the EM method.</summary>
    public double Bic =>
        Description.Likelihood.IsMaximised ? -2 * LogLikelihood + Edf * Math.Log(Account.Deaths) : double.NaN;

    /// <summary>The iterations that the fit took.</summary>
    public int Iterations => State.Fit.Iterations;

    /// <summary>The baseline's knots in years, boundaries included.</summary>
    public IReadOnlyList<double> Knots => Form.KnotTimes;

    /// <summary>The family's own statistics, such as <c>deviance</c>, <c>pearson</c> or <c>excessDeaths</c>.</summary>
    public IReadOnlyDictionary<string, double> Statistics => State.Fit.Statistics;

    /// <summary>The Wald test that no covariate has any effect, smooths and random effects aside; null without covariates.</summary>
    public ChiSquaredTest? WaldTest => Test(term => term.HasCovariate);

    /// <summary>The number of imputed copies that it is pooled over; null for a model of one data set.</summary>
    public int? Imputations => Pooling?.Copies.Length;

    /// <summary>How the cohort was declared.</summary>
    public CohortOptions CohortOptions => State.Cohort;

    /// <summary>What became of the rows.</summary>
    public CohortAccount Account => State.Account;

    /// <summary>Notes and warnings about the data and the fit.</summary>
    public IReadOnlyList<Note> Notes => State.Notes;

    internal ModelState State { get; }

    internal ModelForm Form => State.Form;

    internal ModelDescription Description => field ??= Form.Describe(IsExcess);

    internal Symmetric Covariance { get; }

    /// <summary>The coefficients as they are reported. They differ from those that the curves use only where there is a tensor.</summary>
    internal double[] ReportedCoefficients => field ??= CentredCoefficients.Of(Form.Terms, State.Coefficients);

    internal Symmetric ReportedCovariance => field ??= CentredCoefficients.CovarianceOf(Form.Terms, Covariance);

    internal PooledImputations? Pooling => State.Combination as PooledImputations;

    /// <summary>The copies' coefficients as they are reported.</summary>
    private PooledImputations? ReportedPooling => field ??= Pooling?.Reported();

    /// <summary>Whether hazards are excess hazards, and survival is relative survival.</summary>
    internal bool IsExcess => CohortOptions.HasExpectedMortality;

    /// <summary>The coefficient of the named term, with 95% limits.</summary>
    /// <exception cref="InputException">The model has no such term.</exception>
    public Coefficient this[string term] => Coefficients()[IndexOf(term)];

    /// <summary>Fits the family that the options belong to.</summary>
    /// <exception cref="InputException">The options or the data cannot be used.</exception>
    /// <exception cref="ConvergenceException">No maximum was found.</exception>
    public static Model Fit(Cohort cohort, FitOptions options, RunContext? run = null) =>
        Fitting.Fit(cohort, options, run ?? RunContext.Default);

    /// <summary>The coefficient table, with limits at a level in percent.</summary>
    public IReadOnlyList<Coefficient> Coefficients(double level = 95)
    {
        double critical = Normal.CriticalValue(level);
        return [.. Form.ParameterNames.Select((name, j) =>
        {
            double estimate = ReportedCoefficients[j];
            double error = Math.Sqrt(ReportedCovariance[j, j]);
            double z = estimate / error;
            return State.Statuses[j] != TermStatus.Estimated
                ? new Coefficient(name, State.Statuses[j], null, null, null, null, null, null)
                : new(name, TermStatus.Estimated, estimate, error, z, Normal.TwoSidedP(z), estimate - critical * error,
                    estimate + critical * error)
                {
                    BootstrapError = State.Bootstrap?.Errors[j],
                    BootstrapLower = State.Bootstrap?.Lower[j],
                    BootstrapUpper = State.Bootstrap?.Upper[j],
                };
        }).Select((row, j) => ReportedPooling?.Adjust(row, j, critical) ?? row)];
    }

    /// <summary>The covariance of two terms' coefficients.</summary>
    public double CovarianceOf(string term, string other) => ReportedCovariance[IndexOf(term), IndexOf(other)];

    /// <summary>
    /// A copy of the coefficients' covariance matrix, in the order of <see cref="Coefficients"/>. The row and column of a term that has no
    /// estimate are NaN.
    /// </summary>
    public double[,] CovarianceMatrix()
    {
        var matrix = new double[Covariance.Size, Covariance.Size];
        for (int i = 0; i < Covariance.Size; i++)
        {
            for (int j = 0; j < Covariance.Size; j++)
            {
                bool isKnown = State.Statuses[i] == TermStatus.Estimated && State.Statuses[j] == TermStatus.Estimated;
                matrix[i, j] = isKnown ? ReportedCovariance[i, j] : double.NaN;
            }
        }
        return matrix;
    }

    /// <summary>The results, ready to be written; with exponentiate, the table shows ratios as Stata's eform does.</summary>
    public ResultDocument ToDocument(double level = 95, bool exponentiate = false) => new ModelDocument(this, level).Create(exponentiate);

    /// <summary>Refuses a model that combines several fits. The words say what it therefore lacks: "has no residuals."</summary>
    internal void RequireSingleFit(string consequence, string subject = "The model")
    {
        if (State.Combination is { } combination)
            throw new InputException(Code.NotApplicable, $"{subject} is {combination.Name}, which {consequence}");
    }

    /// <summary>The Wald test that the chosen ordinary terms are all zero; null if none of them was estimated.</summary>
    internal ChiSquaredTest? Test(Func<Term, bool> chosen)
    {
        int ordinary = Form.Terms.OrdinaryCount;
        int[] terms = [.. Form.Terms.Where(chosen).Where(j => j < ordinary && State.Statuses[j] == TermStatus.Estimated)];
        if (ReportedPooling is { } pooling)
            return pooling.Test(terms);
        var factor = new Cholesky(ReportedCovariance.Select(terms), 1e-12);
        int df = factor.Skipped.Count(skipped => !skipped);
        return df == 0 ? null : new(factor.SolveLower(ReportedCoefficients.Gather(terms)).Sum(z => z * z), df);
    }

    private int IndexOf(string term)
    {
        string[] names = Form.ParameterNames;
        int index = Array.IndexOf(names, term);
        return index >= 0 ? index : throw new InputException(
            Code.UnknownTerm, $"The model has no term {term}. Its terms are {Words.List(names, 40)}.");
    }
}
