using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>R's classes of dates and date-times.</summary>
internal static class RDates
{
    private const double SecondsPerDay = 86_400;

    /// <summary>The dates, or null if the value's class is not one of dates. The cells are rewritten.</summary>
    public static Column? ToColumn(string name, RObject value, double[] cells, ReadJob job)
    {
        if (value.Inherits("POSIXct"))
        {
            string? zone = value.TextsOf("tzone").FirstOrDefault();
            return StoredDates.OfInstants(name, cells, zone, job);
        }
        return EpochOf(value) is { } epoch ? new StoredDates(epoch, 1).ToColumn(name, cells, job) : null;
    }

    /// <summary>A ratetable's cut points in days since 1970. Those without a class count from 1960, as the class date does.</summary>
    public static double[] CutPoints(RNumbers cuts) => Array.ConvertAll(
        cuts.ToArray(), cut => cuts.Inherits("POSIXct") ? cut / SecondsPerDay : cut + (EpochOf(cuts) ?? StoredDates.Epoch1960));

    /// <summary>Whether it is a POSIXlt, a list with each row's year, month and day.</summary>
    public static bool HasCalendarParts(RObject value, long rows) =>
        value is RList parts && parts.Inherits("POSIXlt") && CalendarParts(parts).All(part => part?.Length == rows);

    /// <summary>Years count from 1900 and months from 0.</summary>
    public static void CopyCalendarParts(RList parts, double[] cells)
    {
        double[][] values = [.. CalendarParts(parts).Select(part => part!.ToArray())];
        for (int row = 0; row < cells.Length; row++)
        {
            var (year, month, day) = (values[0][row] + 1900, values[1][row] + 1, values[2][row]);
            cells[row] = double.IsNaN(year + month + day) ? double.NaN : DateText.Days((int)year, (int)month, (int)day);
        }
    }

    private static RNumbers?[] CalendarParts(RList parts)
    {
        string[] names = parts.Names();
        RNumbers? Part(string name) => names.Contains(name) ? parts[Array.IndexOf(names, name)] as RNumbers : null;
        return [Part("year"), Part("mon"), Part("mday")];
    }

    /// <summary>The day from which the class counts, in days since 1970. The class dates is chron's, and names its own.</summary>
    private static double? EpochOf(RObject value)
    {
        if (value.Inherits("date") || value.Inherits("rtabledate"))
            return StoredDates.Epoch1960;
        if (value.Inherits("dates") && value.NumbersOf("origin") is [var month, var day, var year])
            return DateText.Days((int)year, (int)month, (int)day);
        return value.Inherits("Date") || value.Inherits("POSIXlt") || value.Inherits("dates") ? 0 : null;
    }
}
