using System.Text;

namespace NetSurv.IO;

/// <summary>Sound files of kinds that cannot be read. Each is named for what it is, with the way to a file that can.</summary>
internal static class ForeignFormats
{
    private const string FromSpreadsheet = "Open it in a spreadsheet program, and save it as .xlsx or .csv.";
    private const string AsCsv = "Export the table as CSV.";
    private const string Unpack = "Unpack it first.";

    public static void Refuse(string name, ReadOnlySpan<byte> head)
    {
        if (Identify(Encoding.Latin1.GetString(head)) is { } foreign)
            throw new InputException(Code.UnsupportedFile, $"{name} is {foreign.Kind}, which cannot be read. {foreign.Remedy}");
    }

    private static (string Kind, string Remedy)? Identify(string head)
    {
        // Without any byte-order mark and leading space.
        string text = head.TrimStart('\u00ef', '\u00bb', '\u00bf', ' ', '\r', '\n', '\t');
        bool Starts(string signature) => head.StartsWith(signature, StringComparison.Ordinal);
        bool HasAt(int offset, string signature) => head.Length > offset && head[offset..].StartsWith(signature, StringComparison.Ordinal);
        bool HasTag(string tag) => text.StartsWith('<') && text.Contains(tag, StringComparison.OrdinalIgnoreCase);

        return head switch
        {
            _ when Starts("ARROW1\0") || Starts("FEA1\0") => ("an Arrow (Feather) file", "Save it as Parquet or CSV."),
            _ when Starts("PARE") && head.Contains('\0') => ("an encrypted Parquet file", "Save a copy without encryption."),
            _ when Starts("SQLite format 3") => ("an SQLite database", AsCsv),
            _ when HasAt(4, "Standard Jet DB") || HasAt(4, "Standard ACE DB") => ("an Access database", AsCsv),
            _ when Starts("\u0089HDF") => ("an HDF5 file", AsCsv),
            _ when Starts("%PDF-") => ("a PDF document", "Get the table as a workbook or CSV."),
            _ when Starts("**COMPRESSED**") => ("a SAS CPORT file", "In SAS, restore it with PROC CIMPORT, and use the .sas7bdat file."),
            _ when HasAt(12, "\u00c2\u00ea\u0081\u0063") => ("a SAS format catalogue", "Name the .sas7bdat file instead."),
            _ when HasAt(8, "ENCRYPTEDSAV") => ("an SPSS file with a password", "Save a copy without one."),
            _ when Starts("7z\u00bc\u00af") || Starts("Rar!\u001a") || HasAt(257, "ustar") => ("an archive of files", Unpack),
            _ when HasTag("Excel.Sheet") || HasTag(":office:spreadsheet") => ("an Excel 2003 XML spreadsheet", FromSpreadsheet),
            _ when HasTag("<html") || HasTag("<table") || HasTag("<!doctype html") => ("a web page", FromSpreadsheet),
            _ when HasTag("<?xml") => ("an XML file", AsCsv),
            _ when text.StartsWith("CHARSET=\"", StringComparison.Ordinal) || Starts("AXIS-VERSION=") => ("a PC-Axis (.px) file", AsCsv),
            _ when string.Concat(text.Where(letter => letter > ' ').Take(3)) is ['{', '"', _] or ['[', '{', '"'] => ("a JSON file", AsCsv),
            _ => null,
        };
    }
}
