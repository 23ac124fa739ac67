using System.Text.Json.Serialization;
using NetSurv.Design;

namespace NetSurv.IO;

/// <summary>One variable of a formula, with its levels or basis.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StoredLinearVariable), "linear")]
[JsonDerivedType(typeof(StoredFactorVariable), "factor")]
[JsonDerivedType(typeof(StoredBasisVariable), "basis")]
internal abstract partial record StoredVariable
{
    public static StoredVariable From(Variable variable) => variable switch
    {
        LinearVariable => new StoredLinearVariable(variable.Name, variable.Expression),
        FactorVariable factor => new StoredFactorVariable(factor.Levels, factor.Labels, factor.Reference, factor.Name, factor.Expression),
        BasisVariable curved => new StoredBasisVariable(StoredBasis.From(curved.Basis), curved.Name, curved.Expression),
        ClusterVariable clusters => StoredClusterVariable.From(clusters),
        _ => throw new NotSupportedException($"{variable.GetType().Name} has no stored record."),
    };

    public abstract Variable Restore(FieldPath at);
}

internal sealed partial record StoredLinearVariable(string Name, string Expression) : StoredVariable, IVersion1Record
{
    public override Variable Restore(FieldPath at) => new LinearVariable(Name, Expression);
}

internal sealed partial record StoredFactorVariable(string[] Levels, string[] Labels, int Reference, string Name, string Expression)
    : StoredVariable, IVersion1Record
{
    public override Variable Restore(FieldPath at) => new FactorVariable(
        Name,
        Expression,
        at["levels"].Distinct(Levels),
        at["labels"].Length(Labels, Levels.Length, "one for each level"),
        at["reference"].Index(Reference, Levels.Length, "levels"));
}

internal sealed partial record StoredBasisVariable(StoredBasis Basis, string Name, string Expression) : StoredVariable, IVersion1Record
{
    public override Variable Restore(FieldPath at) => new BasisVariable(Name, Expression, Basis.Restore(at["basis"]));
}
