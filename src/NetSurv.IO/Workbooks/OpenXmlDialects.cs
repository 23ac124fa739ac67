using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace NetSurv.IO;

/// <summary>
/// ExcelDataReader knows .xlsx only as Excel usually writes it. It finds no sheets in the strict form, which has other namespaces.
/// It takes a truth value only as 1, so LibreOffice's date1904="true" would make every date four years early.
/// </summary>
internal static partial class OpenXmlDialects
{
    private const string Strict = "http://purl.oclc.org/ooxml/";
    private const string Usual = "http://schemas.openxmlformats.org/";

    /// <summary>A copy of the workbook that the library reads rightly, or null if it needs none.</summary>
    public static MemoryStream? InCommonForm(ZipArchive archive, ReadJob job)
    {
        var main = archive.Entries.FirstOrDefault(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase));
        string settings = main is null ? "" : TextOf(main);
        if (Respelt(settings) == settings)
            return null;

        var copy = new MemoryStream();
        using (var rewritten = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in archive.Entries.Where(entry => Path.GetExtension(entry.Name).ToUpperInvariant() is ".XML" or ".RELS"))
            {
                job.Run.Cancellation.ThrowIfCancellationRequested();
                using var source = entry.Open();
                using var target = rewritten.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                bool isSmall = entry == main || entry.Name.EndsWith(".rels", StringComparison.OrdinalIgnoreCase);
                CopyRespelt(source, target, isSmall ? (int)Math.Min(entry.Length, Limits.LineBytes) : 1 << 14);
            }
        }
        copy.Position = 0;
        return copy;
    }

    /// <summary>A sheet names its namespaces at its start, so the rest is copied as it is. Latin-1 keeps every byte.</summary>
    private static void CopyRespelt(Stream source, Stream target, int startLength)
    {
        var start = new byte[startLength];
        int length = source.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        target.Write(Encoding.Latin1.GetBytes(Respelt(Encoding.Latin1.GetString(start, 0, length))));
        source.CopyTo(target);
    }

    private static string TextOf(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    private static string Respelt(string xml) => Dates1904().Replace(xml, "date1904=\"1\"")
        .Replace(Strict + "spreadsheetml/main", Usual + "spreadsheetml/2006/main", StringComparison.Ordinal)
        .Replace(Strict + "officeDocument/relationships", Usual + "officeDocument/2006/relationships", StringComparison.Ordinal);

    [GeneratedRegex("""date1904\s*=\s*["']\s*(true|on)\s*["']""", RegexOptions.IgnoreCase)]
    private static partial Regex Dates1904();
}
