using System.Diagnostics;

namespace NetSurv.Cli.Frame;

/// <summary>One line that redraws itself on a terminal; in a log, a line now and then. Short runs show nothing.</summary>
internal sealed class ProgressBar(Terminal terminal) : IProgress<ProgressReport>, IDisposable
{
    private const int Width = 24;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private double nextDraw = terminal.ShowsProgress ? 0.5 : 10;
    private int drawn;

    public void Report(ProgressReport value)
    {
        lock (gate)
        {
            if (clock.Elapsed.TotalSeconds < nextDraw)
                return;
            nextDraw = clock.Elapsed.TotalSeconds + (terminal.ShowsProgress ? 0.1 : 10);
            double share = Math.Clamp((double)value.Done / Math.Max(1, value.Total ?? 1), 0, 1);
            string line = value.Total is null
                ? $"{value.Stage} {Words.Count(value.Done)}"
                : $"{value.Stage} [{new string('#', (int)(share * Width)),-Width}] {(int)(100 * share)}%";
            if (!terminal.ShowsProgress)
            {
                terminal.Say(line);
                return;
            }
            terminal.Messages.Write("\r" + string.Concat(line.Where(c => !char.IsControl(c))).PadRight(drawn));
            drawn = Math.Max(drawn, line.Length);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            nextDraw = double.PositiveInfinity;
            if (drawn > 0)
                terminal.Messages.Write($"\r{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }
}
