using System.Runtime.InteropServices;
using static NetSurv.IO.ReadStatLibrary;

namespace NetSurv.IO;

/// <summary>A readstat_value_t as GCC and Clang lay it out. Its bit fields share a word with the tag before them.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct PackedValue
{
    private readonly long content;
    private readonly int type;
    private readonly int tagAndFlags;
}

/// <summary>A readstat_value_t in Microsoft's layout, which MinGW follows too. Its bit fields start a word of their own.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct MicrosoftValue
{
    private readonly long content;
    private readonly int type;
    private readonly byte tag;
    private readonly int flags;
}

/// <summary>What a value holds: a pointer to UTF-8 text, or else a number.</summary>
internal readonly record struct ReadStatCell(nint Text, double Number, bool IsMissing);

/// <summary>Takes ReadStat's values apart. They are passed by value, so each layout needs its own signatures.</summary>
internal sealed unsafe class ReadStatValues
{
    private readonly nint text = Export("string_value");
    private readonly nint number = Export("double_value");
    private readonly nint isMissing = Export("value_is_missing");

    public static bool HaveMicrosoftLayout => OperatingSystem.IsWindows();

    /// <summary>With the variable, its user-defined missing values count too.</summary>
    public ReadStatCell Read(PackedValue value, nint variable)
    {
        nint characters = ((delegate* unmanaged[Cdecl]<PackedValue, nint>)text)(value);
        double content = characters == 0 ? ((delegate* unmanaged[Cdecl]<PackedValue, double>)number)(value) : double.NaN;
        return new(characters, content, ((delegate* unmanaged[Cdecl]<PackedValue, nint, int>)isMissing)(value, variable) != 0);
    }

    public ReadStatCell Read(MicrosoftValue value, nint variable)
    {
        nint characters = ((delegate* unmanaged[Cdecl]<MicrosoftValue, nint>)text)(value);
        double content = characters == 0 ? ((delegate* unmanaged[Cdecl]<MicrosoftValue, double>)number)(value) : double.NaN;
        return new(characters, content, ((delegate* unmanaged[Cdecl]<MicrosoftValue, nint, int>)isMissing)(value, variable) != 0);
    }
}
