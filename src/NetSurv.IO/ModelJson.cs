using System.Text.Json;
using System.Text.Json.Serialization;
using NetSurv.Models;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>The model file's body: the public properties of <see cref="ModelState"/> and all that it holds.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    IgnoreReadOnlyProperties = true,
    AllowOutOfOrderMetadataProperties = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(PopulationConverter)])]
[JsonSerializable(typeof(ModelState))]
[JsonSerializable(typeof(SavedPopulation))]
internal sealed partial class ModelJson : JsonSerializerContext
{
    internal sealed class PopulationConverter : JsonConverter<PopulationTable>
    {
        public override PopulationTable Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize(ref reader, Default.SavedPopulation) is { } saved
                ? new(saved.Name, saved.Keys, saved.Strata)
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, PopulationTable value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new SavedPopulation(value.Name, value.Keys, value.Strata), Default.SavedPopulation);
    }
}

internal sealed record SavedPopulation(string Name, IReadOnlyList<string> Keys, IReadOnlyList<PopulationStratum> Strata);
