using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Rows with the same covariates have the same integral over each whole panel. So a row that is followed from the start keeps only the
/// panel of its exit, and its pattern of covariates takes the earlier ones, each with the weight of all who pass it.
/// </summary>
/// <param name="Rows">The cohort's rows, with their entries moved up.</param>
/// <param name="Patterns">One row for each pattern, with a weight for each panel.</param>
/// <param name="ExitPanels">The panel of each row's exit.</param>
internal sealed record SharedPanels(MomentRows Rows, MomentRows Patterns, int[] ExitPanels)
{
    private const int LeastRowsInPattern = 4;

    /// <summary>Null where the patterns are too many for that to pay.</summary>
    public static SharedPanels? Of(MomentRows rows, TimePanels panels, RunContext run)
    {
        var groups = rows.Design.Patterns(Enumerable.Range(0, rows.Design.Raw.Length), withOffset: true);
        if (groups.Count * (long)LeastRowsInPattern > rows.Exits.Length)
            return null;

        double[][] weights = [.. Enumerable.Range(0, panels.Count).Select(_ => new double[groups.Count])];
        double[] entries = HugePages.Allocate<double>(rows.Entries.Length);
        int[] exitPanels = HugePages.Allocate<int>(entries.Length);
        bool Shares(int row) => rows.Entries[row] <= panels.Edges[0] && exitPanels[row] > 0;
        run.ForBlocks(entries.Length, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                exitPanels[row] = panels.PanelOf(rows.Exits[row]);
                entries[row] = Shares(row) ? panels.Edges[exitPanels[row]] : rows.Entries[row];
            }
        });
        for (int row = 0; row < entries.Length; row++)
        {
            if (Shares(row))
                weights[exitPanels[row] - 1][groups.Codes[row]] += rows.Weights?[row] ?? 1;
        }
        for (int panel = panels.Count - 2; panel >= 0; panel--)
            Lanes.AddScaled(weights[panel].AsSpan(), 1, weights[panel + 1]);

        int[] firsts = [.. Enumerable.Range(0, groups.Count).Select(pattern => groups[pattern][0])];
        double[] All(double point) => [.. Enumerable.Repeat(point, groups.Count)];
        var patterns = new MomentRows(rows.Design.Take(firsts, run), All(panels.Edges[0]), All(panels.Edges[^2]), [], null, [], [])
        {
            PanelWeights = weights,
        };
        return new(rows with { Entries = entries }, patterns, exitPanels);
    }
}
