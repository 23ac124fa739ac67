using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using NetSurv.Data;
using static NetSurv.IO.ReadStatLibrary;

namespace NetSurv.IO;

/// <summary>Reads SAS and SPSS files through ReadStat, which calls back for bytes and with each variable, label and value.</summary>
internal sealed unsafe class ReadStatReader(ReadJob job, FileFormat format)
{
    private const int Continue = 0, Abort = 1, SkipVariable = 2;

    private readonly delegate* unmanaged[Cdecl]<Value, nint, int> isMissing =
        (delegate* unmanaged[Cdecl]<Value, nint, int>)Export("value_is_missing");
    private readonly delegate* unmanaged[Cdecl]<Value, double> number = (delegate* unmanaged[Cdecl]<Value, double>)Export("double_value");
    private readonly delegate* unmanaged[Cdecl]<Value, byte*> text = (delegate* unmanaged[Cdecl]<Value, byte*>)Export("string_value");
    private readonly delegate* unmanaged[Cdecl]<nint, int> indexOf = (delegate* unmanaged[Cdecl]<nint, int>)Export("variable_get_index");
    private readonly List<string> names = [];
    private readonly List<Variable?> variables = [];
    private readonly Dictionary<string, Dictionary<double, string>> labelSets = [];
    private ExceptionDispatchInfo? failure;
    private long position;
    private int declaredRows;
    private int rows;
    private int kept;

    public static Sheet Read(ReadJob job, FileFormat format) =>
        IsInstalled ? new ReadStatReader(job, format).ReadSheet() : throw NotInstalled(job.File.Name);

    public static InputException NotInstalled(string name) => new(
        Code.UnsupportedFile,
        $"To read {name}, install ReadStat ('sudo apt install libreadstat1' on Debian and Ubuntu, 'brew install readstat' on macOS), or " +
            "save it as CSV or .dta.");

    private Sheet ReadSheet()
    {
        int error = Parse();
        failure?.Throw();
        if (error != 0)
            throw FileFormats.Damaged(job.File, format == FileFormat.Spss ? "SPSS data" : "SAS data", Text(Call("error_message", error)));
        var source = new TableSource(job.File.Name) { ColumnNames = names };
        Column Typed(Variable variable)
        {
            double[] cells = [.. variable.Cells];
            variable.Cells.Clear();
            variable.Cells.TrimExcess();
            return variable.Texts is { } pool ? job.DeclaredText(variable.Name, cells, pool, source)
                : DatesOf(variable.Format) is { } dates ? dates.ToColumn(variable.Name, cells, job)
                : new(variable.Name, ColumnKind.Number, cells, labels: labelSets.GetValueOrDefault(variable.LabelSet));
        }

        return new(job, source, rows, [.. variables.OfType<Variable>().Select(Typed)]);
    }

    private int Parse()
    {
        var handle = GCHandle.Alloc(this);
        nint self = GCHandle.ToIntPtr(handle), parser = Call("parser_init"),
            encoding = Marshal.StringToCoTaskMemUTF8(job.Decoder.Named?.WebName);
        try
        {
            Call("set_io_ctx", parser, self);
            Call("set_open_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int>)&Succeed);
            Call("set_close_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int>)&Succeed);
            Call("set_update_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int>)&Succeed);
            Call("set_seek_handler", parser, (nint)(delegate* unmanaged[Cdecl]<long, int, nint, long>)&OnSeek);
            Call("set_read_handler", parser, (nint)(delegate* unmanaged[Cdecl]<byte*, nint, nint, nint>)&OnRead);
            Call("set_metadata_handler", parser, (nint)(delegate* unmanaged[Cdecl]<nint, nint, int>)&OnMetadata);
            Call("set_variable_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int, nint, nint, nint, int>)&OnVariable);
            Call("set_value_label_handler", parser, (nint)(delegate* unmanaged[Cdecl]<nint, Value, nint, nint, int>)&OnLabel);
            Call("set_value_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int, nint, Value, nint, int>)&OnValue);
            if (encoding != 0)
                Call("set_file_character_encoding", parser, encoding);
            string extension = format switch { FileFormat.Sas => "sas7bdat", FileFormat.SasTransport => "xport", _ => "sav" };
            return (int)Call($"parse_{extension}", parser, 0, self);
        }
        finally
        {
            Call("parser_free", parser);
            Marshal.FreeCoTaskMem(encoding);
            handle.Free();
        }
    }

    /// <summary>SPSS counts seconds from 1582-10-14. SAS counts days from 1960, or seconds where the format has a time.</summary>
    private StoredDates? DatesOf(string displayFormat)
    {
        string name = displayFormat.TrimEnd("0123456789.".ToCharArray()).ToUpperInvariant();
        if (format == FileFormat.Spss)
        {
            return name is "DATE" or "ADATE" or "EDATE" or "JDATE" or "SDATE" or "MOYR" or "QYR" or "WKYR" or "DATETIME" or "YMDHMS"
                ? new(-141_428, 86_400)
                : null;
        }

        bool Starts(params string[] prefixes) => prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));
        if (Starts("DATETIME", "DATEAMPM", "MDYAMPM", "NLDATM", "DTDATE", "EURDFDT", "E8601D", "B8601D", "IS8601D")
            && !name.EndsWith("8601DA", StringComparison.Ordinal))
        {
            return new(StoredDates.Epoch1960, 86_400);
        }

        return Starts("DATE", "DDMMYY", "MMDDYY", "YYMM", "MMYY", "MONYY", "YYMON", "YYQ", "WEEKDAT", "WORDDAT", "NLDATE", "EURDF",
            "JULIAN", "E8601DA", "B8601DA", "IS8601DA")
            ? new(StoredDates.Epoch1960, 1)
            : null;
    }

    private static ReadStatReader Of(nint context) => (ReadStatReader)GCHandle.FromIntPtr(context).Target!;

    private static string Text(nint utf8) => Marshal.PtrToStringUTF8(utf8) ?? "";

    /// <summary>No exception may cross native code, so it waits until the parser has returned.</summary>
    private int Guard(Func<int> callback, int failed = Abort)
    {
        try
        {
            return callback();
        }
        catch (Exception error)
        {
            failure ??= ExceptionDispatchInfo.Capture(error);
            return failed;
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Succeed() => 0;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static long OnSeek(long offset, int whence, nint context) => Of(context).Seek(offset, (SeekOrigin)whence);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static nint OnRead(byte* buffer, nint count, nint context) =>
        Of(context).Guard(() => Of(context).Fill(new(buffer, (int)count)), failed: -1);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnMetadata(nint metadata, nint context) => Of(context).Guard(() => Of(context).Begin(metadata));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnVariable(int index, nint variable, nint labelSet, nint context) =>
        Of(context).Guard(() => Of(context).AddVariable(index, variable, Text(labelSet)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnLabel(nint labelSet, Value value, nint label, nint context) =>
        Of(context).Guard(() => Of(context).AddLabel(Text(labelSet), value, Text(label)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnValue(int row, nint variable, Value value, nint context) =>
        Of(context).Guard(() => Of(context).AddValue(row, variable, value));

    private long Seek(long offset, SeekOrigin origin)
    {
        long target = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? position : job.File.Length);
        return target < 0 ? -1 : position = target;
    }

    private int Fill(Span<byte> buffer)
    {
        job.Run.Cancellation.ThrowIfCancellationRequested();
        int count = job.File.Read(position, buffer);
        position += count;
        return count;
    }

    private int Begin(nint metadata)
    {
        job.CheckWidth((int)Call("get_var_count", metadata));
        declaredRows = (int)Call("get_row_count", metadata);
        return Continue;
    }

    private int AddVariable(int index, nint variable, string labelSet)
    {
        string name = Text(Call("variable_get_name", variable));
        bool keep = job.Kept([name]).Length > 0, isText = (int)Call("variable_get_type_class", variable) == 0;
        names.Add(name);
        TextPool? texts = isText ? new(bytes => job.Decoder.DecodeUnmarked(bytes).Trim()) : null;
        variables.Add(keep ? new(name, Text(Call("variable_get_format", variable)), labelSet, texts) : null);
        job.CheckMemory(declaredRows, kept += keep ? 1 : 0);

        // The first variable's values count the rows, even if none is kept.
        return keep || index == 0 ? Continue : SkipVariable;
    }

    private int AddLabel(string labelSet, Value value, string label)
    {
        if (text(value) is null && number(value) is var code && double.IsFinite(code) && label.Length > 0)
            (CollectionsMarshal.GetValueRefOrAddDefault(labelSets, labelSet, out _) ??= [])[code] = label;
        return Continue;
    }

    private int AddValue(int row, nint variable, Value value)
    {
        if (row == rows && rows++ % 65_536 == 0)
        {
            job.CheckMemory(rows, kept);
            job.Run.Report(job.Stage, position, job.File.Length);
        }
        if (variables[indexOf(variable)] is { } column)
        {
            column.Cells.Add(isMissing(value, variable) != 0 ? double.NaN
                : column.Texts?.Add(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text(value)))
                ?? (number(value) is var cell && double.IsFinite(cell) ? cell : double.NaN));
        }
        return Continue;
    }

    private sealed record Variable(string Name, string Format, string LabelSet, TextPool? Texts)
    {
        public List<double> Cells { get; } = [];
    }
}
