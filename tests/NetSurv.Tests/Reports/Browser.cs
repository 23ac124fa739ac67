using Microsoft.Playwright;

namespace NetSurv.Tests.Reports;

/// <summary>The machine's own Chromium, headless and offline. Tests skip where there is none.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IPlaywright playwright;
    private IBrowser browser;

    /// <summary>What the last page opened has logged, thrown or asked for, besides its own file.</summary>
    public List<string> Complaints { get; } = [];

    public async Task<IPage> Open(string path, int width = 1000)
    {
        string chromium = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(
            chromium is null, "There is no chromium on PATH. Install Debian's package chromium to test the report in a browser.");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = chromium,
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
        });

        string address = new Uri(path).AbsoluteUri;
        var page = await browser.NewPageAsync(new() { Offline = true, ViewportSize = new() { Width = width, Height = 800 } });
        Complaints.Clear();
        page.Console += (_, message) => Complaints.Add($"console: {message.Text}");
        page.PageError += (_, error) => Complaints.Add($"error: {error}");
        page.Request += (_, request) => Complaints.AddRange(request.Url == address ? [] : [$"request: {request.Url}"]);
        await page.GotoAsync(address);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}
