using System.Text.RegularExpressions;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Architecture;

/// <summary>Holds the order of the library's folders that docs/architecture.md gives, so that no cycle comes back.</summary>
public sealed partial class FolderOrderTests
{
    private static readonly string[] Order =
    [
        "Problems", "Numerics", "Data", "Expressions", "Results", "Population", "Cohorts", "Design", "Nonparametric", "Models",
        "Prediction", "Inference", "Simulation",
    ];

    /// <summary>The folders among the families that hold what several of them share.</summary>
    private static readonly string[] SharedByFamilies = ["Splines", "LogLinear", "Semiparametric"];

    /// <summary>A family that is a special case of another, and may use its types. A penalised model is a log-hazard model.</summary>
    private static readonly (string Family, string Parent)[] SpecialCases = [("Penalised", "LogHazard")];

    private static readonly string Library = Path.Combine(Checkout.Folder, "src", "NetSurv");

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

        AssertNone(faults);
    }

    [Fact]
    public void NothingInModelsButAFamilyItselfUsesItsTypes()
    {
        string models = Path.Combine(Library, "Models");
        string[] folders = Directory.GetDirectories(Path.Combine(models, "Families"));
        string[] families = [.. folders.Where(path => !SharedByFamilies.Contains(Path.GetFileName(path)))];

        var faults =
            from family in families
            let declarations = SourcesIn(family).SelectMany(file => Declaration().Matches(CodeOf(file)))
            let types = declarations.Select(type => type.Groups[1].Value).ToHashSet()
            from file in SourcesIn(models).Except(SourcesIn(family))
            where !SpecialCases.Contains((Path.GetFileName(Path.GetDirectoryName(file)), Path.GetFileName(family)))
            from word in TypeUse().Matches(CodeOf(file))
            where types.Contains(word.Value)
            select $"{Path.GetRelativePath(models, file)} uses {word.Value} of {Path.GetFileName(family)}";

        Assert.True(families.Length >= 6);
        AssertNone(faults);
    }

    private static void AssertNone(IEnumerable<string> faults)
    {
        string all = string.Join('\n', faults.Distinct());
        Assert.True(all.Length == 0, all);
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
