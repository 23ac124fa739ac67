using System.CommandLine;
using System.Text.Json;
using NetSurv.Expressions;

namespace NetSurv.Cli.Frame;

/// <summary>Declares options under one heading of a command's help. An option that is not given reads as null, false or empty.</summary>
internal sealed class OptionGroup(Verb verb, string title)
{
    public string Title => title;

    public List<Option> Options { get; } = [];

    public Setting<string?> Text(string name, string value, string description, params string[] aliases)
    {
        var option = Add(new Option<string>(name, aliases), value, description);
        return new(call => call.Parsed.GetValue(option));
    }

    /// <summary>An option that may be repeated; with severalAtOnce, it also takes all the words that follow it.</summary>
    public Setting<string[]> Texts(string name, string value, string description, bool severalAtOnce = false)
    {
        var option = Add(new Option<string[]>(name) { AllowMultipleArgumentsPerToken = severalAtOnce }, value, description);
        return new(call => call.Parsed.GetValue(option) ?? []);
    }

    public Setting<bool> Flag(string name, string description)
    {
        var option = Add(new Option<bool>(name) { Arity = ArgumentArity.Zero }, "", description);
        return new(call => call.Parsed.GetValue(option));
    }

    public Setting<double?> Number(string name, string value, string description) =>
        Text(name, value, description).Then<double?>(text => text is null ? null : Expression.Constant(text, name));

    public Setting<int?> Integer(string name, string value, string description) => Number(name, value, description).Then(number =>
        number is null || (double.IsInteger(number.Value) && Math.Abs(number.Value) <= int.MaxValue)
            ? (int?)number
            : throw new InputException(
                Code.InvalidOption,
                $"{name} needs a whole number up to {Words.Count(int.MaxValue)}, but has {Words.Exact(number.Value)}."));

    public Setting<long?> Long(string name, string value, string description) => Number(name, value, description).Then(number =>
        number is null || (double.IsInteger(number.Value) && Math.Abs(number.Value) < 1e15)
            ? (long?)number
            : throw new InputException(
                Code.InvalidOption, $"{name} needs a whole number of up to 15 digits, but has {Words.Exact(number.Value)}."));

    public Setting<IReadOnlyList<double>?> List(string name, string description) =>
        Text(name, "LIST", description).Then(text => text is null ? null : NumberList.Parse(text, name));

    /// <summary>One of an enum's members, written in lower case with hyphens: PoharPerme is pohar-perme.</summary>
    public Setting<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var setting = Text(name, string.Join('|', Choices<T>()), description);
        Options[^1].CompletionSources.Add(Choices<T>());
        return setting.Then<T?>(text => text is null ? null : ParseChoice<T>(text, name));
    }

    /// <summary>A file that the command writes. It is checked against the inputs before any work starts.</summary>
    public Setting<string?> OutputFile(string name, string value, string description) => verb.Writes(name, Text(name, value, description));

    public Setting<string?> InputFile(string name, string value, string description) => verb.Reads(Text(name, value, description));

    public static string[] Choices<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];

    public static T ParseChoice<T>(string text, string name)
        where T : struct, Enum
    {
        string[] choices = Choices<T>();
        int index = Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw new InputException(
                Code.InvalidOption,
                $"{name} cannot be '{text}'.{Words.Suggestion(text, choices)} The choices are: {string.Join(", ", choices)}.");
    }

    private Option<T> Add<T>(Option<T> option, string value, string description)
    {
        option.HelpName = value;
        option.Description = description;
        Options.Add(option);
        verb.Options.Add(option);
        return option;
    }
}
