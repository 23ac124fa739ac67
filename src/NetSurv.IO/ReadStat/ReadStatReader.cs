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

    private readonly ReadStatValues values = new();
    private readonly delegate* unmanaged[Cdecl]<nint, int> indexOf = (delegate* unmanaged[Cdecl]<nint, int>)Export("variable_get_index");
    private readonly List<string> names = [];
    private readonly List<Variable?> variables = [];
    private readonly Dictionary<string, Dictionary<double, string>> labelSets = [];
    private readonly Dictionary<string, Dictionary<string, string>> textLabelSets = [];
    private ExceptionDispatchInfo? failure;
    private long position;
    private int declaredRows;
    private int rows;
    private int kept;

    private bool IsSpss => format is FileFormat.Spss or FileFormat.SpssPortable;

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
            throw FileFormats.Damaged(job.File, IsSpss ? "SPSS data" : "SAS data", Text(Call("error_message", error)));
        var source = new TableSource(job.File.Name) { ColumnNames = names };
        var columns = variables.OfType<Variable>().Select(variable => Typed(variable, source).WithLabel(variable.Label));
        return new(job, source, rows, [.. columns]);
    }

    private Column Typed(Variable variable, TableSource source)
    {
        double[] cells = [.. variable.Cells];
        variable.Cells.Clear();
        variable.Cells.TrimExcess();
        if (variable.Texts is { } pool)
        {
            var texts = job.DeclaredText(variable.Name, cells, pool, source);
            return TextLabels.Apply(texts, textLabelSets.GetValueOrDefault(variable.LabelSet), job);
        }
        var dates = IsSpss ? DateFormats.OfSpss(variable.Format) : DateFormats.OfSas(variable.Format, cells);
        if (dates is not null)
            return dates.Value.ToColumn(variable.Name, cells, job);
        if (format == FileFormat.Sas && variable.Width is >= 3 and < sizeof(double))
            cells = Array.ConvertAll(cells, cell => ShortFloat.Meant(cell, variable.Width));
        return new(variable.Name, ColumnKind.Number, cells, labels: labelSets.GetValueOrDefault(variable.LabelSet));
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
            SetValueHandlers(parser);
            if (encoding != 0)
                Call("set_file_character_encoding", parser, encoding);
            string extension = format switch
            {
                FileFormat.Sas => "sas7bdat",
                FileFormat.SasTransport => "xport",
                FileFormat.SpssPortable => "por",
                _ => "sav",
            };
            return (int)Call($"parse_{extension}", parser, 0, self);
        }
        finally
        {
            Call("parser_free", parser);
            Marshal.FreeCoTaskMem(encoding);
            handle.Free();
        }
    }

    private static void SetValueHandlers(nint parser)
    {
        if (ReadStatValues.HaveMicrosoftLayout)
        {
            Call("set_value_label_handler", parser, (nint)(delegate* unmanaged[Cdecl]<nint, MicrosoftValue, nint, nint, int>)&OnLabel);
            Call("set_value_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int, nint, MicrosoftValue, nint, int>)&OnValue);
        }
        else
        {
            Call("set_value_label_handler", parser, (nint)(delegate* unmanaged[Cdecl]<nint, PackedValue, nint, nint, int>)&OnLabel);
            Call("set_value_handler", parser, (nint)(delegate* unmanaged[Cdecl]<int, nint, PackedValue, nint, int>)&OnValue);
        }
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
    private static int OnLabel(nint labelSet, PackedValue value, nint label, nint context) =>
        Of(context).Guard(() => Of(context).AddLabel(Text(labelSet), Of(context).values.Read(value, 0), Text(label)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnValue(int row, nint variable, PackedValue value, nint context) =>
        Of(context).Guard(() => Of(context).AddValue(row, variable, Of(context).values.Read(value, variable)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnLabel(nint labelSet, MicrosoftValue value, nint label, nint context) =>
        Of(context).Guard(() => Of(context).AddLabel(Text(labelSet), Of(context).values.Read(value, 0), Text(label)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnValue(int row, nint variable, MicrosoftValue value, nint context) =>
        Of(context).Guard(() => Of(context).AddValue(row, variable, Of(context).values.Read(value, variable)));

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
        names.Add(name);
        bool keep = job.Kept([name]).Length > 0;
        bool isText = (int)Call("variable_get_type_class", variable) == 0;
        variables.Add(!keep ? null : new(name, Text(Call("variable_get_format", variable)), labelSet)
        {
            Label = Text(Call("variable_get_label", variable)),
            Width = (int)Call("variable_get_storage_width", variable),
            Texts = isText ? new(bytes => job.Decoder.DecodeUnmarked(bytes).Trim()) : null,
        });
        kept += keep ? 1 : 0;
        job.CheckMemory(declaredRows, kept);

        // The first variable's values count the rows, even if none is kept.
        return keep || index == 0 ? Continue : SkipVariable;
    }

    private int AddLabel(string labelSet, ReadStatCell code, string label)
    {
        if (label.Length == 0)
            return Continue;
        labelSets.TryAdd(labelSet, []);
        textLabelSets.TryAdd(labelSet, []);
        if (code.Text != 0)
            textLabelSets[labelSet][Text(code.Text).Trim()] = label;
        else if (double.IsFinite(code.Number))
            labelSets[labelSet][code.Number] = label;
        return Continue;
    }

    private int AddValue(int row, nint variable, ReadStatCell cell)
    {
        if (row == rows)
            StartRow();
        if (variables[indexOf(variable)] is not { } column)
            return Continue;
        if (cell.IsMissing)
            column.Cells.Add(double.NaN);
        else if (column.Texts is { } pool)
            column.Cells.Add(pool.Add(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)cell.Text)));
        else
            column.Cells.Add(double.IsFinite(cell.Number) ? cell.Number : double.NaN);
        return Continue;
    }

    private void StartRow()
    {
        rows++;
        if (rows % 65_536 != 1)
            return;
        job.CheckMemory(rows, kept);
        job.Run.Report(job.Stage, position, job.File.Length);
    }

    private sealed record Variable(string Name, string Format, string LabelSet)
    {
        public required string Label { get; init; }

        /// <summary>The bytes in which each value is stored.</summary>
        public required int Width { get; init; }

        /// <summary>Null for numbers.</summary>
        public required TextPool? Texts { get; init; }

        public List<double> Cells { get; } = [];
    }
}
