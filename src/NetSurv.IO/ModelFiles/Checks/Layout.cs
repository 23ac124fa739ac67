using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace NetSurv.IO;

/// <summary>
/// Checks that JSON has the layout of the stored records: every required field, no unknown or repeated one, and values of the right types.
/// On the way it notices whatever version 1 lacks, so no feature has to declare which version it needs.
/// </summary>
internal sealed class Layout
{
    private Layout()
    {
    }

    /// <summary>The first field or kind of record that version 1 lacks; null if there is none.</summary>
    public FieldPath? FirstAddition { get; private set; }

    /// <exception cref="ShapeException">The layout is wrong.</exception>
    public static Layout Of(ReadOnlyMemory<byte> body)
    {
        using var document = JsonDocument.Parse(body);
        var layout = new Layout();
        layout.CheckValue(document.RootElement, StoredJson.Model, FieldPath.Root);
        return layout;
    }

    /// <summary>What the value ought to be; null if it is that already.</summary>
    private static string? Expected(JsonElement value, Type type)
    {
        var kind = value.ValueKind;
        if (type == typeof(double) || type == typeof(double?) || type == typeof(float))
        {
            bool isNamed = kind == JsonValueKind.String && value.GetString() is "NaN" or "Infinity" or "-Infinity";
            return kind == JsonValueKind.Number || isNamed ? null : "a number";
        }
        if (type == typeof(int) || type == typeof(int?))
            return kind == JsonValueKind.Number && value.TryGetInt32(out _) ? null : "a whole number";
        if (type == typeof(long) || type == typeof(long?))
            return kind == JsonValueKind.Number && value.TryGetInt64(out _) ? null : "a whole number";
        if (type == typeof(bool) || type == typeof(bool?))
            return kind is JsonValueKind.True or JsonValueKind.False ? null : "true or false";
        return kind == JsonValueKind.String ? null : "text";
    }

    /// <summary>The kind of record that a field such as "kind" or "family" names.</summary>
    private static JsonTypeInfo KindOf(JsonElement value, JsonTypeInfo type, JsonPolymorphismOptions kinds, FieldPath at)
    {
        at.Require(value.TryGetProperty(kinds.TypeDiscriminatorPropertyName, out var name), "is missing");
        at.Require(name.ValueKind == JsonValueKind.String, "must be text");
        foreach (var kind in kinds.DerivedTypes.Where(kind => name.ValueEquals((string)kind.TypeDiscriminator!)))
            return type.Options.GetTypeInfo(kind.DerivedType);
        throw at.Fault($"is '{name}', but must be one of {string.Join(", ", kinds.DerivedTypes.Select(kind => kind.TypeDiscriminator))}");
    }

    private void CheckValue(JsonElement value, JsonTypeInfo type, FieldPath at)
    {
        if (type.Kind == JsonTypeInfoKind.Object)
            CheckRecord(value, type, at);
        else if (type.Kind == JsonTypeInfoKind.Enumerable)
            CheckList(value, type.Options.GetTypeInfo(type.ElementType!), at);
        else if (type.Kind == JsonTypeInfoKind.Dictionary)
            CheckDictionary(value, type.Options.GetTypeInfo(type.ElementType!), at);
        else if (Expected(value, type.Type) is { } expected)
            throw at.Fault($"must be {expected}");
    }

    private void CheckList(JsonElement list, JsonTypeInfo itemType, FieldPath at)
    {
        at.Require(list.ValueKind == JsonValueKind.Array, "must be a list");
        int position = 0;
        foreach (var item in list.EnumerateArray())
        {
            // A list may hold millions of numbers, so their paths are built only for a fault.
            if (itemType.Kind != JsonTypeInfoKind.None || Expected(item, itemType.Type) is not null)
                CheckValue(item, itemType, at[position]);
            position++;
        }
    }

    private void CheckDictionary(JsonElement dictionary, JsonTypeInfo itemType, FieldPath at)
    {
        at.Require(dictionary.ValueKind == JsonValueKind.Object, "must be an object");
        HashSet<string> seen = [];
        foreach (var entry in dictionary.EnumerateObject())
        {
            at[entry.Name].Require(seen.Add(entry.Name), "appears twice");
            CheckValue(entry.Value, itemType, at[entry.Name]);
        }
    }

    private void CheckRecord(JsonElement record, JsonTypeInfo type, FieldPath at)
    {
        at.Require(record.ValueKind == JsonValueKind.Object, "must be an object");
        string? kindField = type.PolymorphismOptions?.TypeDiscriminatorPropertyName;
        if (type.PolymorphismOptions is { } kinds)
            type = KindOf(record, type, kinds, at[kindField!]);
        if (!type.Type.IsAssignableTo(typeof(IVersion1Record)))
            FirstAddition ??= at;

        HashSet<string> seen = [];
        foreach (var entry in record.EnumerateObject())
        {
            var place = at[entry.Name];
            place.Require(seen.Add(entry.Name), "appears twice");
            if (entry.Name != kindField)
                CheckField(entry, type, place);
        }
        foreach (var field in type.Properties.Where(StoredJson.IsRequired))
            at[field.Name].Require(seen.Contains(field.Name), "is missing");
    }

    private void CheckField(JsonProperty entry, JsonTypeInfo record, FieldPath at)
    {
        var field = record.Properties.FirstOrDefault(known => entry.NameEquals(known.Name))
            ?? throw at.Fault("is not a field that this release knows");
        if (!StoredJson.IsRequired(field))
            FirstAddition ??= at;
        if (entry.Value.ValueKind != JsonValueKind.Null || !field.IsGetNullable)
            CheckValue(entry.Value, record.Options.GetTypeInfo(field.PropertyType), at);
    }
}
