using System.Globalization;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>The three parts of a date in the order written, with their numbers of digits; 0 digits marks a month's name.</summary>
internal sealed record DateParts(int[] Values, int[] Digits, bool HasTime)
{
    /// <summary>The orders in which the parts could stand, before their values are looked at.</summary>
    public string[] Orders => Digits switch
    {
        [4, _, _] => ["ymd"],
        [0, _, _] => ["mdy"],
        [_, 0, 4] => ["dmy"],
        [_, 0, _] => ["dmy", "ymd"],
        [_, _, 4] => ["dmy", "mdy"],
        _ => ["dmy", "mdy", "ymd"],
    };

    public bool HasShortYear => !Digits.Contains(4);

    /// <summary>Days since 1970, or NaN if there is no such day.</summary>
    public double Days(string order, int century) => InOrder(order, century) is { IsWhole: true } date ? date.Middle : double.NaN;

    /// <summary>The year, month and day, where the parts stand in this order.</summary>
    public PartialDate InOrder(string order, int century)
    {
        int Part(char letter) => Values[order.IndexOf(letter, StringComparison.Ordinal)];
        return new(Part('y') + (HasShortYear ? 100 * century : 0), Part('m'), Part('d'));
    }
}

/// <summary>Dates written as text, and the --date-format that settles their order.</summary>
internal sealed class DateText
{
    private static readonly string[] Months =
        ["JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"];

    /// <summary>Takes the order from the letters, so dd/MM/yyyy and %d.%m.%Y are dmy too.</summary>
    public DateText(string? format)
    {
        if (format is null)
            return;
        Order = string.Concat(format.ToLowerInvariant().Where(char.IsLetter).Distinct());
        string digits = string.Concat(format.Where(char.IsAsciiDigit));
        if (Order is not ("dmy" or "mdy" or "ymd") || digits is not ("" or "18" or "19" or "20"))
        {
            throw new InputException(
                Code.InvalidOption,
                $"⟦DateFormat⟧ cannot be '{format}'. Give dmy, mdy or ymd; for two-digit years add the century, as in dm20y.");
        }

        Century = digits is "" ? null : int.Parse(digits, CultureInfo.InvariantCulture);
    }

    public string? Order { get; }

    public int? Century { get; }

    public bool WasUsed { get; set; }

    public static double Days(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? Dates.ToDays(new(year, month, day))
            : double.NaN;

    /// <summary>2005-03-22, 22/03/2005, 22.03.2005, 22mar2005 or March 22, 2005, with or without a time; null for anything else.</summary>
    public static DateParts? Split(ReadOnlySpan<char> text)
    {
        if (text.Length is < 6 or > 48)
            return null;
        int[] values = new int[3], digits = new int[3];
        for (int part = 0; part < 3; part++)
        {
            int length = Run(text, char.IsAsciiDigit);
            if (length is 1 or 2 or 4)
            {
                values[part] = int.Parse(text[..length], CultureInfo.InvariantCulture);
                digits[part] = length;
            }
            else
            {
                // Only the name of a month may stand in place of a number, and it never comes last.
                if (length > 0 || part == 2)
                    return null;
                length = Run(text, char.IsAsciiLetter);
                values[part] = Month(text[..length]);
                if (values[part] == 0)
                    return null;
            }
            text = text[length..];
            if (part < 2)
                text = text.TrimStart("-/., ");
        }
        bool shaped = digits is [4, < 4, < 4] or [1 or 2, < 4, 2 or 4] or [0, 1 or 2, 2 or 4];
        if (!shaped || text is "" or ".")
            return shaped ? new(values, digits, false) : null;

        // A time of day follows, perhaps with a zone.
        var time = text[1..].TrimStart(' ');
        if (text[0] is not (' ' or 'T' or ':') || time.IndexOf(':') is not (1 or 2) || !char.IsAsciiDigit(time[0]))
            return null;
        var clock = time[..Run(time, letter => letter is (>= '0' and <= '9') or ':' or '.')];
        return new(values, digits, clock.ContainsAnyInRange('1', '9'));
    }

    private static int Run(ReadOnlySpan<char> text, Func<char, bool> belongs)
    {
        int length = 0;
        while (length < text.Length && belongs(text[length]))
            length++;
        return length;
    }

    private static int Month(ReadOnlySpan<char> name)
    {
        for (int month = 0; name.Length >= 3 && month < Months.Length; month++)
        {
            if (Months[month].AsSpan().StartsWith(name, StringComparison.OrdinalIgnoreCase))
                return month + 1;
        }
        return 0;
    }
}
