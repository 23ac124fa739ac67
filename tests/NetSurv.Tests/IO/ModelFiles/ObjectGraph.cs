using System.Collections;
using System.Reflection;
using NetSurv.Population;

namespace NetSurv.Tests.IO;

/// <summary>Lists all that an object holds, by reflection, so that a property which is added later is compared too.</summary>
internal static class ObjectGraph
{
    private const string BackingField = ">k__BackingField";

    /// <summary>
    /// Each value with its path. An object is listed as its type, and then as its auto-properties; caches are not listed.
    /// </summary>
    public static IEnumerable<(string Path, object Value)> Values(object value, string path = "") => value switch
    {
        null or string or Enum => [(path, value)],
        Delegate => [],
        _ when value.GetType().IsPrimitive => [(path, value)],
        Note note => [(path, note.ToString(OptionSpelling.CommandLine))],
        PopulationTable table => Values(new object[] { table.Name, table.Keys, table.Strata }, path),
        IDictionary entries => entries.Keys.Cast<object>().SelectMany(key => Values(entries[key], $"{path}[{key}]")),
        IEnumerable items => items.Cast<object>().SelectMany((item, position) => Values(item, $"{path}[{position}]")),
        _ => Fields(value.GetType())
            .SelectMany(field => Values(field.GetValue(value), $"{path}.{field.Name.Replace(BackingField, "").TrimStart('<')}"))
            .Prepend((path, value.GetType())),
    };

    public static void AssertSame(object expected, object actual)
    {
        foreach (var (before, after) in Values(expected).Append(("end", null)).Zip(Values(actual).Append(("end", null))))
            Assert.True(before.Equals(after), $"The model file does not keep {before.Path}: {before} came back as {after}.");
    }

    private static IEnumerable<FieldInfo> Fields(Type type) => type is null ? [] : type
        .GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
        .Where(field => field.IsPublic || field.Name.EndsWith(BackingField, StringComparison.Ordinal))
        .Concat(Fields(type.BaseType));
}
