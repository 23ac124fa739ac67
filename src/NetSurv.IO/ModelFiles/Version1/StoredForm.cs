using System.Text.Json.Serialization;
using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>A model family, with all that it learnt from the data except the coefficients.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "family")]
[JsonDerivedType(typeof(StoredFlexible), "flexible")]
[JsonDerivedType(typeof(StoredPiecewise), "piecewise")]
[JsonDerivedType(typeof(StoredLogHazard), "log-hazard")]
[JsonDerivedType(typeof(StoredMultiplicative), "multiplicative")]
[JsonDerivedType(typeof(StoredCox), "cox")]
[JsonDerivedType(typeof(StoredEm), "em")]
internal abstract partial record StoredForm
{
    public static StoredForm From(ModelForm form) => form switch
    {
        FlexibleForm flexible => StoredFlexible.From(flexible),
        PiecewiseForm piecewise => StoredPiecewise.From(piecewise),
        PenalisedForm penalised => StoredPenalised.From(penalised),
        LogHazardForm logHazard => StoredLogHazard.From(logHazard),
        MultiplicativeForm multiplicative => StoredMultiplicative.From(multiplicative),
        CoxForm cox => StoredCox.From(cox),
        EmForm em => StoredEm.From(em),
        CureModelForm cure => StoredCure.From(cure),
        _ => throw new NotSupportedException($"{form.GetType().Name} has no stored record."),
    };

    public abstract ModelForm Restore(FieldPath at);
}

internal sealed partial record StoredFlexible(string Scale, double? Theta, StoredTerms Terms) : StoredForm, IVersion1Record
{
    private static readonly Choices<Scale> Scales = new(
        ("Hazard", Models.Scale.Hazard), ("Odds", Models.Scale.Odds), ("Normal", Models.Scale.Normal), ("Theta", Models.Scale.Theta));

    public static StoredFlexible From(FlexibleForm form) => new(Scales.Store(form.Scale), form.Theta, StoredTerms.From(form.Terms))
    {
        ExcessHazard = StoreRule(form.ExcessHazard),
    };

    public override ModelForm Restore(FieldPath at)
    {
        var scale = Scales.Restore(Scale, at["scale"]);
        at["theta"].Require(Theta is null || scale == Models.Scale.Theta, "must be null on this scale");
        double? theta = Theta is { } given ? at["theta"].Positive(given) : null;
        return new FlexibleForm(Terms.RestoreWithBaseline(at["terms"]), scale, theta) { ExcessHazard = RestoreRule(at) };
    }
}

internal sealed partial record StoredPiecewise(double[] Breaks, string Method, StoredTerms Terms) : StoredForm, IVersion1Record
{
    private static readonly Choices<PiecewiseMethod> Methods = new(
        ("Individual", PiecewiseMethod.Individual), ("Grouped", PiecewiseMethod.Grouped), ("Binomial", PiecewiseMethod.Binomial));

    public static StoredPiecewise From(PiecewiseForm form) => new(form.Breaks, Methods.Store(form.Method), StoredTerms.From(form.Terms));

    public override ModelForm Restore(FieldPath at)
    {
        var terms = Terms.RestoreWithBaseline(at["terms"]);
        bool sameBreaks = terms.Bases.OfType<Steps>().All(steps => steps.Breaks.SequenceEqual(Breaks));
        at["breaks"].Require(sameBreaks, "must be the same as those of the steps among the bases");
        return new PiecewiseForm(terms, at["breaks"].Breaks(Breaks), Methods.Restore(Method, at["method"]));
    }
}

internal sealed partial record StoredLogHazard(bool LogTime, double[] Edges, bool FromZero, StoredTerms Terms) : StoredForm, IVersion1Record
{
    public static StoredLogHazard From(LogHazardForm form) => new(form.LogTime, form.Edges, form.FromZero, StoredTerms.From(form.Terms));

    public override ModelForm Restore(FieldPath at)
    {
        var place = at["edges"];
        place.Rising(place.Finite(place.AtLeast(Edges, 2)));
        return new LogHazardForm(Terms.RestoreWithBaseline(at["terms"]), LogTime, Edges, FromZero);
    }
}

internal sealed partial record StoredMultiplicative(double[] Breaks, StoredTerms Terms) : StoredForm, IVersion1Record
{
    public static StoredMultiplicative From(MultiplicativeForm form) => new(form.Breaks, StoredTerms.From(form.Terms));

    public override ModelForm Restore(FieldPath at)
    {
        var terms = Terms.Restore(at["terms"]);
        bool sameBreaks = terms.Bases.All(basis => basis is Steps steps && steps.Breaks.SequenceEqual(Breaks));
        at["terms"]["bases"].Require(sameBreaks, "must be steps at the model's own breaks");
        return new MultiplicativeForm(terms, Breaks.Length == 0 ? [] : at["breaks"].Breaks(Breaks));
    }
}
