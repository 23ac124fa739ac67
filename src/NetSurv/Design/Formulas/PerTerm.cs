using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>
/// Numbers that may differ between time-dependent effects: '3', 'x1:3,x2:2,1', 'x1:1,2,3 x2:1.5' or, as in Stata, 'x1 1 2 3 x2 1.5'.
/// An effect is named by its column (stage=2), its term (factor(stage)) or its variable (stage).
/// </summary>
internal sealed class PerTerm
{
    private readonly Dictionary<string, List<double>> named = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<double> others = [];
    private readonly CovariateDesign design;

    /// <summary>With single, each name takes one number, and a number without a name is for all the others.</summary>
    public PerTerm(string? text, string option, IReadOnlyList<Covariate> effects, CovariateDesign design, bool single = false)
    {
        this.design = design;
        string[] names = [.. effects.SelectMany(NamesOf).Distinct().OrderByDescending(name => name.Length)];
        var tokens = Syntax.Split(text ?? "", ',').SelectMany(part => Syntax.Split(part, ';')).SelectMany(part => Syntax.Split(part, ' '));

        // The numbers go to the last name that was read.
        var current = others;
        foreach (string token in tokens)
        {
            string word = Compact(token);
            string? name = Array.Find(names, known => StartsWithName(word, known));
            if (name is not null)
            {
                current = [];
                named[name] = current;
                word = word[name.Length..].TrimStart(':', '=');
            }
            else if (LooksLikeName(word))
            {
                throw new InputException(
                    Code.UnknownTerm,
                    $"{option} names {token}, which is not in ⟦TimeDependent⟧. " +
                        $"The time-dependent effects are {Words.List(effects.Select(effect => effect.Name))}.");
            }

            if (word.Length > 0)
                current.AddRange(NumberList.Parse(word, option));
            InputException.RefuseIf(
                single && current.Count > 1,
                Code.Syntax,
                $"Cannot read {option} '{text}'. Write one number, or one for each effect, as in 'x1:3,x2:2,1'.");
            if (single && current.Count == 1)
                current = others;
        }
        InputException.RefuseIf(
            named.Values.Any(values => values.Count == 0), Code.Syntax,
            $"Cannot read {option} '{text}': each name needs a number after it.");
    }

    /// <summary>The numbers given for this effect by name.</summary>
    public double[]? Named(Covariate effect) =>
        NamesOf(effect).Select(name => named.GetValueOrDefault(name)?.ToArray()).FirstOrDefault(values => values is not null);

    /// <summary>The numbers for this effect, by name or for all; null if there are none.</summary>
    public double[]? For(Covariate effect) => Named(effect) ?? (others.Count == 0 ? null : [.. others]);

    private static string Compact(string text) => text.Replace(" ", "").Replace("`", "");

    private static bool StartsWithName(string word, string name) =>
        word.StartsWith(name, StringComparison.OrdinalIgnoreCase) && (word.Length == name.Length || word[name.Length] is ':' or '=');

    /// <summary>A knot may be written as log(2), which is a number.</summary>
    private static bool LooksLikeName(string word) =>
        word.Length > 0 && (char.IsLetter(word[0]) || word[0] == '_') && !word.StartsWith("log(", StringComparison.Ordinal);

    private string[] NamesOf(Covariate effect)
    {
        string variables = string.Join(':', design.VariablesOf(effect.Index).Select(variable => variable.Name));
        return [Compact(effect.Name), Compact(effect.Source), Compact(variables)];
    }
}
