using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>How a format counts time: in so many units a day, from an epoch given in days since 1970.</summary>
internal readonly record struct StoredDates(double Epoch, double UnitsPerDay)
{
    /// <summary>1960-01-01, where Stata and SAS start.</summary>
    public const int Epoch1960 = -3653;

    private const double SecondsPerDay = 86_400;

    public static string TimeDropped(string column) => $"Column {Mention.Column(column)} has times of day; only the dates are used.";

    /// <summary>
    /// The dates that clocks in a time zone show, from seconds since 1970 in UTC. Midnight in Oslo is still the day before in UTC.
    /// Without a zone, the computer's own is used, as R does.
    /// </summary>
    public static Column OfInstants(string name, double[] seconds, string? zoneName, ReadJob job)
    {
        if (zoneName is not ("UTC" or "GMT"))
        {
            var zone = FindZone(name, zoneName, job);
            foreach (ref double instant in seconds.AsSpan())
                instant = OnClocks(instant, zone);
        }
        return new StoredDates(0, SecondsPerDay).ToColumn(name, seconds, job);
    }

    /// <summary>Rewrites the values as whole days since 1970.</summary>
    public Column ToColumn(string name, double[] values, ReadJob job)
    {
        bool hasTime = false;
        foreach (ref double value in values.AsSpan())
        {
            double days = value / UnitsPerDay;
            hasTime |= days > Math.Floor(days);
            value = Math.Floor(days) + Epoch;
        }
        if (hasTime)
            job.Note(TimeDropped(name));
        return new(name, ColumnKind.Date, values);
    }

    private static TimeZoneInfo FindZone(string column, string? zoneName, ReadJob job)
    {
        if (!string.IsNullOrEmpty(zoneName) && TimeZoneInfo.TryFindSystemTimeZoneById(zoneName, out var zone))
            return zone;
        bool isUnknown = !string.IsNullOrEmpty(zoneName);
        string fault = isUnknown ? $"has times in the zone {zoneName}, which this computer does not know" : "has times without a zone";
        string assumption = $"Its dates are those of this computer's zone, {TimeZoneInfo.Local.Id}.";
        job.Note($"Column {Mention.Column(column)} {fault}. {assumption}", isWarning: isUnknown);
        return TimeZoneInfo.Local;
    }

    private static double OnClocks(double instant, TimeZoneInfo zone)
    {
        if (!Dates.IsValid(instant / SecondsPerDay))
            return instant;
        var offset = zone.GetUtcOffset(DateTime.UnixEpoch.AddSeconds(Math.Floor(instant)));
        double local = instant + offset.TotalSeconds;

        // Before standard time, offsets had odd minutes and seconds. The runtime drops the seconds, which would move midnight.
        double midnight = Math.Round(local / SecondsPerDay) * SecondsPerDay;
        return offset.Minutes % 15 != 0 && Math.Abs(local - midnight) < 60 ? midnight : local;
    }
}
