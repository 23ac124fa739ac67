using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>
/// Files that exist only in memory, for a request from R or Python: patients' rows then never touch the disk. While a set is open, every
/// reader and writer in the same flow of control looks here first.
/// </summary>
internal sealed class Attachments : IDisposable
{
    private static readonly AsyncLocal<Attachments?> Open = new();

    private readonly IReadOnlyDictionary<string, ArraySegment<byte>> inputs;
    private readonly IReadOnlyCollection<string> outputs;
    private readonly List<ResultField> written = [];

    /// <param name="inputs">The content of each name that can be read.</param>
    /// <param name="outputs">The names whose content is kept, in place of being written.</param>
    public Attachments(IReadOnlyDictionary<string, ArraySegment<byte>> inputs, IReadOnlyCollection<string> outputs)
    {
        this.inputs = inputs;
        this.outputs = outputs;
        Open.Value = this;
    }

    /// <summary>The outputs so far. A result is a table; any other file is its text.</summary>
    public IReadOnlyList<ResultField> Written => written;

    public static bool Has(string name) => Open.Value is { } open && (open.inputs.ContainsKey(name) || open.outputs.Contains(name));

    /// <summary>Null if no input has this name.</summary>
    public static Stream? Read(string name) =>
        Open.Value is { } open && open.inputs.TryGetValue(name, out var bytes)
            ? new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false, publiclyVisible: true)
            : null;

    /// <summary>Keeps a result, if it is one of the outputs.</summary>
    public static bool Keep(string name, ResultTable table) => Keep(name, () => table);

    /// <summary>Keeps a text file, if it is one of the outputs.</summary>
    public static bool Keep(string name, Action<Stream> write) => Keep(name, () =>
    {
        using var text = new MemoryStream();
        write(text);
        return System.Text.Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length);
    });

    public void Dispose() => Open.Value = null;

    private static bool Keep(string name, Func<object> content)
    {
        if (Open.Value is not { } open || !open.outputs.Contains(name))
            return false;
        open.written.Add(new(name, content()));
        return true;
    }
}
