namespace NetSurv.Data;

/// <summary>One of the orders in which a number of up to eight digits can spell a date, as 20020215 and 15022002 do.</summary>
/// <param name="Order">Such as ymd.</param>
/// <param name="Pattern">Such as yyyymmdd.</param>
internal sealed record DateDigits(string Order, string Pattern)
{
    /// <summary>A smaller number is a year or a count of days, though with zeros before it it would spell a partial date.</summary>
    private const double Least = 1_00_0000;

    private const int SampleSize = 1000;

    public static DateDigits YearFirst { get; } = new("ymd", "yyyymmdd");

    public static IReadOnlyList<DateDigits> All { get; } = [YearFirst, new("dmy", "ddmmyyyy"), new("mdy", "mmddyyyy")];

    /// <summary>Null if the number has a fraction or more than eight digits.</summary>
    public PartialDate? Read(double value)
    {
        if (value is not (>= 0 and <= 9999_99_99) || !double.IsInteger(value))
            return null;
        var (front, back) = Math.DivRem((int)value, 10_000);
        return Order switch
        {
            "ymd" => new(front, back / 100, back % 100),
            "dmy" => new(back, front % 100, front / 100),
            _ => new(back, front / 100, front % 100),
        };
    }

    /// <summary>Whether most of these numbers spell dates, whole or partial. It looks at a sample of them.</summary>
    public bool Spells(double[] values)
    {
        var sample = values.Where(value => !double.IsNaN(value)).Take(SampleSize);
        var known = sample.Where(value => Read(value) is not { IsUnknownAltogether: true }).ToList();
        return known.Count(value => value >= Least && Read(value) is { IsLikely: true }) > 0.8 * known.Count;
    }
}
