namespace NetSurv.Nonparametric;

/// <summary>
/// Points out confidence intervals that run from about 0 to about 1. The log(-log) scale gives them where survival is just below 1 for
/// its standard error, as net survival is while the deaths are about those expected. They are kept, since they are Stata's.
/// </summary>
internal static class UninformativeIntervals
{
    private const double NearZero = 0.05, NearOne = 0.95;

    /// <summary>It is a warning at a time that was asked for, and at the last estimate of a group.</summary>
    public static IEnumerable<Note> Notes(IEnumerable<CurveRow[]> curves, bool timesWereGiven)
    {
        IEnumerable<Point> Points(CurveRow[] curve) =>
            curve.Where(row => row.Estimate is not null).Select(row => new Point(row.Group, row.Time, row.Lower, row.Upper));

        return Notes("The confidence interval", curves.Select(Points), timesWereGiven);
    }

    /// <summary>It is a warning at the last estimate of a group. Earlier breaks are only steps on the way there.</summary>
    public static IEnumerable<Note> Notes(IEnumerable<LifeTableRow[]> tables)
    {
        IEnumerable<Note> About(string estimate, Func<LifeTableRow, Proportion?> pick)
        {
            IEnumerable<Point> Points(LifeTableRow[] table) =>
                from row in table
                let value = pick(row)
                where value is not null
                select new Point(row.Group, row.End, value?.Lower, value?.Upper);

            return Notes($"The confidence interval of {estimate}", tables.Select(Points), everyTimeMatters: false);
        }

        return
        [
            .. About("relative survival", row => row.Ederer2),
            .. About("net survival", row => row.PoharPerme),
            .. About("the crude probability of death from the disease", row => row.CrudeDisease),
        ];
    }

    private static IEnumerable<Note> Notes(string subject, IEnumerable<IEnumerable<Point>> groups, bool everyTimeMatters)
    {
        Point[][] curves = [.. groups.Select(points => points.ToArray())];
        Point[] found = [.. curves.SelectMany(curve => curve).Where(point => point.SaysNothing)];
        if (found.Length == 0)
            return [];

        var atEnd = curves.SelectMany(curve => curve.TakeLast(1)).FirstOrDefault(point => point.SaysNothing);
        var shown = atEnd ?? found[0];
        string group = shown.Group.Label.Length > 0 ? $" in {shown.Group.Label}" : "";
        string others = found.Length > 1 ? $" (and in {Words.Count(found.Length - 1, "other row")})" : "";
        string text =
            $"{subject} runs from about 0 to about 1 at {Words.Years(shown.Time)}{group}{others}, so it says nothing. " +
            "The log(-log) scale does that where survival is just below 1, or a probability of death just above 0. " +
            "Use the standard error there.";
        bool matters = everyTimeMatters || atEnd is not null;
        return [matters ? Note.Warning(Code.UninformativeInterval, text) : Note.Of(Code.UninformativeInterval, text)];
    }

    private sealed record Point(CohortGroup Group, double Time, double? Lower, double? Upper)
    {
        public bool SaysNothing => Lower is >= 0 and < NearZero && Upper is > NearOne and <= 1;
    }
}
