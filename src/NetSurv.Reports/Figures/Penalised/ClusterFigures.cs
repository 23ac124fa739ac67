using NetSurv.Models;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws each cluster's own effect in rising order: by name where they are few, and else as a caterpillar plot.</summary>
internal sealed class ClusterFigures(Model model, double level)
{
    private const int MostNamed = 40;
    private const int MostDrawn = 300;
    private const string Reading =
        "Each marker is one cluster against a typical one. Small clusters are shrunk towards the line, and the order of clusters whose " +
        "confidence intervals overlap is largely due to chance.";

    private readonly string? ratioName = model.Description.RatioName;
    private readonly List<Note> notes = [];

    private Axis ValueAxis => ratioName is null
        ? new("Effect on the linear predictor")
        : Axis.Ratio(Words.Capitalised(ratioName)) with { TrimsSpikes = false };

    private double NoEffect => Shown(0);

    public Figure DrawAll()
    {
        SmoothSummary[] effects = [.. model.Smooths.Where(term => term.IsRandomEffect)];
        InputException.RefuseIf(effects.Length == 0, Code.NothingToDraw, "The model has no re() term, so it has no clusters to draw.");
        return Draw(effects);
    }

    public Figure Draw(params SmoothSummary[] effects)
    {
        IDrawing drawing = effects.Sum(effect => effect.Coefficients) <= MostNamed
            ? new Forest(ValueAxis, [.. effects.SelectMany(NamedRows)], level) { Reference = NoEffect }
            : new Chart([.. effects.Select(Caterpillar)]) { Level = level, Columns = 1 };
        return new(drawing, $"The clusters of {Words.List(effects.Select(effect => effect.Term))}", Reading, notes);
    }

    private static string TitleOf(SmoothSummary effect) => $"{effect.Term}, standard deviation {Typesetting.Estimate(effect.Sd!.Value)}";

    private ClusterEffect[] Rising(SmoothSummary effect) =>
        [.. ModelEffects.Clusters(model, effect.Term, level).Rows.OrderBy(cluster => cluster.Estimate)];

    private IEnumerable<ForestRow> NamedRows(SmoothSummary effect) =>
        Rising(effect).Select(cluster => new ForestRow(TitleOf(effect), cluster.Label, [PointOf(cluster, 0)]));

    private Panel Caterpillar(SmoothSummary effect)
    {
        var clusters = Rising(effect);
        int count = Math.Min(clusters.Length, MostDrawn);
        if (count < clusters.Length)
        {
            notes.Add(Note.Of(
                Code.Figure,
                $"The figure shows {MostDrawn} of the {Words.Count(clusters.Length)} clusters of {effect.Term}, at even steps from the " +
                    "lowest to the highest."));
        }
        var ranks = Enumerable.Range(0, count).Select(i => (int)Math.Round(i * (clusters.Length - 1.0) / (count - 1)));
        var points = ranks.Select(rank => PointOf(clusters[rank], rank + 1))
            .ToLookup(point => point.Lower > NoEffect || point.Upper < NoEffect);

        double size = Math.Clamp(200.0 / count, 1.2, Series.UsualMarkerRadius);
        Series Of(bool differs, Pen pen, string verb) =>
            new(Mark.Dots, [.. points[differs]], pen, $"Interval {verb} {Words.Exact(NoEffect)}") { MarkerRadius = size };
        Series[] series = [Of(false, Pen.Of(0), "includes"), Of(true, Pen.Of(1), "excludes")];
        return new(new("Rank of the cluster") { Kind = AxisKind.Whole }, ValueAxis, [.. series.Where(one => one.Points.Count > 0)])
        {
            Title = TitleOf(effect),
            References = [NoEffect],
        };
    }

    private Point PointOf(ClusterEffect cluster, int rank) =>
        new(rank, Shown(cluster.Estimate), Shown(cluster.Lower), Shown(cluster.Upper));

    private double Shown(double effect) => ratioName is null ? effect : Math.Exp(effect);
}
