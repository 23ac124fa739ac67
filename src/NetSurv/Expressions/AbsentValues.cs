using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>
/// Finds the texts and codes that an expression compares a column with, but that no row has. Such a comparison is false for everyone
/// without any sign of it, as Status == "dead" is where the file says Dead.
/// </summary>
internal static class AbsentValues
{
    private const int ValuesShown = 12;

    /// <summary>A note or warning for each column concerned.</summary>
    /// <param name="expression">The expression.</param>
    /// <param name="findColumn">Gives the column that a name means in it, or null for one that is not to be looked at.</param>
    /// <exception cref="InputException">A text differs from one that rows do have in nothing but letter case or spaces.</exception>
    public static List<Note> In(Expression expression, Func<string, Column?> findColumn)
    {
        List<Note> notes = [];
        foreach (var sought in expression.SoughtValues.GroupBy(value => value.ColumnName, StringComparer.OrdinalIgnoreCase))
        {
            if (findColumn(sought.Key) is { Kind: not ColumnKind.Date } column && Check(expression, column, [.. sought]) is { } note)
                notes.Add(note);
        }
        return notes;
    }

    /// <summary>The notes of this kind as further sentences, for an error which says that no row remains.</summary>
    public static string AsHints(IEnumerable<Note> notes) =>
        string.Concat(notes.Where(note => note.Code == Code.AbsentValue).Select(note => " " + note.Problem.Template));

    private static Note? Check(Expression expression, Column column, SoughtValue[] sought)
    {
        SoughtValue[] comparable = [.. sought.Where(value => value.Value.Kind == column.Kind && !double.IsNaN(value.Value.Values[0]))];
        SoughtValue[] absent = [.. comparable.Where(value => !Has(column, value.Value))];
        if (absent.Length == 0)
            return null;

        // A value that the expression also names is no candidate: in x in ("dead", "Dead") one of them is a precaution.
        string[] names = [.. comparable.Select(value => value.Text)];
        double[] present = column.Distinct(Limits.FactorLevels);
        string[] candidates = [.. present.Select(column.Format).Except(names)];
        string nearest = "";
        if (column.Kind == ColumnKind.Text)
        {
            RefuseSlips(expression, column, absent, candidates);
            nearest = absent.Select(value => Words.Suggestion(value.Text, candidates)).FirstOrDefault(hint => hint.Length > 0) ?? "";
        }

        // Leaving out a code for "unknown" that does not occur, as x != 9 does, is as harmless as it is common.
        bool matchesNothing = absent.Length == sought.Length;
        bool isExclusionOfCodes = column.Kind == ColumnKind.Number && absent.All(value => value.IsExcluded);
        string text = $"{expression}: no row has {Mention.Column(column.Name)} = {string.Join(" or ", absent.Select(Quoted).Distinct())}." +
            $"{nearest} {Describe(column, present, absent[0])}";
        return Note.Of(Code.AbsentValue, text) with { IsWarning = nearest.Length > 0 || (matchesNothing && !isExclusionOfCodes) };
    }

    private static bool Has(Column column, Column constant)
    {
        double stored = column.Kind == ColumnKind.Text
            ? Array.IndexOf(column.Texts, column.TextLabelled(constant.Texts[0]))
            : constant.Values[0];
        return Array.IndexOf(column.Values, stored) >= 0;
    }

    private static void RefuseSlips(Expression expression, Column column, SoughtValue[] absent, string[] candidates)
    {
        foreach (var value in absent)
        {
            string? meant = candidates.FirstOrDefault(text => text.Trim().Equals(value.Text.Trim(), StringComparison.OrdinalIgnoreCase));
            InputException.RefuseIf(
                meant is not null,
                Code.AbsentValue,
                $"{expression}: no row has {Mention.Column(column.Name)} = {Quoted(value)}, but some have \"{meant}\". " +
                "Letter case and spaces count, so write it as the data do.");
        }
    }

    private static string Describe(Column column, double[] present, SoughtValue absent)
    {
        string Shown(double value) => column.Labels?.GetValueOrDefault(value) is { } label
            ? $"{column.Format(value)} ({label})"
            : column.Format(value);

        if (present.Length == 0)
            return "The column is empty.";
        if (column.Kind == ColumnKind.Text || present.Length <= ValuesShown)
            return $"Its values are: {Words.List(present.Select(Shown), ValuesShown)}.";
        double wanted = absent.Value.Values[0];
        double nearest = column.Values.Where(double.IsFinite).MinBy(value => Math.Abs(value - wanted));
        return $"The nearest value is {Shown(nearest)}.";
    }

    private static string Quoted(SoughtValue value) => value.Value.Kind == ColumnKind.Text ? $"\"{value.Text}\"" : value.Text;
}

/// <summary>A constant that an expression tests a column for.</summary>
/// <param name="ColumnName">The column's name.</param>
/// <param name="Value">The constant, as a column of one value.</param>
/// <param name="IsExcluded">Whether the test is for inequality.</param>
internal sealed record SoughtValue(string ColumnName, Column Value, bool IsExcluded)
{
    public string Text => Value.Format(Value.Values[0]);
}
