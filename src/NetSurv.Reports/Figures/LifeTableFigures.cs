using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a life table. Its cumulative estimates stand at the ends of the intervals.</summary>
internal sealed class LifeTableFigures(LifeTable table)
{
    private const int MostDots = 25;

    private readonly LifeTableRow[][] groups = [.. table.Rows.Chunk(table.Rows.Count / table.Groups.Count)];
    private readonly Keys keys = Keys.Of(table);
    private readonly bool hasPopulation = table.Account.ExpectedDeaths is not null;

    private Mark Mark => groups[0].Length <= MostDots ? Mark.JoinedDots : Mark.Line;

    private double Level => table.Options.Level;

    public Figure Draw(LifeTableFigure? wanted)
    {
        var kind = wanted ?? (hasPopulation ? LifeTableFigure.Components : LifeTableFigure.Observed);
        InputException.RefuseIf(
            !hasPopulation && kind is not (LifeTableFigure.Observed or LifeTableFigure.Hazard),
            Code.MissingOption,
            "This ⟦Kind⟧ needs a life table of the population. Give ⟦Population⟧, or draw ⟦Kind=observed⟧ or hazard.");
        return kind switch
        {
            LifeTableFigure.Components => Layouts.Components(
                keys,
                group => new(Curve(group, row => row.Observed), Expected(group), Curve(group, row => row.Ederer2), AtRisk(group)),
                Mark, Titled("Relative survival (Ederer II)"), Level, []),
            LifeTableFigure.Observed => Survival("Observed survival", row => row.Observed),
            LifeTableFigure.Relative => Survival("Relative survival (Ederer II)", row => row.Ederer2),
            LifeTableFigure.Net => Survival("Net survival (Pohar Perme)", row => row.PoharPerme),
            LifeTableFigure.Hazard => Hazard(),
            _ => StackedFigure.Draw(keys, group => (Curve(group, row => row.CrudeDisease, 0), Curve(group, row => row.CrudeOther, 0)), []),
        };
    }

    /// <summary>A level for each interval, in deaths per 1,000 person-years. The levels are not joined.</summary>
    public Series Rates(int group)
    {
        List<Point> points = [];
        foreach (var row in groups[group].Where(row => row.PersonYears > 0))
        {
            var (rate, lower, upper) = row.ExcessRate(Normal.CriticalValue(Level));
            var level = new Point(row.Start, rate, lower, upper).Times(1000);
            points.AddRange(level, level with { X = row.End }, new(row.End, double.NaN));
        }
        return new(Mark.Line, points, Pen.Of(0));
    }

    private Figure Hazard()
    {
        InputException.RefuseIf(
            table.Options.Standardise is not null, Code.ConflictingOptions,
            "⟦Kind=hazard⟧ shows rates that are not standardised. Leave out ⟦Standardise⟧.");
        var (x, y) = (TimeGrid.ForRates(groups[0][0].Start, groups[0][^1].End), Layouts.RateAxis(hasPopulation));
        return new(
            Layouts.Panels(keys, group => new(x, y, [Rates(group)]), Level, columns: 2),
            $"{(hasPopulation ? "Excess death" : "Death")} rate in each interval",
            $"Each step is the death rate in one interval{(hasPopulation ? ", beyond those expected in the population" : "")}.");
    }

    private Figure Survival(string name, Func<LifeTableRow, Proportion?> pick) => Layouts.Overlaid(
        new(Axis.Time(), Axis.Probability(Titled(name)), []) { AtRisk = Layouts.AtRisk(keys, AtRisk) },
        keys,
        group => new(Mark, Curve(group, pick), Pen.Frame),
        Level,
        Titled(name),
        "The higher a curve, the more patients survive.",
        []);

    private string Titled(string name) => name + GroupedCohort.StandardTitle(table.Options);

    private Point[] Curve(int group, Func<LifeTableRow, Proportion?> pick, double start = 1) =>
        FromStart(group, start, row => Point.Of(row.End, pick(row)?.Estimate, pick(row)?.Lower, pick(row)?.Upper));

    private Point[] Expected(int group) => FromStart(group, 1, row => Point.Of(row.End, row.ExpectedEderer2));

    /// <summary>From the start of the first interval that has anyone at risk.</summary>
    private Point[] FromStart(int group, double value, Func<LifeTableRow, Point> end) =>
        groups[group].SkipWhile(row => row.AtRisk == 0).ToArray() is [var first, ..] rows
            ? [new(first.Start, value, value, value), .. rows.Select(end)]
            : [];

    private Point[] AtRisk(int group)
    {
        var last = groups[group][^1];
        return [.. groups[group].Select(row => new Point(row.Start, row.AtRisk)), new(last.End, last.AtRisk - last.Deaths - last.Censored)];
    }
}
