using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace NetSurv.IO;

/// <summary>
/// Turns stored records into JSON and back. A record's constructor parameters are its required fields. Its other properties are fields
/// that a later version added: they may be absent, and are not written while they are null.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(StoredModel))]
internal sealed partial class StoredJson : JsonSerializerContext
{
    private static JsonTypeInfo<StoredModel>? model;

    public static JsonTypeInfo<StoredModel> Model =>
        model ??= (JsonTypeInfo<StoredModel>)CreateOptions().GetTypeInfo(typeof(StoredModel));

    public static bool IsRequired(JsonPropertyInfo field) => field.AssociatedParameter is { IsMemberInitializer: false };

    private static JsonSerializerOptions CreateOptions() => new()
    {
        TypeInfoResolver = Default.WithAddedModifier(OmitUnusedFields),
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        AllowOutOfOrderMetadataProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private static void OmitUnusedFields(JsonTypeInfo record)
    {
        foreach (var field in record.Properties.Where(field => !IsRequired(field)))
            field.ShouldSerialize = (_, value) => value is not null;
    }
}
