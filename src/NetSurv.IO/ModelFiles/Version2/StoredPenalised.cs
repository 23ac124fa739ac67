using System.Text.Json.Serialization;
using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.IO;

[JsonDerivedType(typeof(StoredPenalised), "penalised")]
internal abstract partial record StoredForm;

[JsonDerivedType(typeof(StoredCardinalSpline), "cardinal-spline")]
[JsonDerivedType(typeof(StoredOfTime), "of-time")]
internal abstract partial record StoredBasis;

[JsonDerivedType(typeof(StoredClusterVariable), "clusters")]
internal abstract partial record StoredVariable;

internal sealed record StoredPenalised(bool LogTime, double[] Edges, bool FromZero, StoredTerms Terms) : StoredForm
{
    public static StoredPenalised From(PenalisedForm form) => new(form.LogTime, form.Edges, form.FromZero, StoredTerms.From(form.Terms));

    public override ModelForm Restore(FieldPath at)
    {
        var place = at["edges"];
        place.Rising(place.Finite(place.AtLeast(Edges, 2)));
        return new PenalisedForm(Terms.RestoreWithBaseline(at["terms"]), LogTime, Edges, FromZero);
    }
}

internal sealed record StoredCardinalSpline(double[] Knots, double[][] Values) : StoredBasis
{
    public override Basis Restore(FieldPath at)
    {
        double[] knots = at["knots"].Knots(Knots, atLeast: SmoothNode.FewestKnots);
        at["values"].Length(Values, knots.Length - 1, "one column fewer than the knots");
        double[] Column(double[] values, FieldPath place) => place.Finite(place.Length(values, knots.Length, "one for each knot"));

        return new CardinalSpline(knots, at["values"].Each(Values, Column));
    }
}

internal sealed record StoredOfTime(string Transform, StoredBasis Inner) : StoredBasis
{
    public override Basis Restore(FieldPath at)
    {
        var inner = Inner.Restore(at["inner"]);
        at["transform"].Passes(() => new OfTime(Transform, inner).At(0));
        return new OfTime(Transform, inner);
    }
}

internal sealed record StoredClusterVariable(string[] Levels, string[]? Labels, double[] Effects, string Name, string Expression)
    : StoredVariable
{
    public static StoredClusterVariable From(ClusterVariable variable) => new(
        variable.Levels,
        variable.Labels.SequenceEqual(variable.Levels) ? null : variable.Labels,
        variable.Effects,
        variable.Name,
        variable.Expression);

    public override Variable Restore(FieldPath at)
    {
        const string Rule = "one for each level";
        at["levels"].Distinct(at["levels"].AtLeast(Levels, 2));
        double[] effects = Effects.Length == 0 ? [] : at["effects"].Finite(at["effects"].Length(Effects, Levels.Length, Rule));
        return new ClusterVariable(Name, Expression, Levels, at["labels"].Length(Labels ?? Levels, Levels.Length, Rule), effects);
    }
}
