using System.Runtime.InteropServices;

namespace NetSurv.IO;

/// <summary>
/// The entry points of ReadStat (https://github.com/WizardMac/ReadStat), which is loaded on first use if it is installed.
/// </summary>
internal static unsafe class ReadStatLibrary
{
    private static readonly string[] FileNames =
        ["libreadstat.so.1", "libreadstat.1.dylib", "/opt/homebrew/lib/libreadstat.1.dylib", "/usr/local/lib/libreadstat.1.dylib",
            "readstat", "libreadstat-1"];

    private static readonly nint Handle = FileNames.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0)
        .FirstOrDefault(handle => handle != 0);

    public static bool IsInstalled => Handle != 0;

    public static nint Export(string name) => NativeLibrary.GetExport(Handle, "readstat_" + name);

    /// <summary>Calls a function of up to three pointers or integers. The C convention lets a caller pass more than are used.</summary>
    public static nint Call(string name, nint first = 0, nint second = 0, nint third = 0) =>
        ((delegate* unmanaged[Cdecl]<nint, nint, nint, nint>)Export(name))(first, second, third);
}
