namespace NetSurv.Cli.Requests;

/// <summary>Options as the arguments of a function in R or Python: --censor-at is `censor_at`.</summary>
/// <param name="renamed">What the caller calls some options, where that is not their name in a request.</param>
internal sealed class ArgumentSpelling(IReadOnlyDictionary<string, string> renamed) : OptionSpelling
{
    /// <summary>A flag's name in a request.</summary>
    public static string NameOf(string flag) => flag.TrimStart('-').Replace('-', '_');

    public override string Spell(string name, string? value)
    {
        string argument = Identify(name);
        return value is null ? $"`{argument}`" : $"`{argument} = {StringLiteral(TextIn(value) ?? value)}`";
    }

    internal override string Identify(string name)
    {
        string argument = NameOf(CommandLineSpelling.FlagOf(name));
        return renamed.GetValueOrDefault(argument, argument);
    }
}
