using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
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
    public void EveryKindAndEveryAddedFieldIsInOne()
    {
        string files = string.Concat(Paths.Select(path => JsonNode.Parse(File.ReadAllText(path)).ToJsonString()));
        Type[] records = [.. typeof(StoredModel).Assembly.GetTypes().Where(IsStoredRecord)];
        var kinds = records.SelectMany(type => type.GetCustomAttributes<JsonDerivedTypeAttribute>()).Select(kind => kind.TypeDiscriminator);
        var fields = records.SelectMany(FieldsAfterVersion1).Select(JsonNamingPolicy.CamelCase.ConvertName);

        Assert.All(kinds, kind => Assert.Contains($":\"{kind}\"", files, StringComparison.Ordinal));
        Assert.All(fields, field => Assert.Matches($"\"{field}\":(?!null)", files));
        Assert.Contains("lastAlive", fields);
    }

    [Fact]
    public void EveryFamilyHasOne() => Assert.Equal(
        Family.All.Select(family => family.Name).Order(),
        Paths.Select(path => ModelFile.Load(path).Family).Distinct().Order());

    private static bool IsStoredRecord(Type type) =>
        type.Name.StartsWith("Stored", StringComparison.Ordinal) && type.GetMethod("<Clone>$") is not null;

    /// <summary>Version 1's fields are the constructor parameters of its records.</summary>
    private static IEnumerable<string> FieldsAfterVersion1(Type record)
    {
        var constructors = record.IsAssignableTo(typeof(IVersion1Record)) ? record.GetConstructors() : [];
        var frozen = constructors.SelectMany(constructor => constructor.GetParameters()).Select(parameter => parameter.Name);
        return record.GetProperties().Where(field => field.CanWrite).Select(field => field.Name).Except(frozen);
    }
}
