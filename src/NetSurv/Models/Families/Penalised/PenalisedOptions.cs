using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>
/// A model of the log excess hazard with penalised splines, whose smoothness the data choose (Wood, Pya and Säfken 2016; Fauvernier and
/// others 2019). The whole log hazard is the formula in <see cref="FitOptions.Covariates"/>, where <c>_t</c> is time:
/// <c>te(_t, age) + sex + re(hospital)</c>. A formula without <c>_t</c> gets <c>s(_t)</c>.
/// </summary>
public sealed record PenalisedOptions : FitOptions
{
    internal override bool TakesPenalisedTerms => true;

    internal override Formula[] Formulas()
    {
        var written = base.Formulas()[0].WithTime();
        return [written.TimeExpressions.Any() ? written : written.Plus(Formula.Parse("s(_t)", "⟦Covariates⟧").Parts)];
    }

    /// <summary>A function of time that stands alone, or once for each level of a factor.</summary>
    private static bool IsBaseline(LooseTerm term) =>
        term.TimeBasis is not null && term.Factors.All(factor => factor.Variable is FactorVariable);

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        var formula = Formulas()[0];
        var time = new FormulaTime(formula, cohort);

        // Functions of time learn their knots and transforms from the exits, as if those were one more column.
        var data = cohort.Data.With(new Column(OfTime.Name, ColumnKind.Number, cohort.Exit));
        double[]? weights = cohort.CovariateWeights();
        var (design, covariates) = new DesignBuilder(data, weights, notes, run).Build(formula);
        var list = new TermList(ModelTerms.Of(design, covariates[0], baseline: null, effects: [], constant: true));
        time.MoveToBases(list, notes);

        var terms = PenalisedTerms.Add(list, formula, cohort, new(data, weights, notes, run), time);
        if (!list.Terms.Exists(IsBaseline))
        {
            notes.Add(Note.Warning(
                Code.NoMainEffect,
                "⟦Covariates⟧ has time only in interactions, so the model has no baseline curve, and its survival may be far off. " +
                "That is rarely meant: add s(_t) or s(log(_t))."));
        }
        var panels = LogHazardForm.Over(terms, time.IsLogAxis, cohort, wide: true);
        return new PenalisedForm(terms, panels.LogTime, panels.Edges, panels.FromZero);
    }
}
