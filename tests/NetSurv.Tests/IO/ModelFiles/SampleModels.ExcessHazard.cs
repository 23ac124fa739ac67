using NetSurv.Models;

namespace NetSurv.Tests.IO;

internal static partial class SampleModels
{
    public static SampleModel NonNegative => new(2, new FlexibleOptions { Df = 2, ExcessHazard = ExcessHazardRule.NonNegative });

    public static SampleModel Free => new(2, new FlexibleOptions { Df = 1, ExcessHazard = ExcessHazardRule.Free });
}
