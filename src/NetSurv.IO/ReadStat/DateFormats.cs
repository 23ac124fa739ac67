using System.Text.RegularExpressions;

namespace NetSurv.IO;

/// <summary>SAS and SPSS store a date as a number, and tell that it is one only by the format in which it is shown.</summary>
internal static partial class DateFormats
{
    private const double SecondsPerDay = 86_400;

    /// <summary>1582-10-14, in days since 1970.</summary>
    private const int SpssEpoch = -141_428;

    /// <summary>Codes for groups stay below this, and a column of dates does not: it is September 1962.</summary>
    private const double LargestCode = 1000;

    public static StoredDates? OfSpss(string format) => SpssDates().IsMatch(NameOf(format)) ? new(SpssEpoch, SecondsPerDay) : null;

    /// <summary>Days or seconds from 1960. A user's own format, such as DATEGRP, may be for dates or for codes.</summary>
    public static StoredDates? OfSas(string format, double[] values)
    {
        string name = NameOf(format);
        if (SasDateTimes().IsMatch(name))
            return new(StoredDates.Epoch1960, SecondsPerDay);
        bool isOwnDateFormat = name.StartsWith("DATE", StringComparison.Ordinal) && values.Any(value => Math.Abs(value) > LargestCode);
        return SasDates().IsMatch(name) || isOwnDateFormat ? new(StoredDates.Epoch1960, 1) : null;
    }

    /// <summary>Without the width and decimals.</summary>
    private static string NameOf(string format) => format.TrimEnd("0123456789.".ToCharArray()).ToUpperInvariant();

    [GeneratedRegex("^([AEJS]?DATE|MOYR|QYR|WKYR|DATETIME|YMDHMS)$")]
    private static partial Regex SpssDates();

    /// <summary>A last letter may name the separator, and three first letters a language, as in DEUDFDD.</summary>
    [GeneratedRegex("^(DATE|DAY|DOWNAME|JULDAY|JULIAN|PDJUL[GI]|MONNAME|MONTH|MONYY|QTRR?|YEAR|YYMON|WEEKDAY|(WEEK|WORD)DAT[EX]"
        + "|(YY)?WEEK[UVW]|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPSZ]?|(E|B|IS)8601DA|NLDATE[A-Z]*"
        + "|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)|MINGUO|NENGO|JNENGOW?|HDATE|HEBDATE|JDATE(MDW|MON|QRW|QTR|SEM|SMW|WK|YDW|YM|YMD|YMW))$")]
    private static partial Regex SasDates();

    [GeneratedRegex("^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WEEKV|WKDATX|YEAR|YYQC)|(E|B|IS)8601(D[NTXZ]|LX)|NLDATM[A-Z]*"
        + "|[A-Z]{3}DFDT|JNENGOTW?|JDATEYTW?)$")]
    private static partial Regex SasDateTimes();
}
