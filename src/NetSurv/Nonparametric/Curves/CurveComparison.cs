using NetSurv.Expressions;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>
/// Sets each group's curve a against that of a reference group, b. With V their variances and C their covariance, which is 0 unless a
/// cluster or a person has rows in both:
/// <code>
/// difference a - b, with the variance Va + Vb - 2 C
/// ratio a / b, whose logarithm has the variance Va / a^2 + Vb / b^2 - 2 C / (a b)
/// </code>
/// </summary>
internal sealed class CurveComparison
{
    private readonly CurveContrast contrast;

    /// <summary>Groups are compared within each combination of the columns that the reference does not name.</summary>
    public CurveComparison(GroupedCohort grouped, string versus, CurveContrast contrast)
    {
        this.contrast = contrast;
        var groups = grouped.Groups;
        var wanted = Syntax.Split(versus, ',').Select(part => FindValue(grouped, part)).ToList();
        InputException.RefuseIf(
            wanted.DistinctBy(value => value.Key).Count() < wanted.Count, Code.InvalidOption,
            $"⟦Versus⟧ '{versus}' names a column twice. Give one reference group.");

        string KeyOf(IEnumerable<object?> values) => string.Join('\0', values.Select(CellText.Exact));
        var numbers = groups.Index().ToDictionary(group => KeyOf(group.Item.Values), group => group.Index);
        Partners = new int[groups.Count];
        foreach (var (index, group) in groups.Index())
        {
            object?[] values = [.. group.Values];
            wanted.ForEach(value => values[value.Key] = value.Value);
            if (!numbers.TryGetValue(KeyOf(values), out Partners[index]))
            {
                throw new InputException(
                    Code.TooLittleData,
                    $"The group {group.Label} has no counterpart with {versus} to be compared with. Leave it out with ⟦Where⟧.");
            }
        }
        Versus = [.. wanted.Select(value => new ResultField(grouped.KeyColumns[value.Key].Name, value.Value))];
        Compared = [.. Enumerable.Range(0, groups.Count).Where(group => Partners[group] != group)];
        InputException.RefuseIf(Compared.Length == 0, Code.TooLittleData, $"There is no group besides ⟦Versus⟧ '{versus}'.");
    }

    /// <summary>The values that make a group a reference group.</summary>
    public ResultField[] Versus { get; }

    /// <summary>Each group's reference group. A reference group is its own.</summary>
    public int[] Partners { get; }

    /// <summary>The groups that are not a reference group.</summary>
    public int[] Compared { get; }

    /// <summary>The first row with the contrast in place of its estimate. A ratio is missing unless both estimates are above 0.</summary>
    public CurveRow Compare(CurveRow row, CurveRow reference, double covariance, double z)
    {
        var missing = new CurveRow(row.Group, row.Time, row.AtRisk, null, null, null, null);
        if (row.Estimate is not { } a || reference.Estimate is not { } b)
            return missing;
        double? varianceA = row.StandardError * row.StandardError;
        double? varianceB = reference.StandardError * reference.StandardError;
        if (contrast == CurveContrast.Difference)
        {
            double? error = Root(varianceA + varianceB - 2 * covariance);
            return missing with { Estimate = a - b, StandardError = error, Lower = a - b - z * error, Upper = a - b + z * error };
        }

        if (!(a > 0 && b > 0))
            return missing;
        double ratio = a / b;
        if (Root(varianceA / (a * a) + varianceB / (b * b) - 2 * covariance / (a * b)) is not { } logError)
            return missing with { Estimate = ratio };
        double spread = Math.Exp(z * logError);
        return missing with { Estimate = ratio, StandardError = ratio * logError, Lower = ratio / spread, Upper = ratio * spread };
    }

    private static double? Root(double? variance) => variance is { } known ? Math.Sqrt(Math.Max(0, known)) : null;

    /// <summary>Reads NAME=VALUE, where the value is a code or its label, as the position of a key and one of its values.</summary>
    private static (int Key, object? Value) FindValue(GroupedCohort grouped, string assignment)
    {
        static string Bare(string name) => name.Replace(" ", "", StringComparison.Ordinal).Trim('`');
        static bool Same(string? first, string second) => second.Equals(first, StringComparison.OrdinalIgnoreCase);

        // The name may itself hold an equals sign, as in age>=70=1.
        var keys = grouped.KeyColumns;
        var splits = Enumerable.Range(0, assignment.Length).Where(at => assignment[at] == '=');
        foreach (int at in splits)
        {
            int key = keys.ToList().FindIndex(column => Same(Bare(column.Name), Bare(assignment[..at])));
            if (key < 0)
                continue;
            string text = Syntax.Unquote(assignment[(at + 1)..].Trim());
            string? LabelOf(object? value) => value is double code ? keys[key].Labels?.GetValueOrDefault(code) : null;
            object?[] values = [.. grouped.Groups.Select(group => group.Values[key]).Distinct()];
            object? found = values.FirstOrDefault(value => CellText.Exact(value) == text)
                ?? values.FirstOrDefault(value => Same(CellText.Exact(value), text) || Same(LabelOf(value), text));
            string[] names = [.. values.Select(value => LabelOf(value) ?? CellText.Exact(value))];
            return found is not null ? (key, found) : throw new InputException(
                Code.UnknownLevel,
                $"⟦Versus⟧: no group has {keys[key].Name} = {text}.{Words.Suggestion(text, names)} The values are: {Words.List(names)}.");
        }
        throw new InputException(
            Code.InvalidOption,
            $"⟦Versus⟧ '{assignment}' must name a column of ⟦By⟧ and one of its values, as in '{grouped.Groups[0].Label}'.");
    }
}
