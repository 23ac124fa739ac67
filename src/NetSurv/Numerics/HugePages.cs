using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetSurv.Numerics;

/// <summary>Touching fresh memory 4 KB at a time costs as much as filling it. Linux gives 2 MB pages to those who ask.</summary>
internal static unsafe class HugePages
{
    private const nint PageBytes = 1 << 21;
    private const int AdviseHugePages = 14;

    private static readonly nint Advise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? address
            : 0;

    /// <summary>An uninitialised array. The advice changes no content, and may be ignored.</summary>
    public static T[] Allocate<T>(int length) => Advised(GC.AllocateUninitializedArray<T>(length));

    /// <summary>Zeros that will be written over. The advice comes first, so that clearing them touches huge pages.</summary>
    public static T[] Cleared<T>(int length)
    {
        var values = Allocate<T>(length);
        Array.Clear(values);
        return values;
    }

    /// <summary>Zeros that are only read. Their fresh pages are all one page of the system's, which stays in cache.</summary>
    public static T[] Zeros<T>(int length) => Advised(new T[length]);

    private static T[] Advised<T>(T[] values)
    {
        long bytes = (long)values.Length * Unsafe.SizeOf<T>();
        if (bytes < 2 * PageBytes || Advise == 0)
            return values;
        fixed (byte* first = &MemoryMarshal.GetArrayDataReference((Array)values))
        {
            nint start = ((nint)first + PageBytes - 1) & -PageBytes, end = (nint)(first + bytes) & -PageBytes;
            ((delegate* unmanaged<nint, nint, int, int>)Advise)(start, end - start, AdviseHugePages);
        }
        return values;
    }
}
