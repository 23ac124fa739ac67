using System.Globalization;
using System.Text.Json.Nodes;
using NetSurv.Cli.Families;
using NetSurv.IO;
using NetSurv.Prediction;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.IO;

/// <summary>
/// Models of simulated patients, saved by each format version, with the predictions that they gave then. Every later version must give them
/// too.
/// </summary>
public class SavedModelTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Fixtures");

    public static TheoryData<string> Files => [.. Paths.Select(path => Path.GetRelativePath(Folder, path))];

    private static IEnumerable<string> Paths =>
        Directory.GetDirectories(Folder, "version-*").SelectMany(version => Directory.GetFiles(version, "*.json"));

    [Theory]
    [MemberData(nameof(Files))]
    public void ASavedModelOpensWholeAndPredictsAsItDid(string file)
    {
        string path = Path.Combine(Folder, file);
        var model = ModelFile.Load(path);
        var recorded = File.ReadLines(Path.Combine(Path.GetDirectoryName(path), "predictions.csv")).Select(line => line.Split(','))
            .Where(cells => cells[0] == Path.GetFileNameWithoutExtension(file)).ToList();
        Assert.NotEmpty(recorded);
        foreach (string[] cells in recorded)
        {
            double?[] numbers =
                [.. cells[2..].Select(cell => cell.Length == 0 ? (double?)null : double.Parse(cell, CultureInfo.InvariantCulture))];
            string at = model.IsExcess ? "x=1,age=70,sex=2,year=1995" : "x=1,age=70,sex=2";
            var row =
                model.Predict(new(Enum.Parse<Quantity>(cells[1].Replace("-", ""),
                    ignoreCase: true))
                { At = [at], Times = [numbers[0].Value] }).Rows.Single();
            Patients.AssertClose(numbers[1].Value, row.Estimate, 1e-9);
            Patients.AssertClose(numbers[2] ?? -1, row.StandardError ?? -1, 1e-9);
        }

        // Written again it is the same file, which the release that first wrote it can therefore open.
        var (saved, again) = (JsonNode.Parse(File.ReadAllText(path)), SavedJson.Of(model));
        foreach (string field in new[] { "version", "model", "checksum" })
            Assert.Equal(saved[field].ToJsonString(), again[field].ToJsonString());
    }

    [Fact]
    public void EveryFamilyHasOne() => Assert.Equal(
        Family.All.Select(family => family.Name).Order(),
        Paths.Select(path => ModelFile.Load(path).Family).Distinct().Order());
}
