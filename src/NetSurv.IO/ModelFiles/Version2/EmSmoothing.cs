using NetSurv.Models;

namespace NetSurv.IO;

internal sealed partial record StoredEm
{
    private static readonly Choices<EmSmoothing> Smoothings = new(("TwoSided", EmSmoothing.TwoSided));

    /// <summary>Null for one-sided smoothing.</summary>
    public string? Smoothing { get; init; }

    private static string? StoreSmoothing(EmSmoothing smoothing) => smoothing == EmSmoothing.OneSided ? null : Smoothings.Store(smoothing);

    private EmSmoothing RestoreSmoothing(FieldPath at) =>
        Smoothing is null ? EmSmoothing.OneSided : Smoothings.Restore(Smoothing, at["smoothing"]);
}
