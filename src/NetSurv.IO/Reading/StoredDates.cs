using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>How a format counts time: in so many units a day, from an epoch given in days since 1970.</summary>
internal readonly record struct StoredDates(double Epoch, double UnitsPerDay)
{
    /// <summary>1960-01-01, where Stata and SAS start.</summary>
    public const int Epoch1960 = -3653;

    public static string TimeDropped(string column) => $"Column {Mention.Column(column)} has times of day; only the dates are used.";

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
}
