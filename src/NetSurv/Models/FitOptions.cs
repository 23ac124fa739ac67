using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>What every model family takes. The type of the options chooses the family.</summary>
public abstract record FitOptions
{
    private protected FitOptions()
    {
    }

    /// <summary>A formula, such as <c>rcs(age, 3) + factor(stage) + a:b + offset(lp)</c>.</summary>
    public string? Covariates { get; init; }

    /// <summary>The most iterations before the fit is given up; the family's own limit if null.</summary>
    public int? Iterations { get; init; }

    /// <summary>The convergence tolerance, for the scaled gradient; 1e-10 if null.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Is told each iteration's number and log likelihood.</summary>
    public Action<int, double>? Trace { get; init; }

    /// <summary>The names of the columns that these options read, so that a file's other columns need not be loaded.</summary>
    public IReadOnlyList<string> ColumnNames() =>
        [.. Formulas().SelectMany(formula => formula.ColumnNames).Concat(KnownCause?.ColumnNames ?? [])
            .Distinct(StringComparer.OrdinalIgnoreCase)];

    /// <summary>The causes of death that are known. Unlike a formula, it may lack values.</summary>
    internal virtual Expression? KnownCause => null;

    /// <summary>Whether <see cref="Covariates"/> may have smooths and random effects.</summary>
    internal virtual bool TakesPenalisedTerms => false;

    /// <summary>Every formula that the options hold. Rows that lack a value for any of them are left out.</summary>
    internal virtual Formula[] Formulas() => [Formula.Parse(Covariates, "⟦Covariates⟧")];

    /// <summary>The part of follow-up that the family models, before any knot or level is learnt from it.</summary>
    internal virtual Cohort Restrict(Cohort cohort, List<Note> notes) => cohort;

    /// <summary>Checks the options, and learns levels, knots and transforms from the cohort.</summary>
    internal abstract ModelForm Build(Cohort cohort, List<Note> notes, RunContext run);

    /// <summary>Starting values, where the user has any.</summary>
    internal virtual Model? StartingModel => null;

    /// <summary>Refuses the smooths and random effects that this family cannot fit.</summary>
    internal void CheckPenalisedTerms()
    {
        foreach (var formula in Formulas())
        {
            foreach (var node in formula.Penalised)
            {
                InputException.RefuseIf(
                    !TakesPenalisedTerms,
                    Code.NotApplicable,
                    $"{node.Text} is a penalised term, which needs a penalised, flexible, log-hazard or individual piecewise model. " +
                        "Here, use rcs(x, 4) for a curve, and ⟦Cluster⟧ for patients who are grouped.");
                InputException.RefuseIf(
                    !formula.HasTime && node.Expressions.Any(OfTime.IsIn),
                    Code.NotApplicable,
                    $"{node.Text} is a function of time, which only the penalised family allows. Fit a penalised model.");
            }
        }
    }

    internal Maximiser CreateMaximiser()
    {
        InputException.RefuseIf(Iterations < 0, Code.InvalidOption, "⟦Iterations⟧ must be 0 or more.");
        InputException.RefuseIf(
            Tolerance is not (null or (> 0 and <= 1)), Code.InvalidOption, "⟦Tolerance⟧ must be above 0 and at most 1.");
        return new()
        {
            MostIterations = Iterations ?? Maximiser.DefaultIterations,
            Tolerance = Tolerance ?? Maximiser.DefaultTolerance,
            Trace = Trace,
        };
    }
}
