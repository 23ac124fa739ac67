using System.Text.RegularExpressions;

namespace NetSurv.Reports.Charts;

/// <summary>Puts the user's labels in place of names and values, where those are a whole label or a whole part of one.</summary>
internal sealed class Relabelling
{
    /// <summary>What figures put between the parts of a label: "sex: male, age: 70 against 50".</summary>
    private const string Joint = @", against |against | against |[,:;] | × |=| \(";

    private readonly IReadOnlyDictionary<string, string> labels;
    private readonly HashSet<string> used = [];
    private readonly Regex? parts;

    public Relabelling(IReadOnlyDictionary<string, string> labels)
    {
        this.labels = labels;
        string longestFirst = string.Join('|', labels.Keys.OrderByDescending(text => text.Length).Select(Regex.Escape));
        parts = labels.Count == 0 ? null : new($"(?<=^|{Joint})(?:{longestFirst})(?=$|{Joint})", RegexOptions.CultureInvariant);
    }

    /// <summary>The texts that nothing so far has had.</summary>
    public IEnumerable<string> Unused => labels.Keys.Except(used);

    public string Of(string text) => parts is null ? text : parts.Replace(text, part =>
    {
        used.Add(part.Value);
        return labels[part.Value];
    });
}
