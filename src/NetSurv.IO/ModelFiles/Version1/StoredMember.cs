using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>One model of an average.</summary>
internal sealed partial record StoredMember(
    double Weight, double Penalty, StoredForm Form, double[] Coefficients, double[] Covariance, string[] Statuses) : IVersion1Record
{
    public static StoredMember From(WeightedState member) => new(
        member.Weight,
        member.Penalty,
        StoredForm.From(member.Form),
        member.Coefficients,
        member.Covariance,
        Estimates.Store(member.Statuses));

    public static WeightedState[] Restore(StoredMember[] members, ModelForm best, FieldPath at)
    {
        var restored = at.Each(members, (member, place) => member.Restore(place));
        bool sumToOne = Math.Abs(members.Sum(member => member.Weight) - 1) < 1e-6;
        at.Require(members.Length == 0 || sumToOne, "must have weights that sum to 1");
        at.Require(restored.All(member => member.Form.GetType() == best.GetType()), "must all be of the model's own family");
        return restored;
    }

    private WeightedState Restore(FieldPath at)
    {
        var form = Form.Restore(at["form"]);
        var estimates = Estimates.Restore(form, Coefficients, Covariance, Statuses, at);
        return new(
            at["weight"].NotNegative(Weight),
            at["penalty"].Finite(Penalty),
            form,
            estimates.Coefficients,
            estimates.Covariance,
            estimates.Statuses);
    }
}
