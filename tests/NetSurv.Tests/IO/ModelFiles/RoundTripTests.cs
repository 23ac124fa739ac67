using System.Reflection;
using System.Text.Json;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;

namespace NetSurv.Tests.IO;

/// <summary>A model comes back from its file whole. These tests fail when something new is not stored.</summary>
public class RoundTripTests
{
    /// <summary>The options that steer the search for the estimates, and leave no trace in the model.</summary>
    private static readonly string[] SearchOptions = ["Iterations", "Tolerance", "Trace", "From"];

    public static TheoryData<string> Samples => [.. SampleModels.All.Keys];

    [Theory]
    [MemberData(nameof(Samples))]
    public void AModelComesBackWholeFromTheOldestVersionThatHoldsIt(string name)
    {
        var model = SampleModels.Fit(name);
        var file = SavedJson.Of(model);
        Assert.Equal(SampleModels.All[name].Version, (int)file["version"]);
        ObjectGraph.AssertSame(model.State, SavedJson.Open(file).State);
    }

    [Fact]
    public void EveryCohortOptionIsStored()
    {
        foreach (var option in Options(typeof(CohortOptions)))
        {
            var options = new CohortOptions();
            option.SetValue(options, OtherValue(option.PropertyType, option.GetValue(options)));
            var type = StoredJson.Model.Options.GetTypeInfo(typeof(StoredCohort));
            var stored = (StoredCohort)JsonSerializer.Deserialize(JsonSerializer.Serialize(StoredCohort.From(options), type), type);
            ObjectGraph.AssertSame(options, stored.Restore(FieldPath.Root));
        }
    }

    [Fact]
    public void EveryFitOptionIsUsedByASample()
    {
        var used = SampleModels.All.Values.Select(sample => sample.Options)
            .SelectMany(options => Options(options.GetType()).Where(option => IsSet(option, options))).Select(NameOf);
        var all = KindsOf(typeof(FitOptions)).SelectMany(Options).Where(option => !SearchOptions.Contains(option.Name)).Select(NameOf);
        AssertAllAreInSamples(all.Except(used));
    }

    [Theory]
    [InlineData(typeof(ModelForm))]
    [InlineData(typeof(Basis))]
    [InlineData(typeof(Variable))]
    public void EveryKindIsInASample(Type kind)
    {
        var used = SampleModels.All.Keys.SelectMany(name => ObjectGraph.Values(SampleModels.Fit(name).State)).Select(part => part.Value);
        AssertAllAreInSamples(KindsOf(kind).Except(used.OfType<Type>()).Select(type => type.Name));
    }

    [Fact]
    public void AnAdditionIsRefusedInAFileThatSaysItIsVersion1()
    {
        var file = SavedJson.Of(SampleModels.Fit(nameof(SampleModels.TwoSidedEm)));
        file["version"] = 1;
        var refusal = Assert.Throws<InputException>(() => SavedJson.Open(file));
        Assert.Contains("model.form.smoothing is not part of format version 1", refusal.Message);
    }

    private static void AssertAllAreInSamples(IEnumerable<string> unused) => Assert.True(
        !unused.Any(), $"Store these in the model file, and add a model that uses them to SampleModels: {string.Join(", ", unused)}");

    private static IEnumerable<Type> KindsOf(Type kind) =>
        kind.Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(kind));

    private static IEnumerable<PropertyInfo> Options(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private static string NameOf(PropertyInfo option) => $"{option.DeclaringType.Name}.{option.Name}";

    private static bool IsSet(PropertyInfo option, FitOptions options) =>
        !Equals(option.GetValue(options), option.GetValue(Activator.CreateInstance(options.GetType())));

    private static object OtherValue(Type type, object usual) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } choice => Enum.GetValues(choice).Cast<object>().First(member => !member.Equals(usual)),
        var other when other == typeof(string) => "x",
        var other when other == typeof(bool) => usual is not true,
        var other when other == typeof(int) => 77,
        var other when other == typeof(double) => 7.5,
        var other when other == typeof(IReadOnlyList<string>) => new[] { "x=1" },
        var other when other == typeof(PopulationTable) => SampleModels.SmallLifeTable,
        _ => throw new NotSupportedException($"Add a value of type {type.Name} to this list."),
    };
}
