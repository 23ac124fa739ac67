namespace NetSurv.Tests.Support;

/// <summary>The working copy, for tests that read the source or the manual.</summary>
internal static class Checkout
{
    public static string Folder { get; } = Find();

    private static string Find()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "NetSurv.slnx")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run from inside the checkout.");
        return folder.FullName;
    }
}
