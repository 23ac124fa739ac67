using System.Text.Json;
using System.Text.RegularExpressions;

namespace NetSurv;

/// <summary>Options as flags: CensorAt is --censor-at. Reports and model files spell options in this way too.</summary>
internal sealed partial class CommandLineSpelling : OptionSpelling
{
    /// <summary>The flags that are not their option's name in lower case with hyphens. Most are Stata's.</summary>
    private static readonly Dictionary<string, string> Flags = new()
    {
        ["BesideCox"] = "--plot-cox",
        ["BoundaryKnots"] = "--bknots",
        ["DecimalMark"] = "--decimal",
        ["ExpectedRate"] = "--bhazard",
        ["FigureStyle.Labels"] = "--plot-label",
        ["FigureStyle.TimeScale"] = "--plot-time",
        ["HazardTransformation"] = "--ht",
        ["Iterations"] = "--iterate",
        ["Keys"] = "--key",
        ["Kind"] = "--figure",
        ["KnotScale"] = "--knscale",
        ["MissingWords"] = "--missing",
        ["ModelFigureOptions.Breaks"] = "--plot-breaks",
        ["ModelFigureOptions.By"] = "--plot-by",
        ["PopulationSheets"] = "--population-sheet",
        ["PotentialFollowUp"] = "--potfu",
        ["SimulationOptions.Covariates"] = "--covariate",
        ["TextColumns"] = "--text",
        ["TimeDependent"] = "--tvc",
        ["TimeDependentDf"] = "--dftvc",
        ["TimeDependentKnots"] = "--knotstvc",
        ["TimeDependentPowers"] = "--tvc-powers",
        ["TimeDependentUntil"] = "--tvc-until",
        ["TimeLabel"] = "--plot-time-label",
        ["Width"] = "--plot-width",
        ["XLabel"] = "--plot-x-label",
        ["YLabel"] = "--plot-y-label",
        ["YRange"] = "--plot-y-range",
        ["YScale"] = "--plot-y",
    };

    /// <summary>Options of a study that take a list, under a flag that elsewhere takes one value.</summary>
    private static readonly Dictionary<string, string> ListFlags = new()
    {
        ["Ages"] = "--age",
        ["OddsRatios"] = "--odds-ratio",
        ["Prevalences"] = "--prevalence",
    };

    public override string Spell(string name, string? value)
    {
        if (value is null)
            return FlagOf(name);

        // A text that is one plain word needs no quotes.
        return TextIn(value) is { } text && PlainWord().IsMatch(text) ? $"{FlagOf(name)} {text}" : $"{FlagOf(name)} {value}";
    }

    public static string FlagOf(string name) =>
        Flags.GetValueOrDefault(name) ?? ListFlags.GetValueOrDefault(name) ?? "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static string NameOf(string flag) =>
        Flags.FirstOrDefault(pair => pair.Value == flag).Key ?? PascalCase(flag.TrimStart('-'));

    /// <summary>The template of a message that was written with flags, such as a note in a model file of version 1.</summary>
    public static string ToTemplate(string message) => Flag().Replace(message, flag => Mention.Option(NameOf(flag.Value)));

    [GeneratedRegex(@"(?<![\w-])--[a-z]+(-[a-z]+)*(?![\w-])")]
    private static partial Regex Flag();

    [GeneratedRegex(@"^[\w-]+$")]
    private static partial Regex PlainWord();
}
