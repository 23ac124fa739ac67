using System.CommandLine;
using System.Text.Json;
using NetSurv.Cli.Frame;

namespace NetSurv.Cli.Requests;

/// <summary>Turns a request's options into the words that the command parses, so that both ways in share every rule.</summary>
internal static class OptionWords
{
    /// <summary>The answer has every format's content, so this option would have no effect.</summary>
    private const string Format = "--format";

    public static IEnumerable<Option> OptionsOf(Verb verb) => verb.Options.Where(option => option.Name != Format);

    /// <summary>Each word is a flag joined to its value, so no value can pass for a flag or for a file of arguments.</summary>
    public static IEnumerable<string> Of(Verb verb, JsonProperty given)
    {
        var option = Find(verb, given.Name);
        if (given.Value.ValueKind == JsonValueKind.Null)
            return [];
        if (option is Option<bool>)
        {
            bool isFlag = given.Value.ValueKind is JsonValueKind.True or JsonValueKind.False;
            InputException.RefuseIf(!isFlag, Code.InvalidOption, $"{option.Name} must be true or false.");
            return given.Value.GetBoolean() ? [option.Name] : [];
        }

        string[] values = [.. Items(given.Value).SelectMany(item => Texts(option, item))];
        InputException.RefuseIf(
            values.Length == 0 || values.Contains(""), Code.InvalidOption, $"{option.Name} is empty. Give it a value, or leave it out.");
        bool isOneList = option.HelpName == "LIST" && Items(given.Value).All(item => item.ValueKind == JsonValueKind.Number);
        if (option is Option<string[]> && !isOneList)
            return values.Select(value => $"{option.Name}={value}");
        InputException.RefuseIf(
            values.Length > 1 && option.HelpName is "EXPR" or "COLUMN",
            Code.InvalidOption,
            $"{option.Name} has {Words.Count(values.Length, "value")}. Put them in a column of the data, and give its name.");
        string separator = option.HelpName switch { "FROM..TO" => "..", "FORMULA" => " + ", _ => "," };
        return [$"{option.Name}={string.Join(separator, values)}"];
    }

    private static Option Find(Verb verb, string name)
    {
        var byName = OptionsOf(verb)
            .SelectMany(option => option.Aliases.Prepend(option.Name).Select(flag => (Name: ArgumentSpelling.NameOf(flag), Option: option)))
            .ToDictionary(pair => pair.Name, pair => pair.Option);
        return byName.GetValueOrDefault(name)
            ?? throw new InputException(Code.Usage, $"There is no argument `{name}` here.{Words.Suggestion(name, byName.Keys)}");
    }

    private static JsonElement[] Items(JsonElement value) => value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];

    /// <summary>An object is one covariate pattern, or a list of definitions, or a value for each of some terms.</summary>
    private static IEnumerable<string> Texts(Option option, JsonElement item)
    {
        if (item.ValueKind == JsonValueKind.Array && option is Option<string[]> { HelpName: "LIST" })
            return [List(item, value => Plain(option, value))];
        if (item.ValueKind != JsonValueKind.Object)
            return [option.Name == "--level" ? Percent(option, item) : Plain(option, item)];
        var members = item.EnumerateObject();
        if (option.HelpName == "PATTERN")
            return [string.Join(',', members.Select(member => $"`{member.Name}`={List(member.Value, value => Quoted(option, value))}"))];
        return members.Select(member => $"`{member.Name}`={List(member.Value, value => Plain(option, value))}");
    }

    private static string List(JsonElement values, Func<JsonElement, string> spell) => string.Join(',', Items(values).Select(spell));

    /// <summary>R and Python give a confidence level as a fraction. Decimal arithmetic keeps 0.57 at 57 exactly.</summary>
    private static string Percent(Option option, JsonElement level)
    {
        bool isFraction = level.ValueKind == JsonValueKind.Number && level.GetDouble() is > 0 and < 1;
        return isFraction ? Words.Exact((double)(100 * (decimal)level.GetDouble())) : Plain(option, level);
    }

    private static string Quoted(Option option, JsonElement value)
    {
        string text = Plain(option, value);
        char quote = text.Contains('"') ? '\'' : '"';
        return value.ValueKind == JsonValueKind.String ? $"{quote}{text}{quote}" : text;
    }

    private static string Plain(Option option, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Number => Words.Exact(value.GetDouble()),
        JsonValueKind.True => "1",
        JsonValueKind.False => "0",
        JsonValueKind.Null => throw new InputException(Code.InvalidOption, $"{option.Name} has a missing value."),
        _ => throw new InputException(Code.InvalidOption, $"{option.Name} takes numbers or text, not nested lists."),
    };
}
