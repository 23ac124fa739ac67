using System.Text.RegularExpressions;

namespace NetSurv.Tests.Structure;

/// <summary>Holds the order of the library's folders that docs/architecture.md gives, so that no cycle comes back.</summary>
public sealed partial class FolderOrderTests
{
    private static readonly string[] Order =
    [
        "Problems", "Numerics", "Data", "Expressions", "Results", "Population", "Cohorts", "Design", "Nonparametric", "Models", "Prediction",
        "Inference", "Simulation",
    ];

    /// <summary>The folders among the families that hold what several of them share.</summary>
    private static readonly string[] SharedByFamilies = ["Splines", "LogLinear", "Semiparametric"];

    private static readonly string Library = Path.Combine(Checkout(), "src", "NetSurv");

    [Fact]
    public void EveryFolderHasItsPlace()
    {
        var folders = Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]);

        Assert.Equal(Order.Order(), folders.Order());
    }

    [Fact]
    public void AFolderUsesOnlyThoseBeforeIt()
    {
        var faults =
            from folder in Order
            from file in SourcesIn(Path.Combine(Library, folder))
            from use in NamespaceUse().Matches(CodeOf(file))
            let used = use.Groups[1].Value
            where Array.IndexOf(Order, used) > Array.IndexOf(Order, folder)
            select $"{folder}/{Path.GetFileName(file)} uses {used}";

        Assert.Equal("", string.Join('\n', faults.Distinct()));
    }

    [Fact]
    public void NothingInModelsButAFamilyItselfUsesItsTypes()
    {
        string models = Path.Combine(Library, "Models");
        string[] families =
            [.. Directory.GetDirectories(Path.Combine(models, "Families")).Where(path => !SharedByFamilies.Contains(Path.GetFileName(path)))];

        var faults =
            from family in families
            let types = SourcesIn(family).SelectMany(file => Declaration().Matches(CodeOf(file))).Select(type => type.Groups[1].Value).ToHashSet()
            from file in SourcesIn(models).Except(SourcesIn(family))
            from word in TypeUse().Matches(CodeOf(file))
            where types.Contains(word.Value)
            select $"{Path.GetRelativePath(models, file)} uses {word.Value} of {Path.GetFileName(family)}";

        Assert.True(families.Length >= 6);
        Assert.Equal("", string.Join('\n', faults.Distinct()));
    }

    private static string Checkout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "NetSurv.slnx")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run from inside the checkout.");
        return folder.FullName;
    }

    private static string[] SourcesIn(string folder) => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories);

    private static string CodeOf(string file) => CommentOrText().Replace(File.ReadAllText(file), " ");

    [GeneratedRegex("//.*|\"[^\"\n]*\"")]
    private static partial Regex CommentOrText();

    [GeneratedRegex(@"(?<!namespace )\bNetSurv\.(\w+)")]
    private static partial Regex NamespaceUse();

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*?(?:class|record(?: struct)?|struct|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    /// <summary>A word of two capitals or more, not after a dot. A single word, such as Scale, is as often a member's name.</summary>
    [GeneratedRegex(@"(?<![.\w])(?:[A-Z][a-z]+){2,}\b")]
    private static partial Regex TypeUse();
}
