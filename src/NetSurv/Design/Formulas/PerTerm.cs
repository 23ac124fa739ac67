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
        var current = others;
        foreach (string token in Syntax.Split(text ?? "", ',').SelectMany(part => Syntax.Split(part, ';'))
            .SelectMany(part => Syntax.Split(part, ' ')))
        {
            string word = token.Replace(" ", "").Replace("`", "");
            string? name = Array.Find(
                names,
                known => word.StartsWith(known, StringComparison.OrdinalIgnoreCase)
                    && (word.Length == known.Length || word[known.Length] is ':' or '='));
            if (name is not null)
            {
                (word, current) = (word[name.Length..].TrimStart(':', '='), named[name] = []);
            }
            else if (word is [var first, ..] && (char.IsLetter(first) || first == '_')
                && !word.StartsWith("log(", StringComparison.Ordinal))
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
            current = single && current.Count == 1 ? others : current;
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

    private IEnumerable<string> NamesOf(Covariate effect) =>
        new[] { effect.Name, effect.Source, string.Join(':', design.Parts(effect.Index).Select(part => design.Variables[part.Variable].Name)) }
            .Select(name => name.Replace(" ", "").Replace("`", ""));
}
