using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Reports.Charts;

/// <summary>Round values along an axis, as many as have room for their labels.</summary>
internal sealed class Ticks(Ruler ruler, bool horizontal, double leastWidth = 0)
{
    /// <summary>The early times that an axis which stretches them marks in days, the most wanted first.</summary>
    public static readonly Tick[] Days = [new(30 / 365.25, "30 d"), new(1 / 365.25, "1 d"), new(7 / 365.25, "7 d")];

    private static readonly double[][] Mantissas = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]];

    private readonly double low = ruler.Axis.Invert(ruler.Low), high = ruler.Axis.Invert(ruler.High);

    public List<Tick> Choose() => ruler.Axis switch
    {
        { Ticks: { } given } => Thin(given),
        { Kind: AxisKind.Date } => Calendar(),
        { Kind: AxisKind.Time, Scale: not AxisScale.Linear } when high > 4 * low => Stretched(),
        { Scale: AxisScale.Log } when high > 3 * low => Logarithmic(),
        _ => Even(),
    };

    /// <summary>Takes the ticks in order, each if it has room beside those before it.</summary>
    public List<Tick> Thin(IEnumerable<Tick> wanted)
    {
        List<Tick> taken = [];
        foreach (var tick in wanted.Where(tick => ruler.Shows(tick.Value)))
        {
            if (taken.TrueForAll(other => Apart(tick, other)))
                taken.Add(tick);
        }
        return [.. taken.OrderBy(tick => tick.Value)];
    }

    private static double Round(double mantissa, int exponent) =>
        exponent < 0 ? mantissa / Math.Pow(10, -exponent) : mantissa * Math.Pow(10, exponent);

    private static Tick Plain(double value) => new(value, Typesetting.Number(value));

    private bool Apart(Tick a, Tick b) => Math.Abs(ruler[a.Value] - ruler[b.Value])
        >= (horizontal ? Math.Max(leastWidth + 12, (Typesetting.Width(a.Label) + Typesetting.Width(b.Label)) / 2 + 6) : 22);

    private bool Fit(List<Tick> ticks) => ticks.Count <= 11 && ticks.Zip(ticks.Skip(1), Apart).All(apart => apart);

    private List<Tick> Even()
    {
        double least = Math.Max(
            (high - low) / Math.Clamp(ruler.Length / (horizontal ? 32 : 24), 2.5, 10), ruler.Axis.Kind == AxisKind.Whole ? 1 : 0);
        for (int exponent = (int)Math.Floor(Math.Log10(least)); ; exponent++)
        {
            foreach (int mantissa in ((int[])[1, 2, 5]).Where(mantissa => Round(mantissa, exponent) >= least * (1 - 1e-9)))
            {
                double step = Round(mantissa, exponent), first = Math.Ceiling(low / step - 1e-9);
                List<Tick> ticks =
                    [.. Enumerable.Range(0, (int)(high / step + 1e-9 - first + 1)).Select(i => Round((first + i) * mantissa, exponent))
                    .Select(value => new Tick(value, Label(value, exponent)))];
                if (Fit(ticks))
                    return ticks;
            }
        }
    }

    private string Label(double value, int exponent) => ruler.Axis.Kind == AxisKind.Whole
        ? Typesetting.Number(value).Replace(",", "")
        : Typesetting.Number(value, value == 0 ? 0 : Math.Max(0, -exponent));

    private List<Tick> Logarithmic()
    {
        int first = (int)Math.Floor(ruler.Low), decades = (int)Math.Ceiling(ruler.High) - first + 1;
        List<Tick> At(double[] mantissas, int every) => [.. Enumerable.Range(first, decades).Where(exponent => exponent % every == 0)
            .SelectMany(exponent => mantissas.Select(mantissa => Round(mantissa, exponent))).Where(ruler.Shows).Select(Plain)];

        return Mantissas.Select(mantissas => At(mantissas, 1)).Concat(Enumerable.Range(2, 999).Select(every => At([1], every))).First(Fit);
    }

    /// <summary>Zero, one year and the first 30 days come first, and then the roundest years.</summary>
    private List<Tick> Stretched()
    {
        int top = (int)Math.Floor(Math.Log10(high));
        var years = ((double[])[1, 5, 2, 3, 1.5])
            .SelectMany(mantissa => Enumerable.Range(0, 3).Select(down => Round(mantissa, top - down)))
            .Where(value => value >= Math.Min(0.5, high / 4) && (value < 1 || double.IsInteger(value)));
        return Thin([Plain(0), Plain(1), Days[0], .. years.Select(Plain), .. Days.Skip(ruler.Axis.Scale == AxisScale.Log ? 1 : 2)]);
    }

    private List<Tick> Calendar()
    {
        var (first, last) = (Dates.FromDays(low), Dates.FromDays(high));
        List<Tick> Every(int months) =>
            [.. Enumerable.Range(12 * first.Year, 12 * (last.Year - first.Year + 1)).Where(month => month % months == 0)
            .Select(month => new DateOnly(month / 12, month % 12 + 1, 1))
            .Select(date => new Tick(Dates.ToDays(date), date.ToString(months < 12 ? "yyyy-MM" : "yyyy", CultureInfo.InvariantCulture)))
            .Where(tick => ruler.Shows(tick.Value))];

        var ticks = ((int[])[1, 3, 6, 12, 24, 60, 120, 240, 600, 1200]).Select(Every).FirstOrDefault(Fit);
        return ticks is { Count: > 1 } ? ticks : Thin(((double[])[low, high]).Select(day => new Tick(day, Dates.Format(day))));
    }
}
